"""The current time. Times are stored in UTC and shown in Lima time."""

from datetime import UTC, date, datetime

from catalogs.periods import LIMA, period_of, shift


def now() -> datetime:
    return datetime.now(UTC)


def lima_date(moment: datetime) -> date:
    return moment.astimezone(LIMA).date()


def today() -> date:
    """Today's date in Lima."""
    return lima_date(now())


def last_closed_period() -> str:
    return shift(period_of(today()), -1)
