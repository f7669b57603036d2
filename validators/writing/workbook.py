"""A workbook with a table on each sheet, under the norm's headers.

A column of text gives text cells, so Excel keeps zeros and stamps as they are typed. A typed column gives
numbers or dates. XlsxWriter makes the package, but would take a minute over a million rows: the rows' XML
is made by columns, and put into its sheets.
"""

import io
import tempfile
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from typing import IO, Any

import polars as pl

from validators.model.layouts import Field, Layout

SHEET_ROWS = 1_048_576

_STYLES: dict[str, dict[str, object]] = {
    "text": {},
    "heading": {"bold": True, "bg_color": "#DDE6F2"},
    "error": {"bg_color": "#FFC7CE"},
    "warning": {"bg_color": "#FFEB9C"},
    "integer": {"num_format": "0"},
    "decimal": {"num_format": "0.0000"},
    "date": {"num_format": "dd/mm/yyyy"},
    "stamp": {"num_format": "dd/mm/yyyy hh:mm"},
}
_NARROWEST, _WIDEST = 12, 45
_LONGEST_HINT = 255  # Excel's limit
_NOT_IN_XML = "[\x00-\x08\x0b-\x1f\ufffe\uffff]"
_DAYS_BEFORE_1970 = 25_569  # since day 0 of Excel's calendar
_PIECE = 4 * 1024**2
_CELLS_A_PIECE = 100_000


class SheetFullError(Exception):
    """The rows pass Excel's limit."""


class TableSheet:
    """One table's sheet. `rows` counts those written, with the title and the header."""

    def __init__(self, name: str, layout: Layout, scratch: IO[bytes]) -> None:
        self.name, self.layout = name, layout
        self._scratch = scratch
        self.restart()

    def restart(self, title: str | None = None) -> None:
        """Leaves only the header, under a title if one is given."""
        self.rewind((0, 0))
        self.notes: dict[tuple[int, int], str] = {}
        if title:
            self.append([pl.Series([title])], {0: pl.Series(["warning"])})
        headers = [pl.Series([field.header]) for field in self.layout.fields]
        self.append(headers, dict.fromkeys(range(len(headers)), pl.Series(["heading"])))
        self.heading_rows = self.rows

    def position(self) -> tuple[int, int]:
        return self._scratch.tell(), self.rows

    def rewind(self, position: tuple[int, int]) -> None:
        """Forgets the rows appended since `position` was taken."""
        offset, self.rows = position
        self._scratch.truncate(self._scratch.seek(offset))

    def append(self, columns: Sequence[pl.Series], styles: Mapping[int, pl.Series] | None = None) -> None:
        """`styles` gives, for some columns counted from 0, each cell's: `text`, `error` or `warning`."""
        count = len(columns[0])
        if self.rows + count > SHEET_ROWS:
            raise SheetFullError(self.name)
        step = _CELLS_A_PIECE // len(columns)
        for start in range(0, count, step):
            piece = slice(start, start + step)
            styled = {n: style[piece] for n, style in (styles or {}).items()}
            self._write([_cell(column[piece], styled.get(n)) for n, column in enumerate(columns)])

    def _write(self, cells: Sequence[pl.Expr]) -> None:
        number = pl.int_range(1, pl.len() + 1) + self.rows
        xml = pl.select(cells=pl.concat_str(cells)).select(pl.format('<row r="{}">{}</row>', number, "cells"))
        self._scratch.write(xml.write_csv(include_header=False, quote_style="never").encode())
        self.rows += xml.height

    def row_xml(self) -> Iterator[bytes]:
        self._scratch.seek(0)
        while piece := self._scratch.read(_PIECE) + self._scratch.readline():
            yield piece


def _cell(values: pl.Series, styles: pl.Series | None) -> pl.Expr:
    """A cell names its style, since the styles' numbers are known only once the package is made."""
    if values.dtype not in (pl.String, pl.Null):
        return _typed_cell(values)
    text = values.fill_null("")
    if text.str.contains(f'[&<>"_\n]|{_NOT_IN_XML}').any():
        text = text.str.replace_many(["&", "<", ">", '"', "\n"], ["&amp;", "&lt;", "&gt;", "&quot;", " "])
        text = text.str.replace_all(_NOT_IN_XML, "\ufffd").str.replace_all("_(x[0-9A-Fa-f]{4}_)", "_x005F_$1")
    opening = pl.concat_str(pl.lit('<c s="'), pl.lit("text" if styles is None else styles), pl.lit('"'))
    filled = pl.concat_str(pl.lit(' t="inlineStr"><is><t>'), pl.lit(text), pl.lit("</t></is></c>"))
    return opening + pl.when(pl.lit(text) == "").then(pl.lit("/>")).otherwise(filled)


