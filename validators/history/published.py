"""Opens a published table, and sorts its rows into those that can be read and those that cannot."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from functools import partial

import numpy as np
import polars as pl

from validators.history import columns
from validators.history.columns import IDENTITY, LENIENT_LAYOUTS, PUBLISHED_IN, ColumnNames
from validators.history.left_out import LeftOut, Reason
from validators.model.layouts import Kind
from validators.model.layouts.fields import PLACES
from validators.reading import wording
from validators.reading.arrays import Mask, Positions
from validators.reading.containers.sources import Source
from validators.reading.structure.recognition import Head
from validators.reading.structure.shape import FORM_TITLE, LINE_UNEXPLAINED, Shape
from validators.reading.tables import Batch, Table
from validators.reading.values.columns import ParsedColumn, read_column
from validators.reading.values.numbers import LENGTH
from validators.reading.values.parsing import Remark
from validators.report.policy import Limits

LIMITS = Limits(unpacked_bytes=64 * 1024**3, line_bytes=1024**2, rows=1_000_000)

_TABLE_IN_NAME = re.compile(r"(?i)tabla[ _-]*0?([1-5])(?![0-9])")
_EDITION = re.compile(r"(?<![0-9])((?:19|20)[0-9]{2})(?:[-_]?(0[1-9]|1[0-2]))?(?![0-9])")
_LONGEST_KEY_VALUE = 60  # characters; PostgreSQL bounds what an index holds
_QUARTERS = ("00", "15", "30", "45")
_LINES_NAMED = 10


@dataclass(frozen=True, slots=True, eq=False)
class ReadableRows:
    """A batch's columns, and which of its rows are `kept`."""

    lines: Positions
    columns: list[ParsedColumn]
    kept: Mask


