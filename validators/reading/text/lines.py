"""Cuts UTF-8 text into blocks of whole lines, numbered as an editor numbers them."""

import codecs
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from validators.reading.arrays import Positions
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR, TYPED
from validators.reading.notes import too_large

SEPARATORS = "|\t;,"
PADDING = " \t\r\x0b\x0c\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u2028\u2029\ufeff" + TYPED

_LF, _CR = b"\n\r"


@dataclass(frozen=True, eq=False)
class Block:
    """Some consecutive lines. Each ends in LF, at the offsets in `ends`, perhaps after a CR."""

    first_line: int
    data: bytes
    ends: Positions

    @classmethod
    def of(cls, first_line: int, data: bytes) -> "Block":
        return cls(first_line, data, np.flatnonzero(np.frombuffer(data, np.uint8) == _LF))

    @cached_property
    def starts(self) -> Positions:
        return np.concatenate(([0], self.ends[:-1] + 1))

    @property
    def last_line(self) -> int:
        return self.first_line + len(self.ends) - 1

    def part(self, start: int, stop: int) -> "Block":
        offset = self.ends[start - 1] + 1 if start else 0
        ends = self.ends[start:stop]
        return Block(self.first_line + start, self.data[offset : ends[-1] + 1], ends - offset)

    def texts(self) -> list[str]:
        return self.data.decode().replace("\r", "").split("\n")[:-1]

    def series(self) -> pl.Series:
        return pl.read_lines(self.for_polars()).to_series()[1:]

    def for_polars(self) -> bytes:
        """After a blank line, since polars would take some first bytes for a mark or for compression."""
        return b"\n" + self.data


def shown_line(line: str) -> str:
    """Its start, for a message."""
    return " ".join(line.replace(CELL_SEPARATOR, " ").replace(TYPED, "").split()).strip(" |;,")[:100]


def blocks(pieces: Iterable[bytes], line_bytes: int, max_lines: int) -> Iterator[Block]:
    line = 1
    for data in _whole_lines(pieces, line_bytes):
        block = _without_lone_cr(Block.of(line, data.removeprefix(codecs.BOM_UTF8) if line == 1 else data))
        _check_lengths(block, line_bytes)
        for start in range(0, len(block.ends), max_lines):
            yield block if len(block.ends) <= max_lines else block.part(start, start + max_lines)
        line = block.last_line + 1


def _whole_lines(pieces: Iterable[bytes], line_bytes: int) -> Iterator[bytes]:
    rest = b""
    for piece in pieces:
        last_lf = piece.rfind(b"\n")
        if last_lf < 0:
            rest, piece = b"", rest + piece
        # A final CR waits, since its LF may open the next piece.
        if cut := max(last_lf, piece.rfind(b"\r", last_lf + 1, -1)) + 1:
            yield b"".join((rest, memoryview(piece)[:cut], b"" if piece[cut - 1] == _LF else b"\n"))
        rest = piece[cut:]
        if len(rest) > line_bytes + len(codecs.BOM_UTF8) + 1:
            break
    if rest:
        yield rest + b"\n"


def _without_lone_cr(block: Block) -> Block:
    if b"\r" not in block.data:
        return block
    data = np.frombuffer(block.data, np.uint8)
    if np.count_nonzero(data == _CR) == np.count_nonzero(data[block.ends - 1] == _CR):
        return block
    return Block.of(block.first_line, block.data.replace(b"\r\n", b"\n").replace(b"\r", b"\n"))


def _check_lengths(block: Block, line_bytes: int) -> None:
    sizes = block.ends - block.starts
    for index in np.flatnonzero(sizes > line_bytes):
        if sizes[index] - (block.data[block.ends[index] - 1] == _CR) > line_bytes:
            raise too_large("La línea", line_bytes, "bytes", block.first_line + int(index))
