"""What held for a supply on any day: its supplier, contract, customer, connection and billing period.

Rules, charges, compliance, the market, templates and owed documents all ask this module, so they agree.
Nothing that is dated after a month changes an answer about that month.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

from catalogs.entries import Bar, Supply
from catalogs.periods import DAY, Days, first_day, month_days, shift
from catalogs.snapshot import Catalogs
from validators.model.contracts import Agreement, Term, agreements, clipped, may_succeed
from validators.model.curves import INTERVAL, CurveSummary
from validators.model.layouts import SUPPLIES, Row
from validators.model.records import Contract

_HALF_A_DAY = timedelta(hours=12)

Rucs = Mapping[tuple[str, str], str]
"""What Table 2 says: the customer's RUC, by supplier and supply."""


@dataclass(frozen=True, slots=True)
class Merger:
    """`successor` took over `predecessor`, whose last day was `last_day`."""

    predecessor: str
    successor: str
    last_day: date


@dataclass(frozen=True, slots=True)
class Service:
    """The terms under which one supplier served a supply in one billing cycle. It is false without any."""

    cycle: Days
    terms: tuple[Term, ...]

    def __bool__(self) -> bool:
        return bool(self.terms)

    @property
    def contracts(self) -> tuple[Contract, ...]:
        """The addenda in force on at least one day."""
        return tuple(dict.fromkeys(term.contract for term in self.terms))

    @property
    def days(self) -> frozenset[date]:
        return _days_of(tuple(term.days for term in self.terms))

    @property
    def agreed_days(self) -> frozenset[date]:
        """The days within a contract's own dates."""
        return _days_of(tuple(term.days for term in self.terms if not term.renewed))

    @property
    def expected_days(self) -> frozenset[date]:
        """The days that a curve must cover: the whole cycle where no contract is known."""
        return self.days or _days_of((self.cycle,))

    @property
    def is_whole(self) -> bool:
        return len(self.days) == len(self.cycle)

    @property
    def combinations(self) -> list[tuple[Contract, ...]]:
        """Each set of addenda that were in force together on some day."""
        return list(dict.fromkeys(running for _, running in runs(self.terms)))

    def at(self, point: str | None) -> "Service":
        """The contracts of that point or, if it has none, all of the supply's."""
        if len(self.terms) < 2:
            return self
        return replace(self, terms=tuple(term for term in self.terms if term.contract.point == point)) or self


