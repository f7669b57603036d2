"""Rows saved as other programs save them."""

import io
import zipfile
from dataclasses import dataclass

import xlsxwriter

from validators.model.layouts import LAYOUTS


@dataclass(frozen=True)
class Styled:
    """A cell's value, with its number format and the rest of its look."""

    value: object
    code: str
    look: dict | None = None


def joined(rows, separator="|", newline="\n"):
    return "".join(separator.join(row) + newline for row in rows)


def header(table, attribute="header"):
    return [getattr(field, attribute) for field in LAYOUTS[table].fields]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def workbook(sheets, *, origin=(0, 0), hidden=(), **options):
    """A cell is text, a number, a datetime, `Styled`, or a formula with its result."""
    output = io.BytesIO()
    options = {"default_date_format": "dd/mm/yyyy hh:mm", "strings_to_formulas": False, **options}
    with xlsxwriter.Workbook(output, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for r, row in enumerate(rows, origin[0]):
                for c, cell in enumerate(row, origin[1]):
                    if isinstance(cell, tuple):
                        sheet.write_formula(r, c, cell[0], None, cell[1])
                    elif isinstance(cell, Styled):
                        sheet.write(
                            r, c, cell.value, book.add_format({"num_format": cell.code, **(cell.look or {})})
                        )
                    else:
                        sheet.write(r, c, cell)
    return output.getvalue()


def with_part(book, name, change):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    return zipped(parts | {name: change(parts[name].decode())})
