"""What reading a sheet adds to reading a text: cells as the sheet shows them, and notes of its own."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import polars as pl

from validators.model.layouts import Field, Kind, Layout
from validators.reading.arrays import Mask, to_mask
from validators.reading.containers.workbooks import FORM_WORKBOOK, number_formats
from validators.reading.containers.workbooks.book import SourceSheet
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR, TYPED, spell_text
from validators.reading.conventions import Hint
from validators.reading.notes import Note
from validators.reading.structure.cells import Cells
from validators.reading.structure.shape import Shape
from validators.reading.values.columns import ParsedColumn
from validators.reading.values.dates import FORM_DATE

SHOWN_KINDS = (Kind.TEXT, Kind.CODE, Kind.CHOICE, Kind.CIIU, Kind.UBIGEO, Kind.ADDENDUM, Kind.DURATION)
"""Those whose value is what a cell shows. A number or a date is what it stores."""

_NUMBER_CELL = f"^(?:{number_formats.NUMBER_CELL}|{number_formats.MOMENT_CELL}){TYPED}?$"
_MOST_RANGES = 20


class DateCells:
    """Counts, in each column of dates, the date cells and the values."""

    def __init__(self) -> None:
        self._cells: Counter[Field] = Counter()
        self._values: Counter[Field] = Counter()

    def count(self, columns: Sequence[ParsedColumn]) -> None:
        for column in columns:
            if column.field.kind in (Kind.DATE, Kind.PERIOD, Kind.STAMP):
                self._cells[column.field] += column.hints[Hint.DATE_CELL]
                self._values[column.field] += len(column.rows_where(column.values.is_not_null()))

    @property
    def mixed_fields(self) -> list[Field]:
        return [field for field, cells in self._cells.items() if 0 < cells < self._values[field]]


def may_be_number_cell(text: str) -> bool:
    return re.match(_NUMBER_CELL, text) is not None


def may_be_number_cells(texts: pl.Series) -> Mask:
    return to_mask(texts.str.contains(_NUMBER_CELL))


def as_shown(rows: Cells, sheet: SourceSheet, shape: Shape) -> list[pl.Series]:
    """The rows' fields, with each number or date cell in a text or a code as its format shows it."""
    fields = list(rows.fields)
    places = zip(shape.columns, shape.layout.fields, strict=True)
    columns = {
        f.number - 1: p for p, f in places if p is not None and f.kind in SHOWN_KINDS and shape.is_sheet
    }
    for index, column in columns.items():
        if len(at := np.flatnonzero(may_be_number_cells(fields[index]))):
            formats = sheet.number_formats(columns.values())
            found = (formats.get((line, column)) for line in rows.lines[at].tolist())
            codes = (cell.code if cell else None for cell in found)
            cells = list(zip(fields[index].gather(at), codes, strict=True))
            shown = {cell: shown_text(*cell) for cell in set(cells)}
            fields[index] = fields[index].clone().scatter(at, [shown[cell] for cell in cells])
    return fields


def shown_text(value: str, code: str | None) -> str:
    """A text cell has no format `code`."""
    return value if code is None else spell_text(number_formats.shown(value.removesuffix(TYPED), code))


def is_template(name: str, header: str | None, layout: Layout) -> bool:
    """Whether a sheet has the name and the header that the portal's template gives it."""
    names = CELL_SEPARATOR.join(field.header for field in layout.fields)
    return header == names and re.fullmatch(rf"Tabla {layout.number}(?: \([0-9]+\))?", name) is not None


def notes(sheet: SourceSheet, shape: Shape, date_cells: DateCells) -> Iterator[Note]:
    if not (shape.by_name or is_template(sheet.name, shape.header, shape.layout)):
        yield Note(FORM_WORKBOOK, f"Se leyó la hoja «{sheet.name}» de un libro. Guárdela como texto.")
    yield from hidden_rows_note(sheet, shape.first_line)
    for field in date_cells.mixed_fields:
        message = (
            f"La columna {field.header} mezcla celdas de fecha con fechas escritas como texto. Excel puede "
            "haber intercambiado el día y el mes de las celdas al abrir el archivo: revíselas."
        )
        yield Note(FORM_DATE, message)


def hidden_rows_note(sheet: SourceSheet, first_line: int) -> Iterator[Note]:
    if hidden := [row for row in sheet.hidden_rows if row >= first_line]:
        message = f"Se leyeron también las filas ocultas o filtradas: {_ranges(hidden)}. Bórrelas si sobran."
        yield Note(FORM_WORKBOOK, message, hidden[0], _ranges(hidden))


def _ranges(rows: Sequence[int]) -> str:
    runs = ([row for _, row in run] for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]))
    spelled = [f"{run[0]} a {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(spelled[:_MOST_RANGES]) + (
        f"… ({len(rows):,} en total)" if spelled[_MOST_RANGES:] else ""
    )
