"""What a workbook holds that calamine does not tell. Rows count from 1 and columns from 0."""

import re
from collections.abc import Collection, Iterator
from enum import Enum, auto
from typing import NamedTuple, Protocol

from validators.reading.notes import UnreadableError, unreadable

UNCALCULATED = "#SIN_CALCULAR!"
LAST_ROW, LAST_COLUMN = 1_048_576, 16_383

_ERROR_CODES = {
    0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!",
    0x2A: "#N/A",
}  # fmt: skip
_OTHER_ERROR = "#ERROR!"


class HiddenRow(NamedTuple):
    sheet: str
    row: int


class Look(Enum):
    HIDDEN = auto()  # whole columns
    STRUCK = auto()
    MERGED = auto()


class Area(NamedTuple):
    """Some cells that have that look."""

    sheet: str
    look: Look
    rows: range
    columns: range


def struck(sheet: str, row: int, column: int) -> Area:
    return Area(sheet, Look.STRUCK, range(row, row + 1), range(column, column + 1))


class Replacement(NamedTuple):
    """A cell that calamine reads as empty or as 0, and the text that it stands for."""

    sheet: str
    row: int
    column: int
    text: str


class NumberFormat(NamedTuple):
    """A number or date cell, and its format as Excel codes it. An .xlsx also has its `digits` as text."""

    row: int
    column: int
    code: str
    digits: str = ""


Detail = HiddenRow | Area | Replacement | NumberFormat


class Scanner(Protocol):
    @property
    def format_codes(self) -> Collection[str]:
        """The workbook's number formats, once it has been scanned."""

    def scan(self, sheet: str | None = None, columns: Collection[int] = ()) -> Iterator[Detail]:
        """Of that sheet, or of all. Number formats are given for those columns only."""


def error_text(error: str | int) -> str:
    """From an error's text or its binary code, a text that the parsers know for an error."""
    if isinstance(error, int):
        return _ERROR_CODES.get(error, _OTHER_ERROR)
    return error if re.fullmatch("#N/[AD]|#[¡¿]?[A-Z][A-Z_/0]{1,20}[!?]", error) else _OTHER_ERROR


def damaged() -> UnreadableError:
    return unreadable("No es un libro de Excel, o está dañado. Ábralo en Excel y guárdelo como .xlsx.")
