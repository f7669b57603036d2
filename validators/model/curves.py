"""A supply's load curve for one billed month. Energies are integers of 0.0001 kWh (or kVARh)."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from catalogs.periods import DAY, Days

INTERVAL = timedelta(minutes=15)
PER_DAY = DAY // INTERVAL
PEAK_HOURS = range(18, 23)
ABSENT = np.iinfo(np.int64).min  # no row was filed for the interval
EMPTY = ABSENT + 1  # a row was filed, with this field empty

Readings = NDArray[np.int64]


def kwh(units: int) -> Decimal:
    return Decimal(units).scaleb(-4)


def kw(units: int) -> Decimal:
    """The mean demand of one interval that drew this energy."""
    return kwh(units * 4)


@dataclass(frozen=True, slots=True)
class Blocks:
    """A curve's active energy and its largest reading, in peak and in off-peak hours."""

    peak_energy: int
    off_peak_energy: int
    peak_max: int
    off_peak_max: int


@dataclass(frozen=True, slots=True)
class CurveSummary:
    """A curve's key, extent and totals. Stamps are Lima time and mark an interval's end.

    `first` and `last` are the outermost rows filed, which may lie up to 3 days outside the month.
    `missing` counts the expected intervals that have no active energy. `working_days` counts Sundays
    and holidays as off-peak; `every_day` does not.
    """

    supplier: str
    supply: str
    point: str
    period: str
    first: datetime
    last: datetime
    rows: int
    missing: int
    every_day: Blocks
    working_days: Blocks

    @property
    def days(self) -> Days:
        """From the day of the first interval to that of the last."""
        return Days((self.first - INTERVAL).date(), (self.last - INTERVAL).date())

    @property
    def kwh(self) -> Decimal:
        return kwh(self.every_day.peak_energy + self.every_day.off_peak_energy)


@dataclass(frozen=True, slots=True, eq=False)
class Curve:
    """A load curve: one reading per interval, from `summary.first` to `summary.last`."""

    summary: CurveSummary
    active: Readings
    reactive: Readings

    def reading_at_peak(self, stamp: datetime) -> int | None:
        """The reading of the system's peak. A zero amid a day that has load is a meter that was down."""
        units = self.active_at(stamp)
        return None if units == 0 and (stamp - INTERVAL).date() in self.days_with_load() else units

    def days_with_load(self) -> frozenset[date]:
        start = np.datetime64(self.summary.first - INTERVAL)
        drawn = start + np.flatnonzero(self.active > 0) * np.timedelta64(INTERVAL)
        return frozenset(np.unique(drawn.astype("M8[D]")).tolist())

    def active_at(self, stamp: datetime) -> int | None:
        index = (stamp - self.summary.first) // INTERVAL
        if 0 <= index < len(self.active) and self.active[index] > EMPTY:
            return int(self.active[index])
        return None