class Timeline:
    """Answers from the contracts and the Table 2 rows that it is given: one supplier's, or everyone's.

    A supplier's answers also depend on the rows of its `predecessors`, so give those too.
    """

    def __init__(
        self, catalogs: Catalogs, contracts: Iterable[Contract] = (), rucs: Rucs | None = None
    ) -> None:
        self.catalogs = catalogs
        self._contracts: dict[str, list[Contract]] = {}
        for contract in contracts:
            self._contracts.setdefault(contract.supply, []).append(contract)
        self._registered = rucs or {}
        self._mergers = mergers(catalogs)
        self._agreements: dict[str, Sequence[Agreement]] = {}
        self._services: dict[tuple[str, str, str], Service] = {}

    @property
    def contracted_supplies(self) -> Collection[str]:
        return self._contracts.keys()

    def supplies(self, supplier: str | None = None) -> list[tuple[str, str]]:
        """Each supplier and supply that Table 2 or Table 3 names."""
        contracted = ((row.supplier, row.supply) for rows in self._contracts.values() for row in rows)
        return sorted(pair for pair in {*self._registered, *contracted} if supplier in (None, pair[0]))

    def contracts(self, supply: str, supplier: str | None = None) -> list[Contract]:
        """The rows of Table 3, whatever their dates."""
        return [row for row in self._contracts.get(supply, ()) if supplier in (None, row.supplier)]

    def agreements(self, supply: str) -> Sequence[Agreement]:
        """Every supplier's contracts for the supply, each with its addenda."""
        if supply not in self._agreements:
            found = list(agreements(self._contracts.get(supply, ()), self.catalogs))
            self._agreements[supply] = (
                [self._after_mergers(each, found) for each in found] if self._mergers else found
            )
        return self._agreements[supply]

    def terms(self, supply: str, days: Days | None = None) -> list[Term]:
        """Every supplier's terms in date order: within those days, or else past and future."""
        terms = (term for agreement in self.agreements(supply) for term in agreement.terms)
        return sorted(terms if days is None else clipped(terms, days), key=lambda term: term.days.first)

    def service(self, supplier: str, supply: str, period: str) -> Service:
        key = supplier, supply, period
        if (found := self._services.get(key)) is None:
            days = cycle(self.catalogs, supply, period)
            own = (term for term in self.terms(supply, days) if term.contract.supplier == supplier)
            found = self._services[key] = Service(days, tuple(own))
        return found

    def ruc(self, supplier: str, supply: str, period: str, point: str | None = None) -> str | None:
        """The customer by the month's contract, or else by Table 2, or else by a past contract."""
        service = self.service(supplier, supply, period).at(point)
        if service:
            return service.terms[-1].contract.ruc
        past = [row for row in self.contracts(supply, supplier) if row.starts_on <= service.cycle.last]
        latest = max(past, key=lambda row: (row.starts_on, row.addendum), default=None)
        return self._registered.get((supplier, supply)) or (latest.ruc if latest else None)

    def is_owed(self, supplier: str, supply: str, period: str) -> bool:
        """Whether the supplier must report the supply: in its contracts' months, or always if it has none."""
        days = cycle(self.catalogs, supply, period)
        if not self.contracts(supply, supplier):
            return (
                bool(days & self.days_in_charge(supplier, supply)) and (supplier, supply) in self._registered
            )
        return any(term.days & days for term in self.owed_terms(supplier, supply))

    def owed_terms(self, supplier: str, supply: str) -> list[Term]:
        """The terms in which the supplier must report the supply, in date order.

        Inheriting a supply does not undo a contract of its own that had ended before.
        """
        in_charge = self.days_in_charge(supplier, supply)
        own = (each for each in self.agreements(supply) if each.latest.supplier == supplier)
        owed = (each if each.last_day < in_charge.first else each.within(in_charge) for each in own)
        return sorted((term for each in owed for term in each.terms), key=lambda term: term.days.first)

    def days_in_charge(self, supplier: str, supply: str) -> Days:
        """The days after the supplier inherited the supply, if it did, and up to its own merger."""
        inherited_on = (
            merger.last_day + DAY
            for merger in predecessors(self.catalogs, supplier)
            if self._hands_over(merger, supplier, supply)
        )
        own = self._mergers.get(supplier)
        return Days(max(inherited_on, default=date.min), own.last_day if own else date.max)

    def continues(self, supplier: str, earlier: str, day: date = date.max) -> bool:
        """Whether `supplier` is `earlier`, or had taken it over by that day."""
        return supplier == earlier or any(
            merger.predecessor == earlier and merger.last_day < day
            for merger in predecessors(self.catalogs, supplier)
        )

    def successor(self, agreement: Agreement, ends_on: date, supplier: str | None = None) -> Agreement | None:
        """The supply's next contract, with that supplier or any, after an agreement that ends on that day."""
        following = (
            other
            for other in self.agreements(agreement.latest.supply)
            if other.terms
            and supplier in (None, other.latest.supplier)
            and other.last_day > ends_on
            and may_succeed(other.starts_on, agreement.starts_on, ends_on)
        )
        return min(following, key=lambda other: (other.starts_on, other.latest.supplier), default=None)

    def gaps(self, supply: str) -> Iterator[tuple[Term, Days, Term]]:
        """Each run of days that no contract covers, between the terms before and after it."""
        before = None
        for term in self.terms(supply):
            if before and (term.days.first - before.days.last).days > 1:
                yield before, Days(before.days.last + DAY, term.days.first - DAY), term
            if not before or term.days.last > before.days.last:
                before = term

    def _hands_over(self, merger: Merger, heir: str, supply: str) -> bool:
        """A supply that the heir had already won from its predecessor is not inherited."""
        if not self.contracts(supply, merger.predecessor):
            return (merger.predecessor, supply) in self._registered
        at_the_end = self.terms(supply, Days(merger.last_day, merger.last_day))
        return not self.contracts(supply, heir) or any(
            term.contract.supplier == merger.predecessor for term in at_the_end
        )

    def _after_mergers(self, agreement: Agreement, others: Sequence[Agreement]) -> Agreement:
        """A predecessor's contracts end with it, and the successor's copies of them start the day after."""
        row = agreement.rows[0]
        inherited_on = (
            merger.last_day + DAY
            for merger in predecessors(self.catalogs, row.supplier)
            for other in others
            if other.latest.supplier == merger.predecessor and _is_copy(agreement, other)
        )
        own = self._mergers.get(row.supplier)
        return agreement.within(Days(max(inherited_on, default=date.min), own.last_day if own else date.max))


