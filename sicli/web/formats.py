"""How dates, counts and money read on a page."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from catalogs.periods import in_words
from sicli import clock


def day(value: date) -> str:
    return f"{value:%d/%m/%Y}"


def number(value: int | Decimal) -> str:
    return f"{value:,f}" if isinstance(value, Decimal) else f"{value:,}"


def soles(value: Decimal) -> str:
    """Two decimals, or more if the amount has them: nothing is rounded for show."""
    whole, _, fraction = f"{abs(value):,f}".partition(".")
    return f"{'−' if value < 0 else ''}S/\u00a0{whole}.{fraction.rstrip('0'):0<2}"


def counted(count: int, singular: str, plural: str) -> str:
    return f"{count:,} {singular if count == 1 else plural}"


FILTERS: dict[str, Callable[..., str]] = {
    "moment": clock.lima_text,
    "day": day,
    "month": in_words,
    "number": number,
    "soles": soles,
    "counted": counted,
}
