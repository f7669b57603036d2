"""Notices the columns of dates whose days and months Excel may have swapped."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from validators.model.layouts.fields import Field, Kind
from validators.reading.containers.workbooks.book import SourceSheet
from validators.reading.conventions import Hint
from validators.reading.notes import Note
from validators.reading.sheets import is_template
from validators.reading.structure.cells import Cells
from validators.reading.structure.shape import Shape
from validators.reading.values.columns import ParsedColumn
from validators.reading.values.dates import FORM_DATE

_FIRSTS_SWAPPED = {f"01{day:02}" for day in range(1, 13)}
_FEWEST_TYPED_DAYS = 3


class SwappedDates:
    """Watches each column of dates for the signs that Excel has swapped its days and months."""

    def __init__(self, sheet: SourceSheet | None, shape: Shape) -> None:
        self._expects_cells = sheet is not None and is_template(sheet.name, shape.header, shape.layout)
        self._by_name = shape.by_name
        self._cells: Counter[Field] = Counter()
        self._values: Counter[Field] = Counter()
        self._days: defaultdict[Field, set[str]] = defaultdict(set)

    def count(self, rows: Cells, columns: Sequence[ParsedColumn]) -> None:
        for column in columns:
            if (field := column.field).kind in (Kind.DATE, Kind.PERIOD, Kind.STAMP):
                self._cells[field] += column.hints[Hint.DATE_CELL]
                self._values[field] += len(column.rows_where(column.values.is_not_null()))
            if field.kind is Kind.DATE and not self._by_name:
                self._days[field].update(column.values.drop_nulls().str.slice(4))
            elif field.kind is Kind.PERIOD and column.hints[Hint.DATE_CELL] and not self._by_name:
                self._days[field].update(
                    rows.field(field.number).drop_nulls().str.slice(5, 5).str.replace("-", "")
                )

    def notes(self) -> Iterator[Note]:
        for field, cells in self._cells.items():
            days = self._days[field]
            is_telling = (
                days - {"0101"} if cells and not self._expects_cells else len(days) >= _FEWEST_TYPED_DAYS
            )
            if 0 < cells < self._values[field]:
                sign = "mezcla celdas de fecha con fechas escritas como texto"
            elif is_telling and days <= _FIRSTS_SWAPPED:
                sign = "solo tiene fechas del 1 al 12 de enero, que pueden ser primeros de mes"
            else:
                continue
            cause = "Excel puede haber intercambiado el día y el mes al abrir el archivo: revíselas."
            yield Note(FORM_DATE, f"La columna {field.header} {sign}. {cause}")
