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
from sicli.charges.totalling import Group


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

    @property
    def supplies(self) -> list[str]:
        return [self.supply] if self.supply else []

    @property
    def looks_past_differences(self) -> bool:
        """Whether it asks for charges that the account does not list."""
        is_unchecked = self.verdict is Verdict.NOT_COMPUTABLE or self.certainty is Certainty.UNVERIFIED
        is_marked = bool(self.flag or self.doubt)
        return self.verdict is Verdict.OK or is_unchecked or is_marked or self._is_of_surcharge

    @property
    def _is_of_surcharge(self) -> bool:
        return any(self.charge == each.id for each in SURCHARGES)

    def totals(self, summary: MonthSummary) -> Totals:
        if self.supplier or self.supply:
            return Totals.of(line for line in summary.lines if self._counts(line))
        return summary.totals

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
        lines = filter(self.admits, summary.surcharges if self._is_of_surcharge else summary.lines)
        return [line for line in lines if self.flag is None or self._is_flagged(line, summary)]

    def admits(self, line: Line) -> bool:
        """Whether the line passes every filter but `flag`, which needs its whole month."""
        return (
            self.admits_group(line)
            and self.supply in (None, line.supply)
            and (self.provisional is None or self.provisional == line.provisional)
            and (self.doubt is None or self.doubt in line.doubts)
        )

    def admits_group(self, group: Group | Line) -> bool:
        return (
            self.supplier in (None, group.supplier)
            and self.charge in (None, group.charge)
            and self.verdict in (None, group.verdict)
            and self.certainty in (None, group.certainty)
        )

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
