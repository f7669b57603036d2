"""The account: the differences of a range of months, with their settlements, interest and cases."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from catalogs.periods import in_words, period_of, shift
from sicli.analysis.charges import month_differences
from sicli.analysis.charges.in_force import MonthCharges, last_invoiced
from sicli.analysis.charges.month_differences import MonthDifferences
from sicli.analysis.charges.month_summary import Line, ranked
from sicli.analysis.charges.ranking import Selection
from sicli.analysis.charges.settlement import Run, Settlements
from sicli.charges import Totals, Verdict
from sicli.charges.interest import interest_on
from sicli.charges.totalling import Group
from sicli.common import clock
from sicli.common.errors import InputError
from sicli.portal import Portal
from sicli.store import cases, months, supplies
from sicli.store.cases import Case, ChargeKey, Outcome

MOST_MONTHS = 60
_FEW_SUPPLIES = 10  # recomputing this many is quicker than renewing their months


@dataclass(frozen=True, slots=True)
class Span:
    """A range of months. Both ends are included."""

    first: str
    last: str

    def __post_init__(self) -> None:
        if not self.first <= self.last < shift(self.first, MOST_MONTHS):
            raise InputError(f"Elija hasta {MOST_MONTHS} meses, con el inicial igual o anterior al final.")

    @classmethod
    def asked(cls, portal: Portal, viewer: str | None, first: str | None, last: str | None) -> "Span":
        """By default it ends with the last month that has invoices, and is a year long."""
        last = last or max(last_invoiced(portal, viewer) or clock.last_closed_period(), first or "")
        return cls(first or shift(last, -11), last)

    @property
    def periods(self) -> list[str]:
        return [period for n in range(MOST_MONTHS) if (period := shift(self.first, n)) <= self.last]

    @property
    def is_one_month(self) -> bool:
        return self.first == self.last

    @property
    def in_words(self) -> str:
        return " a ".join(map(in_words, dict.fromkeys((self.first, self.last))))

    @property
    def in_digits(self) -> str:
        return "-".join(dict.fromkeys((self.first, self.last)))


class Standing(NamedTuple):
    """A charge, and what became of it: the run of differences that settled it, and its latest case."""

    line: Line
    settlement: Run = ()
    case: Case | None = None
    is_justified: bool = False
    interest: Decimal | None = None

    @property
    def settled_with(self) -> list[str]:
        return [other.period for other in self.settlement if other.period != self.line.period]

    @property
    def is_resolved(self) -> bool:
        return bool(self.settlement) or self.is_justified

    @property
    def may_be_claimed(self) -> bool:
        return bool(self.line.at_stake) and (self.case is None or self.case.closed_at is not None)

    @property
    def is_unclaimed_overcharge(self) -> bool:
        is_overcharge = self.line.is_firm_difference and self.line.verdict == Verdict.OVER
        return is_overcharge and not (self.settlement or self.case)


class ChargeAccount:
    """The differences that `viewer` sees: a supplier, or None for the regulator's staff.

    It reads each month once, when first needed, and skips those with no invoices. `only` limits it to some
    supplies. Unless it `waits`, it takes a slow month as it was last stored.
    """

    def __init__(
        self,
        portal: Portal,
        viewer: str | None,
        *,
        as_of: str | None = None,
        only: Collection[str] = (),
        waits: bool = True,
    ) -> None:
        self.portal, self.viewer, self.as_of = portal, viewer, as_of or period_of(clock.today())
        self.outdated_since: datetime | None = None
        self.unexamined: set[str] = set()  # neighbouring months in which a settlement was not looked for
        self._only, self._waits = only if len(only) <= _FEW_SUPPLIES else (), waits
        self._months: dict[str, MonthDifferences] = {}
        self._settlements = Settlements(self._lines_in, self._is_in_open_case)
        self._claims: dict[str, dict[tuple[str, ChargeKey], tuple[Case, Decimal]]] = {}
        with portal.db.read() as session:
            self.invoiced = set(months.invoiced(session, viewer))
            if self._only:
                self.invoiced &= {p for code in self._only for p in supplies.periods(session, code, viewer)}

    def over(self, span: Span, selection: Selection) -> "Ledger":
        periods = [period for period in span.periods if period in self.invoiced]
        found = [self._month(period, is_needed=True) for period in periods]
        self._read_claims(periods)
        lines = ranked([line for month in found for line in month.lines if selection.admits(line)])
        groups = [group for month in found for group in month.groups if selection.admits_group(group)]
        charges = sorted(map(self.standing, lines), key=lambda each: each.is_resolved)
        return Ledger(span, self.as_of, charges, groups)

    def standing(self, line: Line) -> Standing:
        case, billed = self._claim(line)
        settlement = self._settlements.run_of(line.period, line.series) if line.is_firm_difference else ()
        # What the supplier justified is the amount that it had billed then, and no later one.
        is_justified = bool(case and case.outcome is Outcome.JUSTIFIED and billed == line.billed)
        is_owed = line.verdict == Verdict.OVER and not (settlement or is_justified)
        interest = interest_on(line.charge, line.period, line.difference, self.as_of) if is_owed else None
        return Standing(line, settlement, case, is_justified, interest.soles if interest else None)

    def settled_with(self, key: tuple[str, str, str], charge: str, period: str) -> list[str]:
        """The other months whose differences settled this one. `key` is the supplier, supply and point."""
        run = self._settlements.run_of(period, (*key, charge))
        return [line.period for line in run if line.period != period]

    def _lines_in(self, period: str) -> Sequence[Line]:
        return self._month(period, is_needed=False).lines if period in self.invoiced else ()

    def _month(self, period: str, *, is_needed: bool) -> MonthDifferences:
        if period not in self._months:
            self._months[period] = self._read(MonthCharges(self.portal, period, self.viewer), is_needed)
        return self._months[period]

    def _read(self, month: MonthCharges, is_needed: bool) -> MonthDifferences:
        if self._only:
            return month_differences.of_supplies(month, self._only)
        cached = month_differences.cached(month)
        entry = None if self._waits else month.without_waiting(cached)
        if not (entry or is_needed or self._waits):
            self.unexamined.add(month.period)
            return MonthDifferences(())
        entry = entry or cached.current()
        if not entry.is_current:
            self.outdated_since = min(entry.built_at, self.outdated_since or entry.built_at)
        return entry.value

    def _is_in_open_case(self, line: Line) -> bool:
        case, _ = self._claim(line)
        return case is not None and case.closed_at is None

    def _claim(self, line: Line) -> tuple[Case, Decimal] | tuple[None, None]:
        """The charge's latest case, and what had been billed when that was opened."""
        if line.period not in self._claims:
            self._read_claims([line.period])
        return self._claims[line.period].get((line.supplier, line.charge_key), (None, None))

    def _read_claims(self, periods: Collection[str]) -> None:
        self._claims |= {period: {} for period in periods}
        with self.portal.db.read() as session:
            latest = cases.by_charge(session, periods, self.viewer)
        for case in set(latest.values()):
            for charge in case.charges:
                if charge.period in periods and latest[which := (case.supplier, charge.key)] is case:
                    self._claims[charge.period][which] = case, charge.billed


