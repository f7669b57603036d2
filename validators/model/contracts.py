"""Turns the rows of Table 3 into agreements: which addendum governs each day, and how far a renewal lasts.

Everything else asks `timeline.Timeline`, which adds the mergers and the billing cycles.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count

from catalogs.periods import DAY, Days, add_months
from catalogs.snapshot import Catalogs
from validators.model.records import Contract

MOST_OVERLAP_MONTHS = 3
"""A contract that runs beside another for longer than this is not its successor."""


@dataclass(frozen=True, slots=True)
class Term:
    """A run of days under one addendum. A `renewed` term lies past the addendum's end date."""

    contract: Contract
    days: Days
    renewed: bool


@dataclass(frozen=True, slots=True)
class Agreement:
    """One contract: its `rows`, from the lowest addendum to the highest, and its `terms` in date order.

    The last term of a renewal that nothing ends lasts to `date.max`.
    """

    rows: tuple[Contract, ...]
    terms: tuple[Term, ...]

    @property
    def latest(self) -> Contract:
        return self.rows[-1]

    @property
    def starts_on(self) -> date:
        return self.terms[0].days.first if self.terms else self.rows[0].starts_on

    @property
    def ends_on(self) -> date:
        """The last day that the parties agreed on, before any renewal."""
        return max((term.days.last for term in self.terms if not term.renewed), default=self.latest.ends_on)

    @property
    def last_day(self) -> date:
        """The last day that it covers, renewals included."""
        return self.terms[-1].days.last if self.terms else self.latest.ends_on

    def end_of_term_on(self, day: date) -> date:
        """The end of the term that runs on `day`. With no renewal period, it is the agreed end."""
        length = self.latest.renewal_period.zfill(6)
        months, days = int(length[:2]) * 12 + int(length[2:4]), int(length[4:])
        agreed_end = self.ends_on
        if self.last_day <= agreed_end or not (months or days):
            return agreed_end
        start, target = agreed_end + DAY, min(day, self.last_day - DAY)
        surely_past = max((target - start).days // (months * 31 + days), 0)
        ends = (add_months(start, months * n).toordinal() + days * n - 1 for n in count(surely_past))
        end = next(end for end in ends if end >= target.toordinal())
        return date.fromordinal(min(end, self.last_day.toordinal()))

    def within(self, days: Days) -> "Agreement":
        return replace(self, terms=tuple(clipped(self.terms, days)))


def clipped(terms: Iterable[Term], days: Days) -> Iterator[Term]:
    return (Term(term.contract, common, term.renewed) for term in terms if (common := term.days & days))


def renews(contract: Contract, catalogs: Catalogs) -> bool:
    """The catalog decides. Where it does not say, a contract that gives a renewal period renews."""
    code = contract.renewal
    entry = catalogs.renewals.on(code, contract.signed_on) or catalogs.renewals.latest(code)
    if entry and entry.automatic is not None:
        return entry.automatic
    return bool(contract.renewal_period.strip("0"))


def may_succeed(starts_on: date, earlier_start: date, earlier_end: date) -> bool:
    """Whether a contract starts late enough to be the successor of an earlier one."""
    return starts_on > earlier_start and starts_on >= add_months(earlier_end, -MOST_OVERLAP_MONTHS)


def agreements(contracts: Iterable[Contract], catalogs: Catalogs) -> Iterator[Agreement]:
    by_point: defaultdict[tuple[str, ...], defaultdict[str, list[Contract]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for row in sorted(contracts, key=lambda row: (row.addendum, row.starts_on, row.signed_on)):
        by_point[row.supplier, row.supply, row.point][row.reference].append(row)
    for by_code in by_point.values():
        under_each_code = [_contracts_under_one_code(rows) for rows in by_code.values()]
        at_point = [rows for same_code in under_each_code for rows in same_code]
        for same_code in under_each_code:
            for rows, following in zip(same_code, [*same_code[1:], None], strict=True):
                terms = _terms(rows, following[0].starts_on if following else None, at_point, catalogs)
                yield Agreement(tuple(rows), tuple(sorted(terms, key=lambda term: term.days)))


def _contracts_under_one_code(rows: list[Contract]) -> list[list[Contract]]:
    """A new contract may reuse an internal code, or also lack one. It starts again from addendum 00."""
    originals = [row for row in rows if not row.addendum]
    if len(originals) < 2:
        return [rows]
    contracts = [[original] for original in originals]
    for row in rows[len(originals) :]:
        owner = sum(new.starts_on <= row.starts_on or new.signed_on <= row.signed_on for new in originals[1:])
        contracts[owner].append(row)
    return contracts


def _terms(
    rows: Sequence[Contract],
    replaced_on: date | None,
    at_point: Sequence[Sequence[Contract]],
    catalogs: Catalogs,
) -> Iterator[Term]:
    """Each addendum governs until a higher one does, or a new contract takes the code on `replaced_on`."""
    until = replaced_on
    for position, row in reversed(list(enumerate(rows))):
        first = _governs_from(row, rows[:position], catalogs)
        if until and first >= until:
            continue
        last, until = until - DAY if until else date.max, first
        if agreed := Days(first, min(last, row.ends_on)):
            yield Term(row, agreed, renewed=False)
        if row.ends_on < last and renews(row, catalogs):
            eve = _eve_of_successor(row, rows[0].starts_on, at_point)
            if renewed := Days(max(first, row.ends_on + DAY), min(last, eve)):
                yield Term(row, renewed, renewed=True)


def _governs_from(row: Contract, lower: Sequence[Contract], catalogs: Catalogs) -> date:
    """An addendum that only repeats the start of supply leaves the days before its signing as they were.

    Its end date still counts, whether it cuts those days short or adds to them.
    """
    if row.signed_on <= row.starts_on or all(row.starts_on != each.starts_on for each in lower):
        return row.starts_on
    covered_until = date.max if renews(lower[-1], catalogs) else lower[-1].ends_on
    return min(row.signed_on - DAY, row.ends_on, covered_until) + DAY


def _eve_of_successor(row: Contract, starts_on: date, at_point: Sequence[Sequence[Contract]]) -> date:
    """A renewal gives way to the same supplier's next contract at that point."""
    return min(
        (
            later.starts_on - DAY
            for rows in at_point
            if may_succeed(rows[0].starts_on, starts_on, row.ends_on)
            for later in rows
            if later.ends_on > row.ends_on and later.starts_on > starts_on
        ),
        default=date.max,
    )
