"""Peru's business days, for tenders (Art. 3.9) and for the deadlines of filings."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from functools import cache

_SATURDAY = 5


class BusinessDays:
    """A calendar without weekends, national holidays and the `closed` days declared by decree."""

    def __init__(self, closed: Iterable[tuple[date, str]] = ()) -> None:
        self._closed = dict(closed)

    def __contains__(self, day: date) -> bool:
        return day.weekday() < _SATURDAY and not self._closed_for(day)

    def shift(self, day: date, count: int) -> date:
        """That many business days later, or earlier if `count` is negative. `day` itself is not counted."""
        step = timedelta(days=1 if count > 0 else -1)
        for _ in range(abs(count)):
            day += step
            while day not in self:
                day += step
        return day

    def on_or_after(self, day: date) -> date:
        while day not in self and day < date.max:
            day += timedelta(days=1)
        return day

    def skipped(self, after: date, until: date) -> Iterator[tuple[date, str]]:
        """The weekdays in between that do not count, each with its cause."""
        for day in days_between(after, until):
            if day.weekday() < _SATURDAY and (cause := self._closed_for(day)):
                yield day, cause

    def _closed_for(self, day: date) -> str | None:
        return _holidays(day.year).get(day) or self._closed.get(day)


@cache
def _holidays(year: int) -> Mapping[date, str]:
    """A plain copy, because the library's calendar fills itself in as it is read, and threads share it."""
    import holidays

    return dict(holidays.country_holidays("PE", years=year, language="es"))


def days_between(after: date, until: date) -> Iterator[date]:
    return (after + timedelta(days=count) for count in range(1, (until - after).days + 1))
