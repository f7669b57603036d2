"""The intervals of a billed month, and of the days around it, numbered from 0."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, time
from functools import cached_property

import numpy as np
import polars as pl

from catalogs.periods import DAY, Days, month_days
from validators.model import curves
from validators.model.curves import INTERVAL, PER_DAY, Readings
from validators.reading.arrays import Mask, to_mask
from validators.reading.values.dates import STAMP_FORMAT

CYCLE_DAYS = 3  # that a billing cycle may run past either end of its month
PEAK_HOURS = slice(curves.PEAK_HOURS.start * 4, curves.PEAK_HOURS.stop * 4)  # of a day's slots

_SUNDAY = 6


class MonthSlots:
    """The 15-minute slots of a month and its margins. `own` is the slice that is the month itself.

    The month is the calendar's, unless a billing `cycle` is given.
    """

    def __init__(self, period: str, margin_days: int, cycle: Days | None = None) -> None:
        self.period, self.cycle = period, cycle or month_days(period)
        self.first_day = self.cycle.first - margin_days * DAY
        self.days = list(Days(self.first_day, self.cycle.last + margin_days * DAY))
        self.size = len(self.days) * PER_DAY
        self.own = slice(margin_days * PER_DAY, self.size - margin_days * PER_DAY)
        self.own_size = len(self.cycle) * PER_DAY
        self._start = datetime.combine(self.first_day, time())

    def stamp(self, slot: int) -> datetime:
        return self._start + (slot + 1) * INTERVAL

    def text(self, slot: int) -> str:
        return self.stamp(slot).strftime(STAMP_FORMAT)

    @cached_property
    def texts(self) -> pl.Series:
        stamps = pl.datetime_range(self.stamp(0), self.stamp(self.size - 1), INTERVAL, eager=True)
        return stamps.dt.strftime(STAMP_FORMAT)

    def slots(self, stamps: pl.Series) -> Readings:
        """-1 or `size` for a canonical stamp that is outside, and -1 for a missing one."""
        numbers = stamps.cast(pl.Int64).fill_null(0).to_numpy()
        return np.searchsorted(self._numbers, numbers, side="right") - 1

    @cached_property
    def _numbers(self) -> Readings:
        """Each slot's stamp as a number, and then the first stamp that is outside."""
        return np.append(self.texts.cast(pl.Int64).to_numpy(), int(self.text(self.size)))

    def on_days(self, days: frozenset[date]) -> Mask:
        return np.repeat([day in days for day in self.days], PER_DAY)

    @cached_property
    def is_working_day(self) -> Mask:
        """Whether each of `days` is neither a Sunday nor a holiday."""
        import holidays

        peru = holidays.country_holidays("PE", years={day.year for day in self.days})
        return np.array([day.weekday() != _SUNDAY and day not in peru for day in self.days])


class Cycles:
    """One billed month, as each supply counts it. `span` has the slots of every cycle."""

    def __init__(self, period: str, margin_days: int, listed: Mapping[str, Days]) -> None:
        self.calendar = MonthSlots(period, margin_days)
        months = {days: MonthSlots(period, margin_days, days) for days in sorted(set(listed.values()))}
        self._months = {supply: months[days] for supply, days in listed.items()}
        self._all = [self.calendar, *months.values()]
        self._numbers = {supply: self._all.index(month) for supply, month in self._months.items()}
        first = min(month.cycle.first for month in self._all)
        self.span = MonthSlots(period, margin_days, Days(first, self.calendar.cycle.last))

    def of(self, supply: str) -> MonthSlots:
        return self._months.get(supply, self.calendar)

    def among(self, supplies: pl.Series) -> Iterator[tuple[MonthSlots, Mask]]:
        """Each cycle that some of those supplies follow, and which of them do."""
        numbers = supplies.replace_strict(self._numbers, default=0, return_dtype=pl.Int8)
        return ((self._all[number], to_mask(numbers == number)) for number in numbers.unique().sort())

    def place(self, month: MonthSlots) -> slice:
        """Where a cycle's slots lie in `span`."""
        start = (month.first_day - self.span.first_day).days * PER_DAY
        return slice(start, start + month.size)