class PublishedTable:
    """One table of a published file. It raises UnreadableError, on opening or while reading, if it is none.

    `edition` is the year or the month in its name, or empty.
    """

    def __init__(self, name: str, source: Source, given: ColumnNames, left_out: LeftOut) -> None:
        names = list(reversed(name.split("/")))
        stated = next(filter(None, map(_TABLE_IN_NAME.search, names)), None)
        edition = next(filter(None, map(_EDITION.search, names)), None)
        self.edition = "".join(filter(None, edition.groups())) if edition else ""
        self.left_out = left_out
        self._tables = [int(stated[1])] if stated else list(LENIENT_LAYOUTS)
        self._given = given
        self._remarks: Sequence[str] = ["No tiene encabezado: se leyó en el orden de la norma."]
        self._rounded = 0
        layouts = [LENIENT_LAYOUTS[number] for number in self._tables]
        self._table = Table(source, layouts, LIMITS, find_shape=self._find_shape)
        self.number = self._table.layout.number

    @property
    def lines(self) -> int:
        return self._table.lines

    @property
    def rows(self) -> int:
        return self._table.rows

    @property
    def remarks(self) -> Iterator[str]:
        """How it was read, once it has been."""
        yield from self._remarks
        if self._rounded:
            yield f"Valores con más de 4 decimales, que se redondearon: {self._rounded:,}."
        if lines := [str(note.line) for note in self._table.notes if note.rule is FORM_TITLE and note.line]:
            more = "…" if lines[_LINES_NAMED:] else "."
            yield f"Líneas que no son filas: {', '.join(lines[:_LINES_NAMED])}{more}"
        if notes := [note for note in self._table.notes if note.rule is LINE_UNEXPLAINED]:
            yield f"Líneas dudosas: {len(notes):,}. Revíselas."
            yield from (f"Línea {note.line}: {note.message}" for note in notes[:_LINES_NAMED])

    def read(self, progress: Callable[[float], None]) -> Iterator[ReadableRows]:
        """Yields the readable rows, a batch at a time. Call `settle` afterwards."""
        self.left_out.forget()
        self._rounded = 0
        for batch in self._table.batches():
            yield self._readable(batch)
            progress(self._table.bytes_read / self._table.source.size)

    def settle(self) -> bool:
        """False where its numbers or dates were guessed wrong at first, and it must be read again."""
        return self._table.settle()

    def _find_shape(self, head: Head, separators: str) -> Shape | None:
        placed = columns.place(head, separators, self._tables, self._given)
        if placed:
            self._remarks = placed.remarks
        return placed.shape if placed else None

    def _readable(self, batch: Batch) -> ReadableRows:
        kept, read = np.ones(len(batch), np.bool_), []

        def leave_out(rows: Positions, describe: Callable[[Positions], pl.Series | str]) -> None:
            if len(rows) and len(rows := rows[kept[rows]]):
                kept[rows] = False
                cells = [field.gather(rows).fill_null("") for field in batch.cells.fields]
                written = pl.select(pl.concat_str(cells, separator="|")).to_series()
                self.left_out.add(Reason.UNREADABLE, batch.cells.lines[rows], describe(rows), written)

        leave_out(
            np.flatnonzero(batch.cells.wrong_field_count),
            lambda rows: wording.wrong_count_rows(batch, rows, self._table.shape)["message"],
        )
        for column in (self._with_long_decimals(batch, each) for each in batch.columns):
            read.append(column)
            for rows, describe in _faults(batch, column, self.number):
                leave_out(rows, describe)
        return ReadableRows(batch.cells.lines, read, kept)

    def _with_long_decimals(self, batch: Batch, column: ParsedColumn) -> ParsedColumn:
        """A figure with more than four decimals breaks a rule, but can be read. It is rounded half up."""
        too_long = [rows for remark, rows in column.remarks if remark.rule is LENGTH]
        if column.field.kind is not Kind.DECIMAL or not too_long:
            return column
        rows, as_figure = np.unique(np.concatenate(too_long)), replace(column.field, kind=Kind.FIGURE)
        written = batch.cells.field(column.field.number).gather(rows)
        figures = read_column(written, as_figure, self._table.conventions).text()
        units = pl.Series([_units(text, column.field.length) for text in figures], dtype=pl.Int64)
        self._rounded += units.count()
        rescued = rows[units.is_not_null().to_numpy()]
        remarks = [(r, np.setdiff1d(at, rescued) if r.rule is LENGTH else at) for r, at in column.remarks]
        return replace(column, values=column.values.clone().scatter(rows, units), remarks=remarks)


def _units(text: str | None, digits: int) -> int | None:
    if text is None or abs(Decimal(text)) >= 10**digits - 1:
        return None
    return int(Decimal(text).scaleb(PLACES).to_integral_value(ROUND_HALF_UP))


def _faults(
    batch: Batch, column: ParsedColumn, table: int
) -> Iterator[tuple[Positions, Callable[[Positions], pl.Series | str]]]:
    """The rows that this column makes unreadable, each lot with what gives its messages."""
    field, values = column.field, column.values

    def describe(remark: Remark, rows: Positions) -> pl.Series:
        return f"{field.header}: " + wording.remarks(batch, column, rows, remark)["message"]

    if field is PUBLISHED_IN:
        return
    for remark, rows in column.remarks:
        if not remark.rule.is_form:
            yield rows, partial(describe, remark)
    if field in IDENTITY[table]:
        yield column.rows_where(values.is_null()), lambda _: f"Falta {field.header}, que identifica la fila."
    if field in LENIENT_LAYOUTS[table].KEY:
        too_long = column.rows_where(values.str.len_chars() > _LONGEST_KEY_VALUE)
        yield too_long, lambda _: f"{field.header} pasa de {_LONGEST_KEY_VALUE} caracteres."
    if field.kind is Kind.STAMP:
        off_grid = column.rows_where(~values.str.tail(2).is_in(_QUARTERS))
        yield off_grid, lambda _: f"{field.header} no cae en un cuarto de hora."
