"""Splits a block of lines into the table's fields, without parsing them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import polars as pl

from validators.model.layouts import Kind
from validators.reading.arrays import Mask, Positions, to_mask
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.notes import Note
from validators.reading.structure import day_and_time, extra_columns, other_lines
from validators.reading.structure.shape import FORM_SEPARATOR, Shape
from validators.reading.structure.spans import Spans, spans_of
from validators.reading.text import quoting
from validators.reading.text.lines import PADDING, SEPARATORS, Block

_FILLERS = PADDING + SEPARATORS + CELL_SEPARATOR
BLANK_LINE = f'(?:[{_FILLERS}]|"[ \xa0]*")*'

_MAY_START_BLANK = np.zeros(256, np.bool_)
_MAY_START_BLANK[[character.encode()[0] for character in _FILLERS + '"\n']] = True
_QUOTE = ord('"')
_MOST_OTHER_LINES = 50_000  # in one block; more than that are a table gone wrong
_QUOTED_WHOLE = "La fila está entera entre comillas, y se leyó sin ellas. Quítelas."


@dataclass(frozen=True, eq=False)
class Cells:
    """A block's rows, split into fields. `counts` has each row's number of cells.

    Where there are `spans`, the `fields` are made only if something asks for them. `notes` name the lines
    that were left out, and the rows that are marked as annulled.
    """

    lines: Positions
    _make_fields: Callable[[], list[pl.Series]]
    counts: Positions
    wrong_field_count: Mask
    spans: list[Spans] | None = None
    notes: Sequence[Note] = ()

    @cached_property
    def fields(self) -> list[pl.Series]:
        return self._make_fields()

    def field(self, number: int) -> pl.Series:
        return self.fields[number - 1]

    def with_fields(self, fields: list[pl.Series]) -> "Cells":
        return replace(self, _make_fields=fields.copy)


def split_regular(block: Block, shape: Shape) -> Cells | None:
    """None unless every line is unquoted and has the right count. Whether each has a key is not checked."""
    if shape.time_column is not None:
        return None
    if block.first_line < shape.first_line or b'"' in block.data or _may_hold_other_lines(block, shape):
        return None
    positions = [position for position in shape.columns if position is not None]
    spans = spans_of(block, shape.separator, shape.width) if len(positions) == len(shape.columns) else None
    if spans is None or any(spans[p].sizes.any() for p in range(shape.width) if p not in shape.used):
        return None
    numbers = np.arange(block.first_line, block.last_line + 1)
    frame = cache(lambda: _frame(block, shape, quoted=False))
    return Cells(
        numbers,
        lambda: list(map(frame().to_series, positions)),
        np.broadcast_to(shape.width, len(block.ends)),
        np.zeros(len(block.ends), np.bool_),
        [spans[position] for position in positions],
        list(extra_columns.marked_rows(frame(), numbers, shape)) if shape.extra_columns else (),
    )


def split(block: Block, shape: Shape) -> Cells:
    quoted = not shape.is_sheet and b'"' in block.data
    lines = block.series() if quoted or _may_hold_other_lines(block, shape) else None
    numbers = np.arange(block.first_line, block.last_line + 1)
    is_row = numbers >= shape.first_line
    notes: list[Note] = []
    if lines is not None:
        is_row &= ~to_mask(lines.str.contains(_not_a_row(shape)))
        if not is_row.any():
            return Cells(numbers[:0], ([lines.clear()] * len(shape.columns)).copy, numbers[:0], is_row[:0])
        if quoted:
            lines, unquoted = quoting.without_line_quotes(lines, shape.separator)
            notes = [
                Note(FORM_SEPARATOR, _QUOTED_WHOLE, n) for n in numbers[unquoted[is_row[unquoted]]].tolist()
            ]
            block = quoting.block_of(block.first_line, lines) if len(unquoted) else block
            quoted = quoting.quotes_any_value(lines, shape.separator)
        if quoted:
            block = quoting.made_strict(block, lines, shape.separator)
    frame, counts = _frame(block, shape, quoted), _counts(block, shape.separator, quoted)
    fields = _fields(frame, shape)
    keyless = np.flatnonzero(is_row & other_lines.lack_a_key(fields, shape.layout))
    if 0 < len(keyless) <= _MOST_OTHER_LINES:
        texts = (block.series() if lines is None else lines).gather(keyless)
        for index, line, text in zip(keyless.tolist(), numbers[keyless].tolist(), texts, strict=True):
            # With no header above it, the first line of data was already judged to be a row.
            if (shape.header or line > shape.first_line) and (note := other_lines.ignored(line, text, shape)):
                is_row[index] = False
                notes.append(note)
    if not is_row.all():
        frame, counts, numbers = frame.filter(is_row), counts[is_row], numbers[is_row]
        fields = [field.filter(is_row) for field in fields]
    notes += extra_columns.marked_rows(frame, numbers, shape)
    return Cells(numbers, fields.copy, counts, _wrong_field_count(frame, counts, shape), notes=notes)


def _fields(frame: pl.DataFrame, shape: Shape) -> list[pl.Series]:
    absent = pl.Series(dtype=pl.String).clear(frame.height)
    fields = [absent if position is None else frame.to_series(position) for position in shape.columns]
    if shape.time_column is not None:
        stamp = next(
            n
            for n, field in enumerate(shape.layout.fields)
            if field.kind is Kind.STAMP and shape.columns[n] is not None
        )
        fields[stamp] = day_and_time.joined(fields[stamp], frame.to_series(shape.time_column))
    return fields


def _may_hold_other_lines(block: Block, shape: Shape) -> bool:
    if _MAY_START_BLANK[np.frombuffer(block.data, np.uint8)[block.starts]].any():
        return True
    return shape.header is not None and shape.header.encode() in block.data


def _not_a_row(shape: Shape) -> str:
    """Blank lines, and the header again where several files were joined."""
    if shape.header is None:
        return f"^{BLANK_LINE}$"
    header = re.sub(r"[^A-Za-z0-9]", lambda found: f"\\x{{{ord(found[0]):x}}}", shape.header)
    return f"^(?:{BLANK_LINE}|\ufeff?{header})$"


def _frame(block: Block, shape: Shape, quoted: bool) -> pl.DataFrame:
    return pl.read_csv(
        block.for_polars(),
        has_header=False,
        separator=shape.separator,
        quote_char='"' if quoted else None,
        schema={str(position): pl.String for position in range(shape.width)},
        truncate_ragged_lines=True,
        missing_columns="insert",
        extra_columns="ignore",
    )[1:]


def _counts(block: Block, separator: str, quoted: bool) -> Positions:
    data = np.frombuffer(block.data, np.uint8)
    separates = data == ord(separator)
    if quoted:
        separates &= ~np.logical_xor.accumulate(data == _QUOTE)
    fits_a_byte = len(block.ends) and np.diff(block.ends, prepend=-1).max() < 256
    counts = np.add.reduceat(
        separates.view(np.uint8), block.starts, dtype=np.uint8 if fits_a_byte else np.intp
    )
    return counts.astype(np.intp) + 1


def _wrong_field_count(frame: pl.DataFrame, counts: Positions, shape: Shape) -> Mask:
    def filled(position: int) -> Mask:
        return to_mask(frame.to_series(position).str.strip_chars(PADDING) != "")

    wrong_field_count: Mask = counts > shape.width if shape.is_sheet else counts != shape.width
    if shape.width > shape.used.stop and wrong_field_count.any():
        # Among rows that end in a separator, one that ends in its last value lacks nothing.
        wrong_field_count &= ~((counts == shape.used.stop) & filled(shape.used.stop - 1))
    for position in range(shape.width):
        if position not in shape.used and frame.to_series(position).null_count() < frame.height:
            wrong_field_count |= filled(position)
    return wrong_field_count
