"""The general sales tax."""

from datetime import date
from decimal import Decimal

from catalogs.building import builtin_rows


def rate_on(day: date) -> Decimal:
    """The rate in force on that day, as a fraction: 0.18 is 18%."""
    begun = [row for row in builtin_rows("igv") if row["valid_from"] <= day.isoformat()]
    return Decimal(begun[-1]["rate"])
