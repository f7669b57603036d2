"""Findings about a whole file, and the error raised for one that cannot be read."""

from dataclasses import dataclass

from catalogs.errors import InputError
from validators.report import Severity
from validators.report.rule import Rule

FILE_EMPTY = Rule(
    id="file-empty",
    severity=Severity.ERROR,
    clause="2.2",
    title="Archivo sin filas",
    explanation="El archivo está vacío, o solo tiene títulos, encabezado o líneas en blanco.",
    remedy="Exporte la tabla de nuevo. Si no tuvo clientes, declare el mes sin usuarios libres.",
)
FILE_UNREADABLE = Rule(
    id="file-unreadable",
    severity=Severity.ERROR,
    clause="2.1",
    title="El archivo no es una tabla",
    explanation="El contenido no es texto ni un libro de Excel: es un PDF, un binario o un archivo dañado.",
    remedy="Guarde la tabla como texto UTF-8 o como libro .xlsx sin contraseña, y envíela de nuevo.",
)
FILE_TOO_LARGE = Rule(
    id="file-too-large",
    severity=Severity.ERROR,
    clause="2.1",
    title="Envío demasiado grande",
    explanation="Se supera un límite: tamaño descomprimido, archivos, filas, curvas o largo de una línea.",
    remedy="Compruebe que es el archivo correcto y, si lo es, divídalo en varios envíos.",
)


@dataclass(frozen=True, slots=True)
class Note:
    """A finding about a file or one of its lines, and not about one field."""

    rule: Rule
    message: str
    line: int | None = None
    value: str | None = None
    expected: str | None = None


class UnreadableError(InputError):
    """Reading cannot go on. Its text is the notes' messages, in Spanish."""

    def __init__(self, *notes: Note) -> None:
        super().__init__("\n".join(f"Línea {n.line}: {n.message}" if n.line else n.message for n in notes))
        self.notes = notes


def unreadable(message: str) -> UnreadableError:
    return UnreadableError(Note(FILE_UNREADABLE, message))


def too_large(what: str, limit: int, unit: str, line: int | None = None) -> UnreadableError:
    message = f"{what} supera el límite de {limit:,} {unit}."
    return UnreadableError(Note(FILE_TOO_LARGE, message, line, expected=str(limit)))
