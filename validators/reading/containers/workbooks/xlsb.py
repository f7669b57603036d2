"""Scans an .xlsb workbook for its details. The records are those of [MS-XLSB]."""

import struct
from collections.abc import Collection, Iterator

from validators.reading.containers.workbooks import number_formats
from validators.reading.containers.workbooks.details import (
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

_ROW, _FORMAT, _STYLE, _SHEET, _CELL_STYLES_BEGIN, _CELL_STYLES_END = 0, 44, 47, 156, 617, 618
_FONT, _COLUMNS, _MERGE = 43, 60, 176
_FILLED_CELLS = range(2, 12)
_ERROR_CELLS = (3, 11)
_NUMBER_CELLS = (2, 5, 9)
_ZERO_HEIGHT, _HIDDEN, _STRIKE = 0x10, 0x01, 0x08
_PIECE = 1024**2
_LONGEST_RECORD = _PIECE // 2


class XlsbScanner:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._parts: dict[str, str] = {}
        for _, record in self._records(package.main, {_SHEET}):
            link_id, end = _text(record, 8)
            if part := package.worksheet(link_id):
                self._parts[_text(record, end)[0]] = part
        self._formats: list[str] = []
        self._struck: set[int] = set()
        if part := package.part_of_kind("styles"):
            self._read_styles(part)
        self.format_codes = set(self._formats)

    def scan(self, sheet: str | None = None, columns: Collection[int] = ()) -> Iterator[Detail]:
        wanted = {_ROW, _COLUMNS, _MERGE, *(_FILLED_CELLS if columns or self._struck else _ERROR_CELLS)}
        for name in filter(lambda name: sheet in (None, name), self._parts):
            row = 0
            for kind, record in self._records(self._parts[name], wanted):
                place, style = struct.unpack_from("<II", record)
                if kind == _ROW:
                    row = place + 1
                    if record[11] & _ZERO_HEIGHT:
                        yield HiddenRow(name, row)
                elif kind in (_COLUMNS, _MERGE):
                    yield from _areas(name, kind, record)
                elif kind in _ERROR_CELLS:
                    yield Replacement(name, row, place, error_text(record[8]))
                else:
                    if (style := style & 0xFFFFFF) in self._struck:
                        yield struck(name, row, place)
                    if place in columns and kind in _NUMBER_CELLS:
                        yield NumberFormat(row, place, "".join(self._formats[style : style + 1]))

    def _read_styles(self, part: str) -> None:
        codes, strikes, inside = dict(number_formats.BUILT_IN), list[int](), False
        for kind, record in self._records(
            part, {_FONT, _FORMAT, _STYLE, _CELL_STYLES_BEGIN, _CELL_STYLES_END}
        ):
            if kind == _FORMAT:
                codes[struct.unpack_from("<H", record)[0]] = _text(record, 2)[0]
            elif kind == _FONT:
                strikes.append(record[2] & _STRIKE)
            elif kind != _STYLE:
                inside = kind == _CELL_STYLES_BEGIN
            elif inside:
                code, font = struct.unpack_from("<HH", record, 2)
                if any(strikes[font : font + 1]):
                    self._struck.add(len(self._formats))
                self._formats.append(codes.get(code, ""))

    def _records(self, part: str, wanted: Collection[int]) -> Iterator[tuple[int, bytes]]:
        """Each starts with its kind and its size."""
        data, at = b"", 0
        with self._package.open(part) as stream:
            while (piece := stream.read(_PIECE)) or at < len(data):
                data, at = data[at:] + piece, 0
                stop = len(data) - (_LONGEST_RECORD if piece else 0)
                while at < stop:
                    kind, at = _varint(data, at)
                    size, at = _varint(data, at)
                    if at + size > len(data):
                        raise damaged()
                    if kind in wanted:
                        yield kind, data[at : at + size]
                    at += size


def _areas(sheet: str, kind: int, record: bytes) -> Iterator[Area]:
    first, last, left, right = struct.unpack_from("<4I", record)
    if kind == _MERGE:
        yield Area(sheet, Look.MERGED, range(first + 1, last + 2), range(left, right + 1))
    elif record[16] & _HIDDEN:
        yield Area(sheet, Look.HIDDEN, range(0), range(first, last + 1))


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, the lowest first. Gives the number and where it ends."""
    if data[at] < 0x80:
        return data[at], at + 1
    number = 0
    for count, byte in enumerate(data[at : at + 4]):
        number |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return number, at + count + 1
    raise damaged()


def _text(record: bytes, at: int) -> tuple[str, int]:
    (length,) = struct.unpack_from("<i", record, at)
    end = at + 4 + 2 * max(length, 0)
    return record[at + 4 : end].decode("utf-16-le", "replace"), end
