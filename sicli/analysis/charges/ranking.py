"""Filters and ranks the charges of a month's summary."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from sicli.analysis.charges.month_summary import Line, MonthSummary
from sicli.analysis.comparison import Mismatch
from sicli.charges import Certainty, DoubtId, Key, Totals, Verdict
from sicli.charges.conflicts import Conflict
from sicli.charges.formulas import SURCHARGES


class Flag(StrEnum):
    RATE_DIFFERS = "rate_differs"
    TOLL_OUTLIER = "toll_outlier"


@dataclass(frozen=True, slots=True)
class Selection:
    """A choice of charges. `supplier` and `supply` apply to the totals too; the rest only narrow the list."""

    supplier: str | None = None
    supply: str | None = None
    charge: str | None = None
    verdict: Verdict | None = None
    provisional: bool | None = None
    flag: Flag | None = None
    certainty: Certainty | None = None
    doubt: DoubtId | None = None

    def totals(self, summary: MonthSummary) -> Totals:
        if self.supply:
            return Totals.of(line for line in summary.lines if self._counts(line))
        return summary.by_supplier.get(self.supplier, Totals()) if self.supplier else summary.totals

    def conflicts(self, summary: MonthSummary) -> list[Conflict]:
        return [
            c
            for c in summary.conflicts
            if self.supplier in (None, *c.suppliers) and self.supply in (None, c.supply)
        ]

    def mismatches(self, summary: MonthSummary) -> list[Mismatch]:
        return list(filter(self._counts, summary.mismatches))

    def lines(self, summary: MonthSummary) -> list[Line]:
        """Surcharges are listed only when one is asked for."""
        lines = summary.surcharges if any(self.charge == each.id for each in SURCHARGES) else summary.lines
        return [
            line
            for line in filter(self._counts, lines)
            if self.charge in (None, line.charge)
            and self.verdict in (None, line.verdict)
            and (self.provisional is None or self.provisional == line.provisional)
            and self.certainty in (None, line.certainty)
            and (self.doubt is None or self.doubt in line.doubts)
            and (self.flag is None or self._is_flagged(line, summary))
        ]

    def invoices(self, summary: MonthSummary, *, ranked: bool) -> list[Key]:
        """The invoices that have a chosen charge, sorted by code or by the money at stake in them."""
        stakes: defaultdict[Key, Decimal] = defaultdict(Decimal)
        for line in self.lines(summary):
            stakes[line.key] += line.at_stake
        return sorted(stakes, key=lambda key: (-stakes[key], key)) if ranked else sorted(stakes)

    def _counts(self, filed: Line | Mismatch) -> bool:
        return self.supplier in (None, filed.supplier) and self.supply in (None, filed.supply)

    def _is_flagged(self, line: Line, summary: MonthSummary) -> bool:
        return line.rate_differs if self.flag is Flag.RATE_DIFFERS else line.key in summary.outliers
