"""Where a table's fields are in its file, and the rules about that layout."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from validators.model.layouts import Field, Layout
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.notes import Note, UnreadableError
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
LINE_UNEXPLAINED = Rule(
    id="line-unexplained",
    severity=Severity.ERROR,
    clause="2.2",
    title="Datos que no se leyeron como filas",
    explanation="Una línea tiene cifras que no son un total, continúa la fila anterior, es un error de la "
    "base de datos o cuenta otro número de filas; una fila está anulada o tachada; o una hoja o un bloque de "
    "columnas tiene datos que no se leyeron.",
    remedy="Si son datos, escríbalos como filas completas de la tabla. Si no, quítelos.",
)

Places = Mapping[int, Field]
"""The field in each column."""

_SAMPLES = 3


@dataclass(frozen=True, slots=True)
class OtherLine(Note):
    """The note on a line that is no row, with that line's cells."""

    cells: Sequence[str] = ()


class DoubtfulColumnsError(UnreadableError):
    """Some columns' fields must be asked. `doubtful` has the name and first values of each, by position."""

    def __init__(
        self,
        note: Note,
        layout: Layout,
        names: Sequence[str],
        rows: Sequence[Sequence[str]],
        settled: Places,
        among: Collection[int],
    ) -> None:
        super().__init__(note)
        self.layout, self.settled = layout, settled
        self.doubtful = {
            position: (names[position], ["".join(row[position:][:1]) for row in rows[:_SAMPLES]])
            for position in sorted(among)
            if position not in settled
        }


@dataclass(frozen=True, slots=True)
class Shape:
    """A table's place in its file. `columns` gives each field's position, or None if it is absent.

    A row has `width` cells, of which only those in `used` may hold anything. The data starts at `first_line`.
    `header` is the `header_line` as written, and `names` has its cells. A `time_column` completes the stamp.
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
    header_line: int = 0

    @property
    def places(self) -> Places:
        return {p: field for p, field in zip(self.columns, self.layout.fields, strict=True) if p is not None}

    @property
    def extra_columns(self) -> dict[int, str]:
        """The names of the columns that are left out of one of the norm's tables, by position."""
        names = enumerate(() if self.by_name else self.names[: self.used.stop])
        return {p: name for p, name in names if p in self.used and p not in (*self.columns, self.time_column)}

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