def _is_copy(agreement: Agreement, original: Agreement) -> bool:
    row = agreement.rows[0]
    return agreement.last_day >= original.starts_on and any(
        row.point == other.point and (row.reference == other.reference or row.starts_on == other.starts_on)
        for other in original.rows
    )


def runs(terms: Sequence[Term]) -> Iterator[tuple[Days, tuple[Contract, ...]]]:
    """Each run of days that has the same addenda in force, with those addenda."""
    edges = sorted({day for term in terms for day in (term.days.first, term.days.last + DAY)})
    for start, end in pairwise(edges):
        if running := tuple(term.contract for term in terms if start in term.days):
            yield Days(start, end - DAY), running


def rucs_of(rows: Iterable[Row]) -> Rucs:
    return {(row[SUPPLIES.supplier], row[SUPPLIES.supply]): row[SUPPLIES.ruc] for row in rows}


@lru_cache(maxsize=4)
def mergers(catalogs: Catalogs) -> Mapping[str, Merger]:
    """The mergers in the suppliers' catalog, by predecessor."""
    latest = (history[-1] for history in catalogs.suppliers.by_key.values())
    return {
        entry.code: Merger(entry.code, entry.succeeded_by, entry.valid_to)
        for entry in latest
        if entry.succeeded_by and entry.valid_to < date.max
    }


def predecessors(catalogs: Catalogs, supplier: str) -> list[Merger]:
    """The mergers that led to a supplier, directly or through others. The catalog has no circular ones."""
    direct = [merger for merger in mergers(catalogs).values() if merger.successor == supplier]
    return [
        *direct,
        *(earlier for merger in direct for earlier in predecessors(catalogs, merger.predecessor)),
    ]


def lineage(catalogs: Catalogs, supplier: str) -> set[str]:
    """A supplier and all those that it took over."""
    return {supplier, *(merger.predecessor for merger in predecessors(catalogs, supplier))}


def billing_day(catalogs: Catalogs, supply: str, period: str) -> int | None:
    """The day on which a supply's month closes, where that is not the calendar's last."""
    month = month_days(period)
    entries = catalogs.supplies.during(supply, month.first, month.last)
    return entries[0].billing_day if entries else None


def cycle(catalogs: Catalogs, supply: str, period: str) -> Days:
    """The days that a supply's month should cover: the calendar's, unless the catalog gives a billing day."""
    month = month_days(period)
    if not (day := billing_day(catalogs, supply, period)):
        return month
    return Days(first_day(shift(period, -1)).replace(day=day) + DAY, month.first.replace(day=day))


@lru_cache(maxsize=16)
def listed_cycles(catalogs: Catalogs, period: str) -> Mapping[str, Days]:
    """The cycle of each supply whose month is not the calendar's."""
    supplies = dict.fromkeys(entry.code for entry in catalogs.supplies if entry.billing_day)
    return {code: days for code in supplies if (days := cycle(catalogs, code, period)) != month_days(period)}


def billing_period(expected: Days, curve: CurveSummary | None) -> Days:
    """The days over which an invoice's rates are weighted: its curve's, where they run past its cycle."""
    if curve is None:
        return expected
    metered = Days((curve.first - INTERVAL + _HALF_A_DAY).date(), (curve.last - _HALF_A_DAY).date())
    return metered if metered and metered & expected != metered else expected


def connections(catalogs: Catalogs, supply: str, days: Collection[date]) -> list[tuple[int, Supply]]:
    """The catalog's entries for a supply's level and area on those days, each with its count of days."""
    entries = catalogs.supplies.during(supply, min(days), max(days))
    if len(entries) == 1:
        return [(len(days), entries[0])]
    return [(count, entry) for entry in entries if (count := sum(map(entry.covers, days)))]


def bar_of_another_level(catalogs: Catalogs, point: str, listed: Iterable[Supply], days: Days) -> Bar | None:
    """The point's bar, where its voltage is of none of the levels that the catalog gives the supply."""
    levels = {entry.level for entry in listed if entry.level}
    bars = [bar for bar in catalogs.bars.during(point, days.first, days.last) if bar.level]
    return bars[-1] if levels and bars and all(bar.level not in levels for bar in bars) else None


@lru_cache(maxsize=1024)
def _days_of(spans: tuple[Days, ...]) -> frozenset[date]:
    return frozenset(day for span in spans for day in span)
