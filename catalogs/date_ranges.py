"""The dates for which a catalog has rows."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from catalogs.periods import Days, first_day, last_day
from catalogs.tables import CatalogRow


class Span(NamedTuple):
    """Both days are inclusive. None is an open end."""

    first: date | None
    last: date | None

    @property
    def days(self) -> Days:
        return Days(self.first or date.min, self.last or date.max)


def spans(rows: Iterable[CatalogRow]) -> list[Span]:
    """In order, and joined where they touch: what lies between two of them has no row at all."""
    joined: list[tuple[date, date]] = []
    for first, last in sorted(set(map(_dates, rows))):
        if joined and (first - joined[-1][1]).days <= 1:
            joined[-1] = (joined[-1][0], max(joined[-1][1], last))
        else:
            joined.append((first, last))
    return [
        Span(None if first == date.min else first, None if last == date.max else last)
        for first, last in joined
    ]


def _dates(row: CatalogRow) -> tuple[date, date]:
    if period := row.get("period"):
        return first_day(period), last_day(period)
    if year := row.get("year"):
        return first_day(f"{year}01"), last_day(f"{year}12")
    if day := row.get("date"):
        return date.fromisoformat(day), date.fromisoformat(day)
    first, last = row.get("valid_from") or str(date.min), row.get("valid_to") or str(date.max)
    return date.fromisoformat(first), date.fromisoformat(last)
