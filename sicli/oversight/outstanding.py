"""What a case's charges still owe. Only money lowers that: a lower invoice, or a refund."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from sicli.charges.formulas.calculation import matches
from sicli.store.cases import NO_SOLES


class Claim(NamedTuple):
    """One charge. `billed` and `due` are of the invoice that was claimed; the others, of the one in force."""

    billed: Decimal
    due: Decimal
    billed_now: Decimal
    difference_now: Decimal  # 0 within the tolerance

    @property
    def difference(self) -> Decimal:
        return self.billed - self.due


class Debt(NamedTuple):
    """`credited` is the part of an overcharge that a refiling took off the invoice's total."""

    outstanding: Decimal
    credited: Decimal = NO_SOLES


def after_refiling(claims: Sequence[Claim], fall_in_total: Decimal) -> Iterator[Debt]:
    """The charges of one invoice share the fall in its total. Mending an undercharge takes none of it."""
    mended = sum(max(min(c.billed_now, c.due) - c.billed, NO_SOLES) for c in claims)
    unspent = max(fall_in_total + mended, NO_SOLES)
    for claim in claims:
        is_overcharge = claim.difference > 0
        lowered_to = max(claim.billed_now, claim.due) if is_overcharge else claim.billed_now
        credit = min(max(claim.billed - lowered_to, NO_SOLES), unspent)
        unspent -= credit
        paid = claim.billed - credit
        is_right = paid <= claim.billed_now and matches(paid, claim.due)
        outstanding = max(NO_SOLES if is_right else paid - claim.due, claim.difference_now)
        yield Debt(outstanding, credit if is_overcharge else NO_SOLES)


def after_refunds(debts: Sequence[Debt], refunded: Decimal) -> Iterator[Decimal]:
    """Refunds pay the overcharges in order. They count only beyond what refilings have credited."""
    unspent = max(refunded - sum(debt.credited for debt in debts), NO_SOLES)
    for debt in debts:
        paid = min(max(debt.outstanding, NO_SOLES), unspent)
        unspent -= paid
        yield debt.outstanding - paid
