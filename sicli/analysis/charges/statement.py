"""A supply's account over some months, for its page and for the PDF that answers its customer."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from catalogs.periods import in_words
from sicli.analysis.charges.account import ChargeAccount, Ledger, Span, Standing, totals_of
from sicli.analysis.charges.ranking import Selection
from sicli.charges import Certainty, Tally, Totals, labels
from sicli.charts import series
from sicli.charts.canvas import AMBER, BLUE, NAVY, RULE, Style
from sicli.portal import Portal


class StatementMonth(NamedTuple):
    """A month's four charges, of every invoice of the supply. It has none if no invoice is in force."""

    period: str
    charges: Sequence[Standing]

    @property
    def totals(self) -> Totals:
        return totals_of(self.charges)

    @property
    def billed(self) -> Decimal | None:
        return _sum([each.line.billed for each in self.charges])

    @property
    def expected(self) -> Decimal | None:
        """Of the charges that could be checked."""
        return _sum([each.line.expected for each in self.charges if is_checked(each)])

    @property
    def difference(self) -> Decimal | None:
        return _sum([each.line.difference for each in self.charges if is_checked(each)])

    @property
    def unchecked(self) -> int:
        return sum(not is_checked(each) for each in self.charges)

    @property
    def billed_unchecked(self) -> Decimal | None:
        return _sum([each.line.billed for each in self.charges if not is_checked(each)])


@dataclass(frozen=True)
class Statement:
    supply: str
    ledger: Ledger

    @classmethod
    def of(
        cls,
        portal: Portal,
        viewer: str | None,
        supply: str,
        span: Span,
        supplier: str | None = None,
        as_of: str | None = None,
    ) -> "Statement":
        account = ChargeAccount(portal, viewer, as_of=as_of, only=[supply])
        return cls(supply, account.over(span, Selection(supplier, supply)))

    @cached_property
    def months(self) -> list[StatementMonth]:
        kinds = list(labels.CHARGES)
        charges = sorted(self.ledger.charges, key=lambda each: (each.line.key, kinds.index(each.line.charge)))
        return [
            StatementMonth(period, [each for each in charges if each.line.period == period])
            for period in self.ledger.span.periods
        ]

    def chart(self, width: int) -> str:
        """Each month's differences, with the overcharges above the axis."""
        sums = [month.totals for month in self.months]
        kinds: dict[Style, list[Tally]] = {
            Style("Firme", NAVY): [each.firm for each in sums],
            Style("Provisional", AMBER): [each.provisional for each in sums],
            Style("Otra fórmula", BLUE): [each.alternative for each in sums],
            Style("Compensada o justificada", RULE): [each.settled + each.justified for each in sums],
        }
        drawn = {style: [float(tally.net) for tally in tallies] for style, tallies in kinds.items()}
        names = [f"{in_words(month.period)[:3]} {month.period[2:4]}" for month in self.months]
        return series.columns(width, names, drawn, "Diferencia neta (S/)", ())


def is_checked(charge: Standing) -> bool:
    """Fitting the supplier's own rate is no check."""
    return charge.line.difference is not None and charge.line.certainty != Certainty.UNVERIFIED


def _sum(amounts: Sequence[Decimal | None]) -> Decimal | None:
    known = [amount for amount in amounts if amount is not None]
    return sum(known, Decimal(0)) if known else None
