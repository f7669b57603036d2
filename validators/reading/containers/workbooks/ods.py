"""Scans an OpenDocument spreadsheet for its details. Its cells hold what they show beside their value."""

import re
import zipfile
from collections.abc import Collection, Iterator
from xml.parsers import expat

from validators.reading.containers import archives
from validators.reading.containers.workbooks import number_formats
from validators.reading.containers.workbooks.details import (
    LAST_ROW,
    UNCALCULATED,
    Area,
    Detail,
    HiddenRow,
    Look,
    NumberFormat,
    Replacement,
    damaged,
    error_text,
)
from validators.reading.notes import too_large

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ERROR = re.compile("#.*|Err:[0-9]+")
_MOST_REPEATED = 4 * LAST_ROW  # details that repeated rows and cells stand for


class OdsScanner:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.format_codes: set[str] = set()

    def scan(self, sheet: str | None = None, columns: Collection[int] = ()) -> Iterator[Detail]:
        content, parser = _Content(sheet, columns, self.format_codes), expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = content.start, content.end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = content.text, _refuse_doctype
        with self._archive.open("content.xml") as stream:
            for piece in archives.pieces(stream):
                parser.Parse(piece)
                yield from content.found
                content.found.clear()
        parser.Parse(b"", True)


def _refuse_doctype(*_: object) -> None:
    raise damaged()


class _Content:
    """Follows the sheet, row and column as the XML goes by. Like calamine, it expects the usual prefixes."""

    def __init__(self, only_sheet: str | None, columns: Collection[int], codes: set[str]) -> None:
        self._codes, self._style, self._struck_styles = codes, "", set[str]()
        self.found: list[Detail] = []
        self._only_sheet, self._columns = only_sheet, columns
        self._sheet, self._rows, self._column = "", range(1, 1), 0
        self._is_hidden = self._in_comment = False
        self._cell: dict[str, str] = {}
        self._shown: list[str] = []
        self._repeated = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in _CELLS:
            self._cell, self._shown = attributes, []
        elif name == "table:table-row":
            count = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + count), 0
            self._is_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif name == "table:table":
            self._sheet, self._rows, self._column = attributes.get("table:name", ""), range(1, 1), 0
        elif name == "table:table-column":
            columns = self._advance(attributes)
            if attributes.get("table:visibility", "visible") != "visible":
                self.found.append(Area(self._sheet, Look.HIDDEN, range(0), columns))
        elif name == "style:style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)
        elif name == "office:annotation":
            self._in_comment = True
        elif name in ("text:p", "text:s"):
            self.text(" ")

    def text(self, text: str) -> None:
        if not self._in_comment:
            self._shown.append(text)

    def end(self, name: str) -> None:
        if name == "office:annotation":
            self._in_comment = False
        elif name in _CELLS:
            columns = self._advance(self._cell)
            if self._only_sheet in (None, self._sheet):
                self._add_cell(columns)

    def _advance(self, attributes: dict[str, str]) -> range:
        first = self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        return range(first, self._column)

    def _add_cell(self, columns: range) -> None:
        kind, is_formula = self._cell.get("office:value-type"), "table:formula" in self._cell
        if not (kind or is_formula):
            return
        if self._is_hidden:
            self._is_hidden = False
            self._count(len(self._rows))
            self.found += [HiddenRow(self._sheet, row) for row in self._rows]
        if self._cell.get("table:style-name") in self._struck_styles:
            self._count(len(self._rows) * len(columns))
            self.found.append(Area(self._sheet, Look.STRUCK, self._rows, columns))
        height, width = (int(self._cell.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height * width > 1:
            top, left = self._rows.start, columns.start
            self.found.append(
                Area(self._sheet, Look.MERGED, range(top, top + height), range(left, left + width))
            )
        shown = "".join(self._shown).strip()
        if is_formula and (_ERROR.fullmatch(shown) or self._cell.get("calcext:value-type") == "error"):
            self._replace(columns, error_text(shown))
        elif not kind and not self._shown:  # a formula that gives the empty text has an empty paragraph
            self._replace(columns, UNCALCULATED)
        elif shown and kind not in (None, "string", "boolean"):
            wanted = [column for column in self._columns if column in columns]
            self._count(len(self._rows) * len(wanted))
            code = number_formats.literal(shown)
            self._codes.add(re.sub("[0-9]+", "0", code))
            self.found += [NumberFormat(row, column, code) for column in wanted for row in self._rows]

    def _replace(self, columns: range, text: str) -> None:
        self._count(len(self._rows) * len(columns))
        self.found += [
            Replacement(self._sheet, row, column, text) for row in self._rows for column in columns
        ]

    def _count(self, details: int) -> None:
        self._repeated += max(details - 1, 0)
        if self._repeated > _MOST_REPEATED:
            raise too_large("El libro", _MOST_REPEATED, "celdas repetidas")
