"""The fast path for Table 4: parses cells in a block's own bytes, eight bytes at a time.

Nearly every block is regular, and making a string of each cell is most of what reading it would cost.
What this path does not take is read as text, with the same result.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from validators.model.layouts.fields import PLACES
from validators.reading.arrays import Mask, Positions
from validators.reading.text.lines import Block

Words = NDArray[np.uint64]
"""Eight bytes each, the first of them lowest."""

_WORD = 8
_LONGEST_KEY = 3 * _WORD
_MARGIN = bytes(_LONGEST_KEY)
_CR, _ZERO = b"\r0"
_ALL_BITS = np.uint64(2**64 - 1)
_EACH_BYTE = 0x0101010101010101
_HASH = 0x9E3779B97F4A7C15
_HASH_BITS = 18
_ROWS_A_RUN = 64
_LINES_AT_ONCE = 16_384  # so that they stay in the processor's cache


@dataclass(frozen=True, slots=True, eq=False)
class Spans:
    """One field of each line: `sizes` bytes of `data` from each of `starts`."""

    data: bytes
    starts: Positions
    sizes: Positions

    def texts(self, rows: Positions) -> list[str]:
        places = zip(self.starts[rows].tolist(), self.sizes[rows].tolist(), strict=True)
        return [self.data[start : start + size].decode() for start, size in places]

    def distinct(self) -> tuple[Positions, Positions] | None:
        """Some rows that hold all the texts, a few of them twice; and for each row, which holds its own."""
        if (longest := int(self.sizes.max())) > _LONGEST_KEY:
            return None
        sizes = self.sizes[:1] if self.sizes.min() == longest else self.sizes  # one size spreads at no cost
        keys = [
            word << _spare_bits((sizes - n * _WORD).clip(0, _WORD))
            for n, word in enumerate(self._words(self.starts, max(1, -(-longest // _WORD))))
        ]
        changes = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
        if np.count_nonzero(changes) * _ROWS_A_RUN > len(changes):
            return _by_hash(keys)
        firsts = np.concatenate(([0], np.flatnonzero(changes) + 1))
        return firsts, np.repeat(np.arange(len(firsts)), np.diff(firsts, append=len(self.starts)))

    def decimals(self, mark: str, most_digits: int) -> tuple[NDArray[np.int64], Mask, Mask]:
        """Each value in units of 0.0001; where that holds, as it does for plain digits; where it has a mark.

        Three places may be a thousands group, so they are not taken.
        """
        head, tail = (
            word ^ _ZERO * _EACH_BYTE for word in self._words(self.starts + self.sizes - 2 * _WORD, 2)
        )
        places = _places(tail, self.sizes, ord(mark) ^ _ZERO)
        after_whole = places + (places > 0)
        digits = self.sizes - after_whole
        whole = tail << (8 * after_whole).view(np.uint64) | head >> _spare_bits(after_whole)
        whole &= _ALL_BITS << _spare_bits(digits)
        fraction = tail >> _spare_bits(places) << 8 * (_WORD - PLACES)
        is_read = _are_digits(whole, fraction) & (digits > 0) & (digits <= min(most_digits, _WORD))
        units = _number(whole)
        units *= 10**PLACES
        units += _number(fraction)
        return units.view(np.int64), is_read, is_read & (places > 0)

    def _words(self, at: Positions, count: int) -> Words:
        """The first word from each place, then the second, and so on."""
        size = count * _WORD
        overlapping: NDArray[np.void] = np.ndarray(
            len(self.data) - size + 1, f"V{size}", self.data, strides=(1,)
        )
        return overlapping[at].view("<u8").reshape(-1, count).T


def spans_of(block: Block, separator: str, width: int) -> list[Spans] | None:
    """None unless every line has exactly that many cells. The block must have no quotes."""
    if b"\0" in block.data or width == 1:  # a NUL could not be told from a word's unused bytes
        return None
    data = b"".join((_MARGIN, block.data, _MARGIN))
    view = np.frombuffer(data, np.uint8)
    # A row for the start of each field, and a last one for the start of the next line.
    starts = np.empty((width + 1, len(block.ends)), np.intp)
    np.add(block.starts, len(_MARGIN), out=starts[0])
    np.add(block.ends, len(_MARGIN) + 1, out=starts[-1])
    for first_line in range(0, len(block.ends), _LINES_AT_ONCE):
        some = starts[:, first_line : first_line + _LINES_AT_ONCE]
        separators = np.flatnonzero(view[some[0, 0] : some[-1, -1]] == ord(separator))
        if len(separators) != some[1:-1].size:
            return None
        np.add(separators.reshape(-1, width - 1).T, some[0, 0] + 1, out=some[1:-1])
    sizes = np.diff(starts, axis=0)
    sizes -= 1
    if sizes[0].min() < 0 or sizes[-1].min() < 0:  # some line has another's separators
        return None
    if b"\r" in block.data:
        sizes[-1] -= view[starts[-1] - 2] == _CR
    return [Spans(data, starts[field], sizes[field]) for field in range(width)]


def _spare_bits(used_bytes: Positions) -> Words:
    return (8 * (_WORD - used_bytes)).view(np.uint64)


def _by_hash(keys: list[Words]) -> tuple[Positions, Positions]:
    """A row whose text collides with another's in the table stands for itself."""
    rows, mixed = np.arange(len(keys[0])), keys[0] * _HASH
    for key in keys[1:]:
        mixed = (mixed ^ mixed >> 32 ^ key >> 32 ^ key) * _HASH
    slots = (mixed >> 64 - _HASH_BITS).view(np.intp)
    table = np.empty(1 << _HASH_BITS, np.int32)
    table[slots] = rows
    holders = table.take(slots).astype(np.intp)
    collided = np.flatnonzero(np.logical_or.reduce([key.take(holders) != key for key in keys]))
    holders[collided] = collided
    firsts = np.flatnonzero(holders == rows)
    rows[firsts] = np.arange(len(firsts))
    return firsts, rows.take(holders)


def _places(tail: Words, sizes: Positions, mark: int) -> Positions:
    places = np.zeros(len(tail), np.intp)
    for count in (PLACES, 2, 1):
        has_mark = (tail.view(np.uint8)[_WORD - 1 - count :: _WORD] == mark) & (sizes > count)
        if has_mark.all():
            return np.array([count])
        places[has_mark] = count
    return places


def _are_digits(first: Words, second: Words) -> Mask:
    """Whether no byte of either is above 9."""
    high = first | second | first + 6 * _EACH_BYTE | second + 6 * _EACH_BYTE
    small: Mask = high & 0xF0 * _EACH_BYTE == 0
    return small


def _number(digits: Words) -> Words:
    """Joins neighbouring digits in pairs, then in fours, then all eight. It works in place."""
    for bits, kept in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        digits *= (10 ** (bits // 8) << bits) + 1
        digits >>= bits
        digits &= kept
    return digits
