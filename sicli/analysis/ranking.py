"""Choosing among a month's charges, and ordering them by the money at stake."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from sicli.analysis.comparison import Mismatch
from sicli.analysis.month_summary import MonthSummary
from sicli.charges import Charge, ChargeKind, SupplyCharges, Totals, Verdict, totals

_NOTHING = Decimal(0)


class Flag(StrEnum):
    RATE_DIFFERS = "rate_differs"
    TOLL_OUTLIER = "toll_outlier"


@dataclass(frozen=True, slots=True)
class Selection:
    """`supplier` and `supply` say whose charges count, for the totals too. The rest narrow the list."""

    supplier: str | None = None
    supply: str | None = None
    charge: ChargeKind | None = None
    verdict: Verdict | None = None
    provisional: bool | None = None
    flag: Flag | None = None

    def totals(self, summary: MonthSummary) -> Totals:
        return totals(filter(self._counts, summary.supplies))

    def mismatches(self, summary: MonthSummary) -> list[Mismatch]:
        return list(filter(self._counts, summary.mismatches))

    def supplies(self, summary: MonthSummary, *, ranked: bool = False) -> list[SupplyCharges]:
        """Those with a charge that is chosen."""
        chosen = [each for each in self._flagged(summary) if any(map(self._takes, each.charges))]
        if ranked:
            chosen.sort(key=lambda each: -sum(map(at_stake, filter(self._takes, each.charges))))
        return chosen

    def ranked_charges(self, summary: MonthSummary) -> list[tuple[SupplyCharges, Charge]]:
        """Of those with no money at stake, the ones in order come last."""
        chosen = [(each, c) for each in self._flagged(summary) for c in each.charges if self._takes(c)]
        in_order = [pair for pair in chosen if pair[1].verdict is Verdict.OK]
        others = [pair for pair in chosen if pair[1].verdict is not Verdict.OK]
        return sorted(others, key=lambda pair: -at_stake(pair[1])) + in_order

    def _counts(self, filed: SupplyCharges | Mismatch) -> bool:
        return self.supplier in (None, filed.supplier) and self.supply in (None, filed.supply)

    def _flagged(self, summary: MonthSummary) -> list[SupplyCharges]:
        counted = filter(self._counts, summary.supplies)
        if self.flag is Flag.RATE_DIFFERS:
            return [each for each in counted if each.rates]
        return [each for each in counted if not self.flag or each.key in summary.outliers]

    def _takes(self, charge: Charge) -> bool:
        return (
            self.charge in (None, charge.charge)
            and self.verdict in (None, charge.verdict)
            and self.provisional in (None, charge.provisional)
        )


def at_stake(charge: Charge) -> Decimal:
    """Over or under alike. What is within the tolerance is not at stake."""
    return _NOTHING if charge.verdict is Verdict.OK else abs(charge.difference or _NOTHING)
