"""CSV and XLSX exports in which text stays text, a date is a date and a number keeps its value.

A list is exported through its columns: see `columns.tabulated`.
"""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import chain
from typing import NamedTuple

from catalogs import formats
from catalogs.periods import LIMA
from sicli.common.exact import plain

Cell = str | int | Decimal | date | timedelta | None


class Formatted(NamedTuple):
    """A number, and the Excel format that shows it."""

    value: int | Decimal
    number_format: str


Rows = Iterable[Sequence[Cell | Formatted]]

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMULA_STARTS = ("=", "+", "-", "@")
_CSV_PIECE = 64 * 1024
_MAX_COLUMN_WIDTH = 60
_FIRST_EXCEL_YEAR = 1900


def csv_chunks(header: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """UTF-8 with the BOM that makes Excel read it as such."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow(map(_csv_cell, row))
        if buffer.tell() > _CSV_PIECE:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def _csv_cell(cell: Cell | Formatted) -> Cell:
    if isinstance(cell, Formatted):
        cell = cell.value
    if isinstance(cell, Decimal):
        return plain(cell)
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def workbook(sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    """One sheet per entry, given as (header, rows). A `str` is always a text cell."""
    import xlsxwriter

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        style = cache(lambda number_format: book.add_format({"num_format": number_format}))
        for name, (header, rows) in sheets.items():
            sheet = book.add_worksheet(name)
            widths = dict(enumerate(map(len, header)))
            for column, title in enumerate(header):
                sheet.write_string(0, column, title, bold)
            for line, row in enumerate(rows, 1):
                for column, cell in enumerate(row):
                    if cell is not None:
                        value, number_format, width = _excel_cell(cell)
                        write = sheet.write_string if isinstance(value, str) else sheet.write
                        write(line, column, value, style(number_format))
                        widths[column] = max(width, widths.get(column, 0))
            # XlsxWriter's autofit ignores number formats, and Excel shows #### where a value does not fit.
            for column, width in widths.items():
                sheet.set_column(column, column, min(width * 1.1 + 2, _MAX_COLUMN_WIDTH))
            sheet.freeze_panes(1, 0)
    return output.getvalue()


def _excel_cell(cell: Cell | Formatted) -> tuple[Cell, str, int]:
    """The value that Excel stores, its number format, and about how many characters it shows."""
    match cell:
        case str():
            return cell, "@", len(cell)
        case Formatted(value, number_format):
            return value, number_format, len(f"{value:+,.0f}.") + len(number_format.rpartition(".")[2])
        case Decimal() if cell.as_tuple().exponent == -2:
            return _excel_cell(Formatted(cell, "#,##0.00"))
        case date() if cell.year < _FIRST_EXCEL_YEAR:
            return _excel_cell(formats.stamp(cell) if isinstance(cell, datetime) else formats.day(cell))
        case datetime():
            # Excel has no time zones, and would round 23:59:59.6 into the next day.
            local = cell.astimezone(LIMA) if cell.tzinfo else cell
            return local.replace(tzinfo=None, microsecond=0), "dd/mm/yyyy hh:mm:ss", 19
        case date():
            return cell, "dd/mm/yyyy", 10
        case timedelta():
            return cell, "[hh]:mm", 5
        case _:
            return cell, "General", len(str(cell))
