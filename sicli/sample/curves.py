"""Generates load curves, as integers of 0.0001 kWh. Floats are used only for the random profile."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from catalogs.periods import Days, days_in, first_day, shift
from sicli.sample.activities import Activity
from sicli.sample.parties import Site
from validators.model.curves import PER_DAY

INTERVAL = timedelta(minutes=15)
UNITS_PER_KW = 2500  # one kW, held for one interval
_PEAK_HOURS = slice(18 * 4, 23 * 4)


@dataclass(frozen=True, slots=True, eq=False)
class LoadCurve:
    """Whole days of 15-minute active and reactive energy readings."""

    active: NDArray[np.int64]
    reactive: NDArray[np.int64]

    @property
    def in_peak_hours(self) -> NDArray[np.bool_]:
        return _in_peak_hours(len(self.active) // PER_DAY)


@dataclass(frozen=True)
class Meters:
    """The seeded source of every site's readings in each of a market's months."""

    periods: Sequence[str]
    seed: int

    def billing_window(self, period: str) -> list[str]:
        """The market's months among the six that end with this one."""
        earliest = shift(period, -5)
        return [other for other in self.periods if earliest <= other <= period]

    def maxima_kw(self, site: Site, period: str) -> tuple[int, int]:
        """A site's maximum demand in peak and in off-peak hours.

        A site in MT has the same demand in every month with no earlier month in this market. Such months,
        even from separate markets, can then be on file together without changing the six-month mean.
        """
        is_steady = site.level == "MT" and self.billing_window(period) == [period]
        season = 1 if is_steady else random.Random(f"{self.seed} {site.number} {period}").uniform(0.8, 1.05)
        peak, off_peak = _highest_shares(site.activity)
        return round(site.kw * season * peak), round(site.kw * season * off_peak)

    def load(self, site: Site, period: str) -> LoadCurve:
        rng = np.random.default_rng([self.seed, site.number, int(period)])
        shape = _shape(site.activity, period)
        busy_days = np.repeat(1 - 0.1 * rng.random(days_in(period)), PER_DAY)
        drawn = shape * busy_days * (1 - site.activity.noise * rng.random(len(shape)))
        peak = _in_peak_hours(days_in(period))
        for block, kw in zip((peak, ~peak), self.maxima_kw(site, period), strict=True):
            drawn[block] *= kw * UNITS_PER_KW / drawn[block].max()
        reactive = drawn * (0.22 + 0.12 * rng.random(len(shape)))
        return LoadCurve(np.rint(drawn).astype(np.int64), np.rint(reactive).astype(np.int64))


def month_start(period: str) -> datetime:
    return datetime.combine(first_day(period), time())


@lru_cache(maxsize=24)
def timestamps(days: Days) -> Sequence[str]:
    start = datetime.combine(days.first, time())
    return tuple(f"{start + INTERVAL * n:%Y%m%d%H%M}" for n in range(1, len(days) * PER_DAY + 1))


@lru_cache(maxsize=24)
def _in_peak_hours(count: int) -> NDArray[np.bool_]:
    days = np.zeros((count, PER_DAY), dtype=np.bool_)
    days[:, _PEAK_HOURS] = True
    return days.ravel()


@cache
def _working_day(activity: Activity) -> NDArray[np.float64]:
    hourly = [(int(digit) + 1) / 10 for digit in activity.hours]
    return np.interp((np.arange(PER_DAY) + 0.5) / 4, np.arange(24) + 0.5, hourly, period=24)


@cache
def _highest_shares(activity: Activity) -> tuple[float, float]:
    day = _working_day(activity)
    return float(day[_PEAK_HOURS].max()), float(np.delete(day, _PEAK_HOURS).max())


@lru_cache(maxsize=256)
def _shape(activity: Activity, period: str) -> NDArray[np.float64]:
    day = _working_day(activity)
    week = np.array([1, 1, 1, 1, 1, activity.saturday, activity.sunday])
    swings = week[(first_day(period).weekday() + np.arange(days_in(period))) % 7]
    idle = 0.6 * day.min()
    shape: NDArray[np.float64] = idle + np.outer(swings, day - idle).ravel()
    return shape
