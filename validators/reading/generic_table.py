"""Reads any table whose header names its columns, as tolerantly as the norm's five.

`read_named` takes a file with one table, and gives its rows or raises. `read_source` takes one of the sources
that an `Unpacker` found, and gives the readable rows beside the faults. `open_named` gives a `Table`, to read
a large source in batches.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from validators.model.layouts import Field, Kind, Layout
from validators.reading import wording
from validators.reading.arrays import Mask
from validators.reading.containers.sources import Source, Unpacker
from validators.reading.notes import FILE_EMPTY, Note, UnreadableError
from validators.reading.structure.shape import FIELD_COUNT
from validators.reading.tables import Batch, Table
from validators.report import MAX_EXAMPLES
from validators.report.policy import Limits

__all__ = [
    "Kind", "NamedColumn", "NamedRow", "NamedTable", "UnreadableError", "layout_of", "open_named",
    "read_named", "read_source",
]  # fmt: skip

_DEFAULT_LIMITS = Limits()
_EXAMPLES = {Kind.DATE: "2013-07-01", Kind.PERIOD: "201307", Kind.STAMP: "201307171900", Kind.INTEGER: "7"}


@dataclass(frozen=True, slots=True)
class NamedColumn:
    """A column to look for. A `required` one must be in the header, though its values may be empty.

    What each kind gives: TEXT, NFC text; CODE, upper case; FIGURE, a decimal with a point; INTEGER, digits;
    UBIGEO, its zero restored; DATE, AAAAMMDD; PERIOD, AAAAMM; STAMP, AAAAMMDDHHMM.

    A header may give the `label` or an alias for the name. If the label has a unit, any other is refused.
    A text that `is_verbatim` keeps a leading apostrophe.
    """

    name: str
    kind: Kind = Kind.TEXT
    required: bool = True
    aliases: tuple[str, ...] = ()
    label: str = ""
    is_verbatim: bool = False


@dataclass(frozen=True, slots=True)
class NamedRow:
    """A row's canonical values by column name, for the columns that the file has."""

    line: int
    values: Mapping[str, str]


@dataclass(frozen=True, slots=True)
class NamedTable:
    """The rows that were read. `unknown` lists the header's other names, whose columns were not.

    `warnings` say how the file was read, and `faults` why the first rows that are left out could not be.
    """

    rows: Sequence[NamedRow]
    unknown: Sequence[str]
    warnings: Sequence[Note] = ()
    faults: Sequence[Note] = ()

    def __iter__(self) -> Iterator[NamedRow]:
        return iter(self.rows)


def read_named(path: Path, columns: Sequence[NamedColumn], limits: Limits = _DEFAULT_LIMITS) -> NamedTable:
    """Raises UnreadableError, whose `notes` give the line and cause of the first unreadable values."""
    with Unpacker(limits) as unpacker:
        sources = [source for source in unpacker.sources(path) if not source.is_hidden]
        if len(sources) != 1:
            raise UnreadableError(Note(FILE_EMPTY, "Se espera una sola tabla: deje una hoja o un archivo."))
        read = read_source(sources[0], columns, limits)
    if read.faults:
        raise UnreadableError(*read.faults)
    return read


def open_named(source: Source, columns: Sequence[NamedColumn], limits: Limits = _DEFAULT_LIMITS) -> Table:
    """Field N of the table is column N. Raises UnreadableError where the header is not there."""
    return Table(source, [layout_of(columns)], limits, by_name=True)


def layout_of(columns: Sequence[NamedColumn]) -> Layout:
    """The required columns are its key: a line with a valid value in one of them is always a row."""
    fields = tuple(_field(number, column) for number, column in enumerate(columns, 1))
    return Layout(0, "", "", fields, tuple(field.number for field in fields if field.required))


def read_source(
    source: Source, columns: Sequence[NamedColumn], limits: Limits = _DEFAULT_LIMITS
) -> NamedTable:
    """Raises UnreadableError only for a fault of the whole source."""
    table = open_named(source, columns, limits)
    batches = list(table.batches())
    if not table.settle():
        batches = list(table.batches())
    notes = sorted(
        (note for batch in batches for note in _notes(batch, table)), key=lambda note: note.line or 0
    )
    # One example tells how the rest of a column was read.
    forms = {(note.rule, note.expected): note for note in reversed(notes) if note.rule.is_form}
    shape = table.shape
    return NamedTable(
        [row for batch in batches for row in _rows(batch, table)],
        [name for p, name in enumerate(shape.names) if name and p not in (*shape.columns, shape.time_column)],
        [*table.notes[:MAX_EXAMPLES], *reversed(forms.values())],
        [note for note in notes if not note.rule.is_form][:MAX_EXAMPLES],
    )


def _field(number: int, column: NamedColumn) -> Field:
    labels = (column.label,) if column.label else ()
    example = _EXAMPLES.get(column.kind, "12.5")
    return Field(
        number, column.name, column.name, column.kind, example, 14, column.required,
        aliases=(*labels, *column.aliases), units=labels, is_verbatim=column.is_verbatim,
    )  # fmt: skip


def _unreadable(batch: Batch) -> Mask:
    mask = batch.cells.wrong_field_count.copy()
    for remark, rows in (remark for column in batch.columns for remark in column.remarks):
        mask[rows] |= not remark.rule.is_form
    return mask


def _rows(batch: Batch, table: Table) -> Iterator[NamedRow]:
    positions = zip(table.layout.fields, table.shape.columns, strict=True)
    present = {field.header: field.number - 1 for field, position in positions if position is not None}
    readable = ~_unreadable(batch)
    rows = batch.text().filter(readable).fill_null("").iter_rows()
    for line, row in zip(batch.cells.lines[readable].tolist(), rows, strict=True):
        yield NamedRow(line, {name: row[index] for name, index in present.items()})


def _notes(batch: Batch, table: Table) -> Iterator[Note]:
    lines, unreadable = batch.cells.lines, _unreadable(batch)
    if len(wrong_count_rows := np.flatnonzero(batch.cells.wrong_field_count)[:MAX_EXAMPLES]):
        described = wording.wrong_count_rows(batch, wrong_count_rows, table.shape)
        for line, message in zip(lines[wrong_count_rows].tolist(), described["message"], strict=True):
            yield Note(FIELD_COUNT, message, line)
    for column in batch.columns:
        for remark, rows in column.remarks:
            left_out = unreadable if remark.rule.is_form else batch.cells.wrong_field_count
            shown = rows[~left_out[rows]][: 1 if remark.rule.is_form else MAX_EXAMPLES]
            described, name = wording.remarks(batch, column, shown, remark), column.field.header
            texts = described.select("value", "message").rows()
            for line, (value, message) in zip(lines[shown].tolist(), texts, strict=True):
                yield Note(remark.rule, f"{name}: {message}", line, value, expected=name)
