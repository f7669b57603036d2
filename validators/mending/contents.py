"""Finds the curves and invoices that some files bring, whether or not the files would be accepted."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import polars as pl

from catalogs.periods import is_period, shift
from catalogs.snapshot import Catalogs
from validators.engine.uploads import Upload, open_parts
from validators.mending.rows import Rows, consume
from validators.model.layouts import INVOICES, LOAD
from validators.model.timeline import listed_cycles
from validators.reading.containers.sources import Unpacker
from validators.reading.notes import UnreadableError
from validators.report.policy import Limits

_FIELDS = {
    LOAD.number: {"supply": LOAD.supply, "point": LOAD.point, "period": LOAD.stamp},
    INVOICES.number: {"supply": INVOICES.supply, "point": INVOICES.point, "period": INVOICES.period},
}


@dataclass(frozen=True, slots=True)
class Brought:
    """An invoice, or a day of a curve's readings. It starts on `line` of the report's `file`.

    `period` is the month that bills it.
    """

    table: int
    file: str
    supply: str
    point: str
    period: str
    line: int
    rows: int


def brought_by(uploads: Sequence[Upload], limits: Limits, catalogs: Catalogs) -> list[Brought]:
    """A file that cannot be read brings nothing."""
    brought: list[Brought] = []
    with Unpacker(limits) as unpacker:
        for part in open_parts(uploads, unpacker, limits, None):
            if part.table and (number := part.table.layout.number) in _FIELDS:
                with suppress(UnreadableError):
                    read = partial(_brought, catalogs, number, part.origin.name)
                    brought += consume(part, part.table, limits, read)
    return brought


def usual_period(brought: Sequence[Brought]) -> str | None:
    """The month of most rows, which is the submission's unless its sender names one."""
    rows: Counter[str] = Counter()
    for each in brought:
        rows[each.period] += each.rows
    return max(rows, key=rows.__getitem__, default=None)


def _brought(catalogs: Catalogs, table: int, file: str, batches: Iterator[Rows]) -> list[Brought]:
    brought: list[Brought] = []
    for rows in batches:
        keys = pl.DataFrame({name: rows.cells(field) for name, field in _FIELDS[table].items()})
        keys = keys.with_columns(pl.col("period").str.head(8), line=pl.Series(rows.lines))
        runs = keys.group_by(*_FIELDS[table], maintain_order=True).agg(pl.col("line").first(), rows=pl.len())
        for supply, point, day, line, count in runs.iter_rows():
            brought.append(
                Brought(table, file, supply, point, _billed_in(catalogs, supply, day), line, count)
            )
    return brought


def _billed_in(catalogs: Catalogs, supply: str, day: str) -> str:
    """A day after its supply's billing day counts for the next month. An invoice gives the month alone."""
    month = day[:6]
    if is_period(month) and (cycle := listed_cycles(catalogs, following := shift(month, 1)).get(supply)):
        return following if day >= f"{cycle.first:%Y%m%d}" else month
    return month
