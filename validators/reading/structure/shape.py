"""Where a table's fields are in its file, and the rules about that layout."""

from collections.abc import Sequence
from dataclasses import dataclass

from validators.model.layouts import Layout
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.notes import Note
from validators.report import Severity
from validators.report.rule import Rule

TABLE_UNKNOWN = Rule(
    id="table-unknown",
    severity=Severity.ERROR,
    clause="2.2",
    title="No se reconoce la tabla",
    explanation="Con ningún separador las filas tienen 9, 8, 22, 6 o 33 campos, ni un encabezado conocido.",
    remedy="Incluya todos los campos de la tabla, aun los vacíos, separados por tabulaciones, barras (|) o "
    "punto y coma.",
)
FIELD_COUNT = Rule(
    id="field-count",
    severity=Severity.ERROR,
    clause="2.2",
    title="Número de campos incorrecto",
    explanation="La fila tiene más o menos campos que su tabla.",
    remedy="Deje el espacio de los campos vacíos, y ponga entre comillas el valor que contenga el separador.",
)
FORM_SEPARATOR = Rule(
    id="form-separator",
    severity=Severity.WARNING,
    waivable=True,
    is_form=True,
    clause="2.1",
    title="Separadores distintos de los de la norma",
    explanation="Los campos van separados por comas, sobra un separador en cada fila, hay una línea «sep=», "
    "una fila va entera entre comillas o un valor entre comillas ocupa varias líneas.",
    remedy="Escriba una fila por línea y separe sus campos con tabulaciones, barras (|) o punto y coma.",
)
FORM_TITLE = Rule(
    id="form-title",
    severity=Severity.WARNING,
    waivable=True,
    is_form=True,
    clause="2.2",
    title="Líneas que no son filas",
    explanation="Hay títulos, totales, notas, unidades u otros encabezados entre los datos, y se omitieron.",
    remedy="Compruebe que ninguna de esas líneas es una fila de datos, y quítelas.",
)
FORM_COLUMNS = Rule(
    id="form-columns",
    severity=Severity.WARNING,
    waivable=True,
    is_form=True,
    clause="2.2",
    title="Columnas en otro orden o adicionales",
    explanation="Las columnas se ubicaron por su nombre o, si no se conoce, por su posición. Se omitieron "
    "las adicionales, y se unió la hora a su fecha.",
    remedy="Deje solo las columnas de la tabla, en el orden de la norma.",
)


@dataclass(frozen=True, slots=True)
class Shape:
    """A table's place in its file. `columns` gives each field's position, or None if it is absent.

    A row has `width` cells, of which only those in `used` may hold anything. The data starts at `first_line`.
    `header` is that line as written, and `names` has its cells. A `time_column` completes the stamp's day.
    """

    layout: Layout
    separator: str
    columns: tuple[int | None, ...]
    used: range
    width: int
    first_line: int
    header: str | None = None
    names: tuple[str, ...] = ()
    time_column: int | None = None
    notes: tuple[Note, ...] = ()

    @property
    def by_name(self) -> bool:
        """Whether it is none of the norm's tables, and only its header says what each column is."""
        return not self.layout.number

    def values(self, cells: Sequence[str]) -> list[str]:
        """A line's cells in the order of the fields."""
        return ["" if p is None or p >= len(cells) else cells[p] for p in self.columns]

    @property
    def is_sheet(self) -> bool:
        """A sheet's rows end at their last value, and know no quoting."""
        return self.separator == CELL_SEPARATOR
