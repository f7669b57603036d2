"""A load curve padded to whole days, with its gaps, for charts and the API."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray
from sqlalchemy.orm import Session

from catalogs.periods import LIMA, Days
from catalogs.snapshot import Catalogs
from sicli.charges import system_peak
from sicli.common.origin import Origin
from sicli.store import catalogs, curves, versions
from sicli.store.supplies import of_supply
from sicli.store.versions import FILED_HERE, FROM_HISTORY, IN_FORCE, in_table
from validators.model.curves import ABSENT, EMPTY, INTERVAL, PER_DAY, Curve, CurveSummary, Readings, kw, kwh
from validators.model.records import Contract
from validators.model.timeline import Timeline


@dataclass(frozen=True, slots=True)
class Gap:
    """A run of intervals with no reading, from the start of the first to the end of the last."""

    starts_at: datetime
    ends_at: datetime

    @property
    def intervals(self) -> int:
        return (self.ends_at - self.starts_at) // INTERVAL


@dataclass(frozen=True, eq=False)
class LoadProfile:
    """One curve over `days`: those of its billing cycle, and any other that it reaches.

    `active` has a value for every interval, and `missing` marks the expected ones with no reading.
    """

    summary: CurveSummary
    days: Sequence[date]
    active: Readings
    missing: NDArray[np.bool_]
    system_peak: datetime | None
    origin: Origin = Origin.FILING

    @property
    def starts_at(self) -> datetime:
        return datetime.combine(self.days[0], time(), LIMA)

    @property
    def gaps(self) -> list[Gap]:
        edges = np.flatnonzero(np.diff(self.missing, prepend=False, append=False)).reshape(-1, 2).tolist()
        return [Gap(*(self.starts_at + edge * INTERVAL for edge in pair)) for pair in edges]

    @property
    def peak_kwh(self) -> Decimal:
        return kwh(self.summary.every_day.peak_energy)

    @property
    def off_peak_kwh(self) -> Decimal:
        return kwh(self.summary.every_day.off_peak_energy)

    @property
    def peak_max_kw(self) -> Decimal:
        return kw(self.summary.every_day.peak_max)

    @property
    def off_peak_max_kw(self) -> Decimal:
        return kw(self.summary.every_day.off_peak_max)

    @property
    def readings_kwh(self) -> list[Decimal | None]:
        return [kwh(units) if units > EMPTY else None for units in self.active.tolist()]


def profiles(session: Session, supply: str, period: str, supplier: str | None) -> list[LoadProfile]:
    """A profile for each supplier and point that has a curve in force."""
    own, known = of_supply(supply, supplier) & IN_FORCE, catalogs.current(session)
    # The days expected of a supplier also depend on its predecessors' contracts.
    contracts = Contract.from_rows(
        versions.rows(session, in_table(3, None, None), of_supply(supply, None), IN_FORCE)
    )
    return [
        replace(build_profile(curve, contracts, known), origin=origin)
        for origin, condition in ((Origin.FILING, FILED_HERE), (Origin.HISTORY, FROM_HISTORY))
        for curve in curves.whole(session, in_table(4, period, None), own, condition)
    ]


def build_profile(curve: Curve, contracts: Sequence[Contract], known: Catalogs) -> LoadProfile:
    summary = curve.summary
    service = Timeline(known, contracts).service(summary.supplier, summary.supply, summary.period)
    first = min(service.cycle.first, summary.days.first)
    days = list(Days(first, max(service.cycle.last, summary.days.last)))
    active = np.full(len(days) * PER_DAY, ABSENT, np.int64)
    offset = (summary.first - datetime.combine(first, time())) // INTERVAL - 1
    active[offset : offset + len(curve.active)] = curve.active
    expected = service.at(summary.point).expected_days
    missing = (active <= EMPTY) & np.repeat([day in expected for day in days], PER_DAY)
    peak = system_peak(known, summary.period)
    return LoadProfile(summary, days, active, missing, peak and peak.replace(tzinfo=LIMA))