def _typed_cell(values: pl.Series) -> pl.Expr:
    """A number keeps its digits. A date is Excel's count of days, and a time a fraction of one."""
    if values.dtype == pl.Date:
        style, number = "date", values.dt.epoch("d") + _DAYS_BEFORE_1970
    elif values.dtype == pl.Datetime:
        style, number = "stamp", values.dt.epoch("s") / (24 * 3600) + _DAYS_BEFORE_1970
    else:
        style, number = "decimal" if values.dtype.is_decimal() else "integer", values
    filled = pl.concat_str(pl.lit(f'<c s="{style}"><v>'), pl.lit(number), pl.lit("</v></c>"))
    return filled.fill_null(f'<c s="{style}"/>')


class TableWorkbook(ExitStack):
    """Add sheets, append their rows, then `save`. Rows wait in temporary files until it is closed."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[TableSheet] = []

    def add_sheet(self, layout: Layout) -> TableSheet:
        same = sum(sheet.layout is layout for sheet in self.sheets)
        name = f"Tabla {layout.number}" + (f" ({same + 1})" if same else "")
        scratch = self.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self.sheets.append(TableSheet(name, layout, scratch))
        return self.sheets[-1]

    def save(self, output: IO[bytes]) -> None:
        package, styles = self._package()
        parts = {f"xl/worksheets/sheet{n}.xml": sheet for n, sheet in enumerate(self.sheets, 1)}
        with (
            zipfile.ZipFile(package) as source,
            zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
        ):
            for name in source.namelist():
                with target.open(name, "w") as part:
                    xml = source.read(name)
                    part.writelines(_with_rows(xml, parts[name], styles) if name in parts else [xml])

    def _package(self) -> tuple[IO[bytes], dict[str, int]]:
        """The workbook without its rows, and each style's number in it."""
        import xlsxwriter

        package = io.BytesIO()
        with xlsxwriter.Workbook(package, {"in_memory": True}) as book:
            formats = {name: book.add_format({"num_format": "@", **look}) for name, look in _STYLES.items()}
            for sheet in self.sheets:
                _lay_out(book.add_worksheet(sheet.name), sheet, formats)
        return package, {name: each.xf_index for name, each in formats.items()}


def _lay_out(worksheet: Any, sheet: TableSheet, formats: Mapping[str, Any]) -> None:
    worksheet.freeze_panes(sheet.heading_rows, 0)
    worksheet.ignore_errors({"number_stored_as_text": f"A1:AH{SHEET_ROWS}"})
    for column, field in enumerate(sheet.layout.fields):
        worksheet.set_column(column, column, _width(field), formats["text"])
        worksheet.data_validation(sheet.heading_rows - 1, column, sheet.heading_rows, column, _hint(field))
    # The last cell sets the sheet's declared size, and a format is saved only if some cell has it.
    worksheet.write_blank(sheet.rows - 1, len(sheet.layout.fields) - 1, None, formats["text"])
    for position, each in enumerate(formats.values()):
        worksheet.write_blank(*divmod(position, len(sheet.layout.fields)), None, each)
    for (row, column), note in sheet.notes.items():
        worksheet.write_comment(row, column, note, {"width": 340, "height": 130, "author": "SICLI"})


def _with_rows(xml: bytes, sheet: TableSheet, styles: Mapping[str, int]) -> Iterator[bytes]:
    yield xml[: xml.index(b"<sheetData>")] + b"<sheetData>"
    for piece in sheet.row_xml():
        for name, number in styles.items():
            piece = piece.replace(f's="{name}"'.encode(), f's="{number}"'.encode())
        yield piece
    yield xml[xml.index(b"</sheetData>") :]


def _width(field: Field) -> int:
    return min(max(len(field.header) + 6, field.length, _NARROWEST), _WIDEST)


def _hint(field: Field) -> dict[str, str]:
    """There is no example row, since one left in place would be filed: a selected cell shows this."""
    message = f"{field.label}.\nFormato: {field.format}.\nEjemplo: {field.example}"
    return {
        "validate": "any",
        "input_title": f"Campo {field.number}{' (obligatorio)' if field.required else ''}",
        "input_message": message[:_LONGEST_HINT],
    }
