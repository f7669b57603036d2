"""Scans an .xlsx workbook for its details.

Few sheets have any. A search of the bytes shows which pieces may, and only those are taken apart.
"""

import html
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element

from validators.reading.containers.workbooks import number_formats
from validators.reading.containers.workbooks.cell_values import RESPELLED, spell_text
from validators.reading.containers.workbooks.details import (
    UNCALCULATED,
    Area,
    Detail,
    HiddenRow,
    Look,
    NumberFormat,
    Replacement,
    damaged,
    error_text,
    struck,
)
from validators.reading.containers.workbooks.package import Package
from validators.reading.notes import too_large

_PIECE = 1024**2
_LONGEST_ROW = 8 * 1024**2
_MOST_SHARED_BYTES = 8 * 1024**2
_TRUE = (b"1", b"true")
_CDATA = re.compile(rb"(?s)<!\[CDATA\[(.*?)(?:\]\]>|\Z)")
_PREFIX = re.compile(rb"<(\w{1,40}:)worksheet\b")
_END = re.compile(rb"(?:</worksheet>|<worksheet\b[^<>]*/>)\s*$")
_ROW_TAG = re.compile(rb"<row\b([^<>]*)>")
_ROW_OR_CELL = re.compile(rb"<(row|c)\b([^<>]*)>([^<]*(?:<(?!/?(?:c|row)\b)[^<]*)*)")
_ATTRIBUTE = re.compile(rb"""\s(r|s|t|hidden)\s*=\s*["']([^"']*)""")
_VALUE = re.compile(rb"<v\b[^<>/]*>([^<]*)")
_FORMULA = re.compile(rb"<f[\s>/]")
_ZERO = re.compile(rb"[\s0.]*")
_FORMULA_WITHOUT_RESULT = rb"<f\b[^<>]*(?:/>|(?<!/)>[^<]*</f>)(?!\s*<v>[0.]*[^0.<\s])"
_HIDDEN_COLUMNS = re.compile(
    rb"""<col\b(?=[^<>]*hidden=["'][1t])(?=[^<>]*min=.([0-9]+))(?=[^<>]*max=.([0-9]+))"""
)
_MERGED = re.compile(rb"<mergeCell\b[^<>]*ref=.([A-Z]+)([0-9]+):([A-Z]+)([0-9]+)")
_OWN_TEXT = re.compile(rb"""t\s*=\s*["'](?:i|d|st)""")  # a cell that is no number and no shared string
_SIGNS = {
    b"#": re.compile(rb"""t\s*=\s*["']e["']"""),
    b"!": re.compile(rb"<!\[CDATA\["),
    b"h": re.compile(rb"""hidden\s*=\s*["'][1t]"""),
    b"f": re.compile(_FORMULA_WITHOUT_RESULT),
}
"""What shows a detail, by a byte that must be there too. One byte is found, or missed, ten times as fast."""


