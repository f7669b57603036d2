"""Reads a table for rewriting: each cell in canonical form if it can be read, and as written if not."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import polars as pl

from validators.engine.uploads import UploadPart
from validators.model.layouts import Field
from validators.reading.arrays import Mask, Positions
from validators.reading.containers.sources import Source, Unpacker
from validators.reading.conventions import AMBIGUOUS
from validators.reading.notes import Note
from validators.reading.tables import BLOCK_BYTES, Batch, Table
from validators.reading.text import encodings, lines, quoting
from validators.reading.values.columns import ParsedColumn
from validators.report import Severity
from validators.report.policy import Limits
from validators.report.rule import Rule

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Rows:
    """A batch of rows. `unsplit` has the cells of each row with the wrong field count, by its position."""

    batch: Batch
    unsplit: dict[int, list[str]]

    @property
    def lines(self) -> Positions:
        return self.batch.cells.lines

    def written(self, field: Field) -> pl.Series:
        return self.batch.cells.field(field.number).str.strip_chars(lines.PADDING).fill_null("")

    def cells(self, field: Field) -> pl.Series:
        column = self.batch.column(field.number)
        text, unread = column.text().fill_null(""), _breaking(column, _is_error)
        return self.written(field).zip_with(pl.Series(unread), text) if unread.any() else text

    def ambiguous(self, field: Field) -> Mask:
        return _breaking(self.batch.column(field.number), lambda rule: rule is AMBIGUOUS)


def _is_error(rule: Rule) -> bool:
    return rule.severity is Severity.ERROR


def _breaking(column: ParsedColumn, is_wanted: Callable[[Rule], bool]) -> Mask:
    mask = np.zeros(len(column.values if column.index is None else column.index), np.bool_)
    for remark, rows in column.remarks:
        if is_wanted(remark.rule):
            mask[rows] = True
    return mask


def file_error(part: UploadPart, is_answered: Callable[[Note], bool] = lambda _: False) -> str | None:
    """Why the file as a whole is refused. Rewriting it would hide that, say by dropping a wrong header."""
    notes = part.table.notes if part.table else part.notes
    return next((note.message for note in notes if _is_error(note.rule) and not is_answered(note)), None)


def consume(part: UploadPart, table: Table, limits: Limits, write: Callable[[Iterator[Rows]], T]) -> T:
    """Calls `write`, and again from the start if the file's conventions were guessed wrong."""
    while True:
        result = write(_rows(part, table, limits))
        if table.settle():
            return result


def _rows(part: UploadPart, table: Table, limits: Limits) -> Iterator[Rows]:
    # Opened only if some row needs it.
    with closing(_numbered_lines(part, limits)) as numbered:
        for batch in table.batches():
            unsplit = {}
            for position in np.flatnonzero(batch.cells.wrong_field_count).tolist():
                wanted = int(batch.cells.lines[position])
                line = next(text for number, text in numbered if number == wanted)
                unsplit[position] = quoting.split(line, table.shape.separator)
            yield Rows(batch, unsplit)


@contextmanager
def reopened(part: UploadPart, limits: Limits) -> Iterator[Source]:
    """The part's bytes, in a stream of their own."""
    with Unpacker(limits) as unpacker:
        source = unpacker.sources(part.upload.path)[part.origin.order[1]]
        source.stream.seek(0)
        yield source


def _numbered_lines(part: UploadPart, limits: Limits) -> Generator[tuple[int, str], None, None]:
    with reopened(part, limits) as source:
        encoding = encodings.Encoding() if source.is_sheet else encodings.detect(source.stream)
        for block in lines.blocks(encoding.utf8(source.stream, BLOCK_BYTES), limits.line_bytes, BLOCK_BYTES):
            yield from enumerate(block.texts(), block.first_line)
