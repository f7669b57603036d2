"""Rounding and formatting of decimals, as the resolutions use them."""

from decimal import ROUND_HALF_UP, Decimal


def rounded(value: Decimal, places: int) -> Decimal:
    """Rounds half up: the resolutions say how many decimals, and never how to break a tie."""
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0  # + 0 turns -0.00 into 0.00


def trimmed(value: Decimal) -> Decimal:
    """The value without the trailing zeros that a multiplication leaves."""
    return value.normalize() + 0  # + 0 turns 1E+2 into 100


def plain(value: Decimal) -> str:
    """The digits as they are, never in exponent notation."""
    return f"{value:f}"