class XlsxScanner:
    def __init__(self, package: Package) -> None:
        self._package = package
        book = package.tree(package.main)
        self._parts = {
            sheet.get("name", ""): part
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for attribute, link_id in sheet.items()
            if attribute.endswith("}id") and (part := package.worksheet(link_id))
        }
        # Scripts store 0 for each formula, and ask Excel to calculate it. Excel drops the request on saving.
        self._awaits_calculation = any(
            settings.get("fullCalcOnLoad", "").encode() in _TRUE for settings in book.iterfind("{*}calcPr")
        )
        self._formats: dict[bytes, str] = {}
        self._struck: set[bytes] = set()
        if part := package.part_of_kind("styles"):
            self._read_styles(package.tree(part))
        self.format_codes = set(self._formats.values())
        self._signs = _SIGNS | (
            {b"s": re.compile(rb"""s=["'](?:%b)["']""" % b"|".join(self._struck))} if self._struck else {}
        )
        self._is_unusual = any(
            settings.get("date1904", "").encode() in _TRUE for settings in book.iterfind("{*}workbookPr")
        )

    def types_show_in_text(self) -> bool:
        """Whether no text could pass for a number or a date. Until the scan, only the first rows count."""
        first_rows = (next(self._pieces(part)) for part in self._parts.values())
        self._is_unusual = self._is_unusual or any(map(_OWN_TEXT.search, first_rows))
        if self._is_unusual or (part := self._package.part_of_kind("sharedStrings")) is None:
            return False
        with self._package.open(part) as stream:
            xml = stream.read(_MOST_SHARED_BYTES + 1)
        texts = html.unescape(re.sub(r"<(?!/si>)[^<>]*>", "", xml.decode(errors="replace"))).split("</si>")
        is_plain = len(xml) <= _MOST_SHARED_BYTES and len(texts) > 1 and not re.search(rb"<!\[|<rPh|_x0", xml)
        return is_plain and not any(re.fullmatch(RESPELLED, text.strip()) for text in texts)

    def scan(self, sheet: str | None = None, columns: Collection[int] = ()) -> Iterator[Detail]:
        for name, part in self._parts.items():
            if sheet in (None, name):
                row = 0
                for xml in self._pieces(part):
                    has_signs = any(byte in xml and sign.search(xml) for byte, sign in self._signs.items())
                    if has_signs or (columns and b"<v" in xml):
                        yield from self._details(name, xml, row, columns)
                    if b"m" in xml:
                        yield from _areas(name, xml)
                    self._is_unusual = self._is_unusual or bool(_OWN_TEXT.search(xml))
                    row = _last_row(xml, row)

    def _pieces(self, part: str) -> Iterator[bytes]:
        """The sheet's XML without its namespace prefix, cut before a row."""
        rest, prefix = b"", None
        with self._package.open(part) as stream:
            while piece := stream.read(_PIECE):
                if prefix is None:
                    prefix = found[1] if (found := _PREFIX.search(piece)) else b""
                rest += piece
                if prefix:
                    rest = rest.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
                if (cut := rest.rfind(b"<row")) > 0:
                    yield rest[:cut]
                    rest = rest[cut:]
                elif len(rest) > _LONGEST_ROW:
                    if b"</sheetData>" not in rest:
                        raise too_large("Una fila del libro", _LONGEST_ROW, "bytes")
                    yield rest
                    return
        if not _END.search(rest[-1024:]):
            raise damaged()
        yield rest

    def _details(self, sheet: str, xml: bytes, row: int, columns: Collection[int]) -> Iterator[Detail]:
        """Rows and cells may leave their number out: it is then the last one's plus one."""
        column = -1
        # calamine drops CDATA from a formula's text, so such values are marked with a NUL, and replaced.
        xml = _CDATA.sub(lambda data: b"\0" + data[1].replace(b"&", b"&amp;").replace(b"<", b"&lt;"), xml)
        for element, tag, content in _ROW_OR_CELL.findall(xml):
            attributes = dict(_ATTRIBUTE.findall(tag))
            reference = attributes.get(b"r")
            if element == b"row":
                row, column = _number(reference) if reference else row + 1, -1
                if attributes.get(b"hidden") in _TRUE:
                    yield HiddenRow(sheet, row)
                continue
            letters = (reference or b"").rstrip(b"0123456789")
            column = _column(letters) if letters else column + 1
            own_row = _number(reference[len(letters) :]) if reference else row
            kind = attributes.get(b"t", b"n")
            if attributes.get(b"s") in self._struck and (b"<v" in content or b"<is" in content):
                yield struck(sheet, own_row, column)
            if text := self._replacement(kind, content):
                yield Replacement(sheet, own_row, column, text)
            elif column in columns and kind in (b"n", b"d") and (value := _VALUE.search(content)):
                code = self._formats.get(attributes.get(b"s", b"0"), "")
                yield NumberFormat(own_row, column, code, value[1].decode(errors="replace"))

    def _replacement(self, kind: bytes, content: bytes) -> str | None:
        value: bytes | None = found[1] if (found := _VALUE.search(content)) else None
        if kind == b"e":
            return error_text((value or b"").decode(errors="replace"))
        if value and b"\0" in value:
            return spell_text(html.unescape(value.replace(b"\0", b"").decode(errors="replace")))
        if not _FORMULA.search(content) or b"<is" in content:
            return None
        if self._awaits_calculation:
            return UNCALCULATED if kind != b"s" and _ZERO.fullmatch(value or b"") else None
        # A formula may give the empty text, but never an empty number.
        return UNCALCULATED if not value and (kind != b"str" or b"<v" not in content) else None

    def _read_styles(self, styles: Element) -> None:
        codes = {str(number): code for number, code in number_formats.BUILT_IN.items()} | {
            custom.get("numFmtId", ""): custom.get("formatCode", "")
            for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        strikes = [font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font")]
        fonts = {
            str(n) for n, s in enumerate(strikes) if s is not None and s.get("val", "1").encode() in _TRUE
        }
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            self._formats[b"%d" % index] = codes.get(style.get("numFmtId", ""), "")
            if style.get("fontId") in fonts:
                self._struck.add(b"%d" % index)


def _areas(sheet: str, xml: bytes) -> Iterator[Area]:
    for first, last in _HIDDEN_COLUMNS.findall(xml):
        yield Area(sheet, Look.HIDDEN, range(0), range(_number(first) - 1, _number(last)))
    for left, top, right, bottom in _MERGED.findall(xml):
        rows = range(_number(top), _number(bottom) + 1)
        yield Area(sheet, Look.MERGED, rows, range(_column(left), _column(right) + 1))


def _last_row(xml: bytes, row: int) -> int:
    for start in (max(xml.rfind(b"<row"), 0), 0):  # nearly always, the last row says its number
        tags = _ROW_TAG.findall(xml, start)
        for later, tag in enumerate(reversed(tags)):
            if reference := dict(_ATTRIBUTE.findall(tag)).get(b"r"):
                return _number(reference) + later
    return row + len(tags)


def _number(digits: bytes) -> int:
    if not digits.isdigit() or len(digits) > 9:
        raise damaged()
    return int(digits)


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    if not letters.isalpha() or len(letters) > 3:
        raise damaged()
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[::-1])) - 1
