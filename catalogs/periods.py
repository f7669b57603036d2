"""Months, written AAAAMM as the forms write them, and runs of days."""

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

DAY = timedelta(days=1)
LIMA = ZoneInfo("America/Lima")
PERIOD_PATTERN = r"(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])"

_MONTH_NAMES = (
    "enero", "febrero", "marzo", "abril", "mayo", "junio",
    "julio", "agosto", "setiembre", "octubre", "noviembre", "diciembre",
)  # fmt: skip


@dataclass(frozen=True, slots=True, order=True)
class Days:
    """A run of days. Both ends are included."""

    first: date
    last: date

    def __iter__(self) -> Iterator[date]:
        return map(date.fromordinal, range(self.first.toordinal(), self.last.toordinal() + 1))

    def __len__(self) -> int:
        return max((self.last - self.first).days + 1, 0)

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __and__(self, other: "Days") -> "Days":
        """The days that both have. It is empty, and so false, where they have none."""
        return Days(max(self.first, other.first), min(self.last, other.last))


ALWAYS = Days(date.min, date.max)


def is_period(text: str) -> bool:
    return re.fullmatch(PERIOD_PATTERN, text) is not None


def not_a_period(text: str) -> str:
    return f"«{text}» no es un mes. Escríbalo como AAAAMM, por ejemplo 201307."


def period_of(day: date) -> str:
    return f"{day.year:04}{day.month:02}"


@cache
def first_day(period: str) -> date:
    return date(int(period[:4]), int(period[4:]), 1)


def month_start(period: str) -> datetime:
    """The midnight at which the month begins, with no time zone, as a reading's stamp has none."""
    return datetime.combine(first_day(period), time())


@cache
def last_day(period: str) -> date:
    return first_day(period).replace(day=days_in(period))


@cache
def days_in(period: str) -> int:
    return calendar.monthrange(int(period[:4]), int(period[4:]))[1]


@cache
def days_of(period: str) -> tuple[date, ...]:
    return tuple(month_days(period))


@cache
def month_days(period: str) -> Days:
    return Days(first_day(period), last_day(period))


def add_months(day: date, months: int) -> date:
    """The same day of another month, or that month's last. It stops at the ends of the calendar."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if not date.min.year <= year <= date.max.year:
        return date.max if months > 0 else date.min
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def shift(period: str, months: int) -> str:
    year, month = divmod(int(period[:4]) * 12 + int(period[4:]) - 1 + months, 12)
    return f"{year:04}{month + 1:02}"


def months_from(first: str, last: str) -> Iterator[str]:
    """The months from `first` to `last`, both included."""
    while first <= last:
        yield first
        first = shift(first, 1)


def in_words(period: str) -> str:
    return f"{_MONTH_NAMES[int(period[4:]) - 1]} de {period[:4]}"
