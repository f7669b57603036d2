"""The interest on an overbilled secondary toll. We know of no text that sets one for the other charges."""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cache

from catalogs.building import builtin_rows
from catalogs.periods import first_day, in_words
from sicli.charges.formulas import SECONDARY_TOLL
from sicli.common.exact import plain, rounded
from sicli.common.trace import Step

_DIGITS = 60  # a twelfth root never ends, and this many digits leave the cent in no doubt


@dataclass(frozen=True, slots=True)
class Interest:
    """What an overcharge has earned in the `months` from its billed month to `as_of`, compounded monthly."""

    overcharge: Decimal
    yearly_rate: Decimal
    months: int
    as_of: str
    source: str

    @property
    def soles(self) -> Decimal:
        with localcontext(prec=_DIGITS):
            return rounded(self.overcharge * _growth(self.yearly_rate, self.months), 2)

    @property
    def step(self) -> Step:
        """The arithmetic and its source, for a trace."""
        arithmetic = f"{plain(self.overcharge)} × ({plain(1 + self.yearly_rate)}^({self.months}/12) − 1)"
        return Step(f"Interés a {in_words(self.as_of)} (S/) = {arithmetic}", self.soles, self.source)


def interest_on(charge: str, period: str, difference: Decimal | None, as_of: str) -> Interest | None:
    """None for an undercharge, for another charge, and for a month billed before any rate applied.

    The rate is that of the billed month. Nothing is earned until the month after it.
    """
    if charge != SECONDARY_TOLL.id or difference is None or difference <= 0:
        return None
    billed, until = first_day(period), first_day(as_of)
    begun = [row for row in builtin_rows("refund_interest") if row["valid_from"] <= billed.isoformat()]
    if not begun:
        return None
    months = max((until.year - billed.year) * 12 + until.month - billed.month, 0)
    return Interest(difference, Decimal(begun[-1]["yearly_rate"]), months, as_of, begun[-1]["source"])


@cache
def _growth(yearly_rate: Decimal, months: int) -> Decimal:
    with localcontext(prec=_DIGITS):
        return (1 + yearly_rate) ** (Decimal(months) / 12) - 1
