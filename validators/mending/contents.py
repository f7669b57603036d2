"""Finds the curves and invoices that some files bring, whether or not the files would be accepted."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import polars as pl

from validators.engine.uploads import Upload, open_parts
from validators.mending.rows import Rows, consume
from validators.model.layouts import INVOICES, LOAD
from validators.reading.containers.sources import Unpacker
from validators.reading.notes import UnreadableError
from validators.report.policy import Limits

_FIELDS = {
    LOAD.number: {"supply": LOAD.supply, "point": LOAD.point, "period": LOAD.stamp},
    INVOICES.number: {"supply": INVOICES.supply, "point": INVOICES.point, "period": INVOICES.period},
}


@dataclass(frozen=True, slots=True)
class Brought:
    """An invoice, or a run of a curve's readings. It starts on `line` of the report's `file`."""

    table: int
    file: str
    supply: str
    point: str
    period: str
    line: int
    rows: int


def brought_by(uploads: Sequence[Upload], limits: Limits) -> list[Brought]:
    """A file that cannot be read brings nothing."""
    brought: list[Brought] = []
    with Unpacker(limits) as unpacker:
        for part in open_parts(uploads, unpacker, limits, None):
            if part.table and (number := part.table.layout.number) in _FIELDS:
                with suppress(UnreadableError):
                    brought += consume(part, part.table, limits, partial(_brought, number, part.origin.name))
    return brought


def usual_period(brought: Sequence[Brought]) -> str | None:
    """The month of most rows, which is the submission's unless its sender names one."""
    rows: Counter[str] = Counter()
    for each in brought:
        rows[each.period] += each.rows
    return max(rows, key=rows.__getitem__, default=None)


def _brought(table: int, file: str, batches: Iterator[Rows]) -> list[Brought]:
    brought: list[Brought] = []
    for rows in batches:
        keys = pl.DataFrame({name: rows.cells(field) for name, field in _FIELDS[table].items()})
        keys = keys.with_columns(pl.col("period").str.head(6), line=pl.Series(rows.lines))
        runs = keys.group_by(*_FIELDS[table], maintain_order=True).agg(pl.col("line").first(), rows=pl.len())
        brought += (Brought(table, file, **run) for run in runs.iter_rows(named=True))
    return brought
