"""Typed columns read once from the rows in force, and kept in the store until a submission changes them."""

import io
from collections import Counter
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import polars as pl
from sqlalchemy.orm import Session

from sicli.analysis import cache_keys
from sicli.common import clock
from sicli.store import catalogs, market, summaries
from sicli.store.database import Database
from sicli.store.summaries import Subject, Summary

Cell = tuple[str, str]
"""The period and the supplier that a cached frame is about. Either may be empty."""

_BUILT_AT = " @"  # between a stamp's key and its time


class Frames(NamedTuple):
    """Some frames of one subject: the current key of each cell, and how to build a cell's frame."""

    subject: Subject
    keys: Mapping[Cell, str]
    build: Callable[[str, str], pl.DataFrame]


class FrameCache:
    """A key covers the history imported and the accepted submissions that may have changed its frame.

    If it `accepts_older`, it also reads frames that filings have outdated, and `as_of` dates the oldest.
    """

    def __init__(self, db: Database, session: Session, *, accepts_older: bool = False) -> None:
        self._db, self._session, self._accepts_older = db, session, accepts_older
        self.as_of: datetime | None = None

    def read(self, frames: Frames) -> list[pl.DataFrame]:
        """One for each cell. Those that are not kept under their key are built and kept."""
        subject, keys, build = frames
        usable = {
            cell: pl.read_ipc(io.BytesIO(kept.content))
            for kept in summaries.of_months(self._session, subject, {period for period, _ in keys})
            if (cell := (kept.period, kept.supplier)) in keys and self._accept(kept.stamp, keys[cell])
        }
        built = {cell: build(*cell) for cell in keys if cell not in usable}
        summaries.keep(self._db, [_summary(subject, cell, keys[cell], built[cell]) for cell in built])
        return [usable[cell] if cell in usable else built[cell] for cell in keys]

    def _accept(self, stamp: str, current_key: str) -> bool:
        key, _, time = stamp.partition(_BUILT_AT)
        if key == current_key:
            return True
        if not (self._accepts_older and key.startswith(f"{self._base_key} ")):
            return False
        built_at = datetime.fromisoformat(time)
        self.as_of = min(built_at, self.as_of or built_at)
        return True

    def refresh(self, frames: Frames) -> None:
        """Builds and keeps those that are stale, and reads no other."""
        kept = summaries.stamps(self._session, frames.subject)
        for cell, key in frames.keys.items():
            if not kept.get(cell, "").startswith(key + _BUILT_AT):
                summaries.keep(self._db, [_summary(frames.subject, cell, key, frames.build(*cell))])

    def invoices_key(self, period: str) -> str:
        return f"{self._base_key} {self._monthly[period] + self._monthly[None]}"

    def curves_key(self, period: str, supplier: str) -> str:
        own = self._monthly_by_supplier
        return f"{self._base_key} {own[period, supplier] + own[None, supplier]}"

    def registers_key(self) -> str:
        """It covers the catalogs, which say whether a contract renews itself."""
        count = sum(
            each.number for each in self._accepted if not each.period or {*each.table_digits} & {*"23"}
        )
        return f"{self._base_key} {catalogs.latest_number(self._session)} {count}"

    @cached_property
    def _base_key(self) -> str:
        return cache_keys.of_program_and_history(self._session)

    @cached_property
    def _accepted(self) -> list[market.Acceptances]:
        return market.acceptances(self._session)

    @cached_property
    def _monthly_by_supplier(self) -> Counter[tuple[str | None, str]]:
        """A submission with no period may bear on any month, unless it holds only Tables 1 to 3."""
        counts: Counter[tuple[str | None, str]] = Counter()
        for each in self._accepted:
            if not each.table_digits or {*each.table_digits} & {*"45"}:
                counts[each.period, each.supplier] += each.number
        return counts

    @cached_property
    def _monthly(self) -> Counter[str | None]:
        counts: Counter[str | None] = Counter()
        for (period, _), number in self._monthly_by_supplier.items():
            counts[period] += number
        return counts


def _summary(subject: Subject, cell: Cell, key: str, frame: pl.DataFrame) -> Summary:
    content = frame.write_ipc(None, compression="lz4").getvalue()
    stamp = key + _BUILT_AT + clock.now().isoformat()
    return Summary(subject=subject, period=cell[0], supplier=cell[1], stamp=stamp, content=content)