@dataclass(frozen=True)
class Ledger:
    """The chosen charges of a range: the most money at stake first, and the resolved ones last.

    The charges that are added up in `groups` do not differ.
    """

    span: Span
    as_of: str
    charges: Sequence[Standing]
    groups: Sequence[Group]

    @property
    def differences(self) -> list[Standing]:
        return [each for each in self.charges if each.line.differs]

    @cached_property
    def totals(self) -> Totals:
        return totals_of(self.charges, self.groups)

    @cached_property
    def by_supplier(self) -> Mapping[str, Totals]:
        return _totals_by(lambda line: line.supplier, self.charges, self.groups)

    @cached_property
    def by_supply(self) -> Mapping[str, Totals]:
        """The totals of each supply's differences. Its other charges are not in them."""
        return _totals_by(lambda line: line.supply, self.differences)


def totals_of(charges: Iterable[Standing], groups: Iterable[Group] = ()) -> Totals:
    totals = Totals()
    for each in charges:
        apart = totals.settled if each.settlement else totals.justified if each.is_justified else None
        totals.add_one(each.line, each.interest, apart)
    for group in groups:
        totals.add_group(group)
    return totals


def _totals_by(
    code_of: Callable[[Line], str], charges: Iterable[Standing], groups: Iterable[Group] = ()
) -> dict[str, Totals]:
    """The totals of each code, by what was overbilled and then underbilled. Groups go by their supplier."""
    parts: defaultdict[str, tuple[list[Standing], list[Group]]] = defaultdict(lambda: ([], []))
    for each in charges:
        parts[code_of(each.line)][0].append(each)
    for group in groups:
        parts[group.supplier][1].append(group)
    totals = {code: totals_of(*part) for code, part in parts.items()}
    return dict(sorted(totals.items(), key=_by_soles))


def _by_soles(item: tuple[str, Totals]) -> tuple[Decimal, Decimal, str]:
    code, totals = item
    return -totals.overbilled, -abs(totals.firm.under + totals.provisional.under), code
