"""Which addendum governs each contract, and which days the contracts cover."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from catalogs.periods import days_of, first_day, last_day
from catalogs.snapshot import Catalogs
from validators.model.records import Contract

_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Term:
    """A run of days, both included, under one addendum. A `renewed` one lies past its end date."""

    contract: Contract
    first: date
    last: date
    renewed: bool

    @property
    def days(self) -> Iterator[date]:
        return map(date.fromordinal, range(self.first.toordinal(), self.last.toordinal() + 1))


@dataclass(frozen=True, slots=True)
class Coverage:
    """The days of a month that some contracts cover. False where they cover none."""

    terms: tuple[Term, ...]

    def __bool__(self) -> bool:
        return bool(self.terms)

    @property
    def contracts(self) -> tuple[Contract, ...]:
        """The addenda in force on at least one day."""
        return tuple(dict.fromkeys(term.contract for term in self.terms))

    @property
    def days(self) -> frozenset[date]:
        return frozenset(day for term in self.terms for day in term.days)

    def at(self, point: str | None) -> "Coverage":
        """The contracts of that point or, if it has none, all of the supply's."""
        if len(self.terms) < 2:
            return self
        return Coverage(tuple(term for term in self.terms if term.contract.point == point)) or self

    def expected_days(self, period: str) -> frozenset[date]:
        """The days that a curve must cover: the whole month where no contract is known."""
        return self.days or frozenset(days_of(period))

    def has_term_for_all_of(self, period: str) -> bool:
        return any((term.first, term.last) == (first_day(period), last_day(period)) for term in self.terms)

    @property
    def agreed_days(self) -> frozenset[date]:
        """The days within a contract's own dates."""
        return frozenset(day for term in self.terms if not term.renewed for day in term.days)


def renews(contract: Contract, catalogs: Catalogs) -> bool:
    """The catalog decides. Where it does not say, a renewal period (field 17) means that it does."""
    code = contract.renewal
    entry = catalogs.renewals.on(code, contract.signed_on) or catalogs.renewals.latest(code)
    if entry and entry.automatic is not None:
        return entry.automatic
    return bool(contract.renewal_period.strip("0"))


def in_force(contracts: Iterable[Contract], day: date, catalogs: Catalogs) -> list[Contract]:
    """Of each contract, the addendum that governs it on that day, unless it has ended."""
    return [term.contract for term in _terms(contracts, day, day, catalogs)]


def coverage(contracts: Iterable[Contract], period: str, catalogs: Catalogs) -> Coverage:
    """Give it the rows of one supply, or of one user: it takes all of them together."""
    terms = _terms(contracts, first_day(period), last_day(period), catalogs)
    return Coverage(tuple(sorted(terms, key=lambda term: term.first)))


def all_terms(contracts: Iterable[Contract], catalogs: Catalogs) -> list[Term]:
    """Past and future. A renewal that nothing ends lasts to `date.max`."""
    return list(_terms(contracts, date.min, date.max, catalogs))


def addenda(contracts: Iterable[Contract]) -> list[list[Contract]]:
    """The rows of each contract, from the lowest addendum to the highest."""
    groups: defaultdict[tuple[str, ...], list[Contract]] = defaultdict(list)
    for row in sorted(contracts, key=lambda row: (row.addendum, row.starts_on, row.signed_on)):
        groups[row.supplier, row.supply, row.point, row.reference].append(row)
    return [_in_order_of_precedence(rows) for rows in groups.values()]


def _in_order_of_precedence(rows: list[Contract]) -> list[Contract]:
    """A new contract that reuses an internal code, or also lacks one, comes after the old one's addenda."""
    originals = [row for row in rows if not row.addendum]
    if len(originals) < 2:
        return rows
    ranks = {row: rank for rank, row in enumerate(originals)}

    def original_of(row: Contract) -> int:
        if row in ranks:
            return ranks[row]
        return sum(new.starts_on <= row.starts_on or new.signed_on <= row.signed_on for new in originals[1:])

    return sorted(rows, key=original_of)


def _terms(contracts: Iterable[Contract], first: date, last: date, catalogs: Catalogs) -> Iterator[Term]:
    by_point: defaultdict[tuple[str, ...], list[list[Contract]]] = defaultdict(list)
    for rows in addenda(contracts):
        by_point[rows[0].supplier, rows[0].supply, rows[0].point].append(rows)
    for groups in by_point.values():
        yield from _terms_at_point(groups, first, last, catalogs)


def _terms_at_point(
    groups: list[list[Contract]], first: date, last: date, catalogs: Catalogs
) -> Iterator[Term]:
    for rows in groups:
        for contract, start, end in _governing(rows, first, last):
            if start <= contract.ends_on:
                yield Term(contract, start, min(end, contract.ends_on), renewed=False)
            if contract.ends_on < end and renews(contract, catalogs):
                since = max(start, contract.ends_on + _DAY)
                until = min(end, _last_day_of_renewal(contract, rows, groups))
                if since <= until:
                    yield Term(contract, since, until, renewed=True)


def _last_day_of_renewal(contract: Contract, own: list[Contract], groups: list[list[Contract]]) -> date:
    """The eve of the same supplier's next contract at that point: one that starts later and ends later."""
    return min(
        (
            rows[0].starts_on - _DAY
            for rows in groups
            if rows[0].starts_on > own[0].starts_on and rows[-1].ends_on > contract.ends_on
        ),
        default=date.max,
    )


def _governing(rows: list[Contract], first: date, last: date) -> Iterator[tuple[Contract, date, date]]:
    """Each addendum governs from its start until a higher one begins."""
    for contract in reversed(rows):
        if contract.starts_on <= last:
            yield contract, max(first, contract.starts_on), last
            if contract.starts_on <= first:
                return
            last = contract.starts_on - _DAY
