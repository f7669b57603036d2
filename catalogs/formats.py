"""Dates and figures as people in Peru read them. Every layer formats through this module."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext

from catalogs.periods import LIMA


def day(value: date) -> str:
    return f"{value:%d/%m/%Y}"


def stamp(value: datetime) -> str:
    """A reading's date and time, which are already Lima's."""
    return f"{day(value)} {value:%H:%M}"


def stamp_in_prose(value: datetime) -> str:
    return f"{day(value)} a las {value:%H:%M}"


def stamp_without_year(value: datetime) -> str:
    """A reading's date and time, on a page that already names its month."""
    return f"{value:%d/%m a las %H:%M}"


def moment(value: datetime) -> str:
    """An instant with a time zone, in Lima time and to the second."""
    local = value.astimezone(LIMA)
    return f"{day(local)} {local:%H:%M:%S}"


def time_of_day(since_midnight: timedelta) -> str:
    """The day's last interval ends at 24:00."""
    hours, minutes = divmod(since_midnight // timedelta(minutes=1), 60)
    return f"{hours:02}:{minutes:02}"


def yes_or_no(answer: bool) -> str:
    return "Sí" if answer else "No"


def number(value: int | Decimal) -> str:
    return f"{value:,f}" if isinstance(value, Decimal) else f"{value:,}"


def figure(value: Decimal) -> str:
    """The exact value, without the zeros that pad a stored one to four places."""
    return number(value.normalize() + 0)


def fixed(value: int | Decimal, places: int = 0) -> str:
    """Rounded half up to that many decimals. Give it the exact value, so that a figure is rounded once."""
    with localcontext(rounding=ROUND_HALF_UP):
        return f"{Decimal(value):z,.{places}f}".replace("-", "−")


def soles(value: Decimal) -> str:
    """An amount with two decimals, or more if it has them: nothing is rounded for show."""
    whole, _, fraction = f"{abs(value):,f}".partition(".")
    return f"{'−' if value < 0 else ''}S/\u00a0{whole}.{fraction.rstrip('0'):0<2}"


def amount(value: Decimal) -> str:
    """Soles without their symbol, for a column whose heading has it."""
    return soles(value).replace("S/\u00a0", "")


def counted(count: int, singular: str, plural: str) -> str:
    return f"{count:,} {singular if count == 1 else plural}"


def listed(items: Iterable[str], conjunction: str = "y") -> str:
    """«a, b y c»."""
    *first, last = [*items] or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last
