"""The free users' load curves of a month, added up interval by interval."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

import numpy as np
import polars as pl
from sqlalchemy.orm import Session

from catalogs.periods import days_in, days_of, month_start, shift
from sicli.analysis import cache
from sicli.analysis.cache import Cached
from sicli.analysis.cache_keys import CacheKey, Inputs
from sicli.analysis.market.data import MarketData
from sicli.charges import system_peak
from sicli.store import curves
from sicli.store.months import filers, metered_supplies
from sicli.store.summaries import Place, Subject
from sicli.store.versions import IN_FORCE, in_table
from validators.model.curves import EMPTY, INTERVAL, PER_DAY, Curve, Readings, kw, kwh
from validators.model.timeline import listed_cycles
from validators.reading.arrays import Mask


class LoadDay(NamedTuple):
    """`peak_at` ends the interval of most demand. `curves` have a reading in the day's emptiest interval."""

    day: date
    mwh: Decimal
    peak_mw: Decimal
    peak_at: datetime
    curves: int


@dataclass(frozen=True, eq=False)
class MarketLoad:
    """For each interval of the month, the active `energy` and how many curves have a reading (`counts`).

    `awaited` counts the supplies whose cycle closes within the month, and that have no curve of the next.
    """

    period: str
    metered: set[tuple[str, str]]
    energy: Readings
    counts: Readings
    system_peak: datetime | None
    awaited: int

    @property
    def starts_at(self) -> datetime:
        return month_start(self.period)

    def mw_at(self, stamp: datetime) -> Decimal | None:
        interval = (stamp - self.starts_at) // INTERVAL - 1
        has_readings = 0 <= interval < len(self.counts) and self.counts[interval]
        return kw(int(self.energy[interval])) / 1000 if has_readings else None

    def days(self) -> Iterator[LoadDay]:
        """The days that have any reading."""
        by_day = (self.energy.reshape(-1, PER_DAY), self.counts.reshape(-1, PER_DAY))
        for day, energy, counts in zip(days_of(self.period), *by_day, strict=True):
            if counts.any():
                peak_at = datetime.combine(day, time()) + (int(energy.argmax()) + 1) * INTERVAL
                mwh, peak_mw = kwh(int(energy.sum())) / 1000, kw(int(energy.max())) / 1000
                yield LoadDay(day, mwh, peak_mw, peak_at, int(counts.min()))


def of_month(data: MarketData, period: str) -> MarketLoad:
    before, metered, after = (metered_supplies(data.session, each, data.supplier) for each in _around(period))
    suppliers = {supplier for supplier, _ in before | metered | after}
    sums = sum(data.read([_sum_of(data, period, supplier) for supplier in suppliers]), _summed(period, ()))
    energy, counts = sums["energy"].to_numpy(), sums["counts"].to_numpy()
    closed_early = {supply for _, supply in metered} & listed_cycles(data.catalogs, period).keys()
    awaited = len(closed_early - {supply for _, supply in after})
    return MarketLoad(period, metered, energy, counts, system_peak(data.catalogs, period), awaited)


def refresh(data: MarketData, period: str) -> None:
    cache.renew(data.inputs, [_sum_of(data, period, code) for code in filers(data.session, 4, period)])


def _sum_of(data: MarketData, period: str, supplier: str) -> Cached[pl.DataFrame]:
    """Each supplier's sum is cached apart, so one filing does not make all the curves be read again."""

    def key(now: Inputs) -> CacheKey:
        return CacheKey(now.monthly_filings(_around(period), supplier), now.history)

    def build(session: Session) -> pl.DataFrame:
        within = curves.overlapping(month_start(period), month_start(shift(period, 1)))
        filed = (
            curves.whole(session, in_table(4, each, supplier), IN_FORCE, within) for each in _around(period)
        )
        return _summed(period, chain.from_iterable(filed))

    return Cached(data.db, Place(Subject.MARKET_LOAD, period, supplier), pl.DataFrame, key, build)


def _summed(period: str, filed: Iterable[Curve]) -> pl.DataFrame:
    """The readings of the month's days, whichever month billed them. One that two months have counts once."""
    energy, counts = np.zeros((2, days_in(period) * PER_DAY), np.int64)
    counted: defaultdict[tuple[str, str], Mask] = defaultdict(lambda: np.zeros(len(energy), np.bool_))
    for curve in sorted(filed, key=lambda curve: curve.summary.period != period):
        offset = (curve.summary.first - month_start(period)) // INTERVAL - 1
        intervals = np.arange(len(curve.active)) + offset
        read = (curve.active > EMPTY) & (intervals >= 0) & (intervals < len(energy))
        of_meter = counted[curve.summary.supply, curve.summary.point]
        read[read] = ~of_meter[intervals[read]]
        of_meter[intervals[read]] = True
        energy[intervals[read]] += curve.active[read]
        counts[intervals[read]] += 1
    return pl.DataFrame({"energy": energy, "counts": counts})


def _around(period: str) -> list[str]:
    return [shift(period, months) for months in (-1, 0, 1)]
