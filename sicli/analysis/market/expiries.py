"""The contracts that end in some months, and what follows each."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache

from catalogs.periods import Days, first_day, last_day
from sicli.analysis.market import months
from sicli.analysis.market.data import MarketData, require_order
from sicli.common import clock
from validators.model.contracts import Agreement, renews
from validators.model.timeline import Timeline


@dataclass(frozen=True, slots=True)
class Expiry:
    """The end of a contract's term. `next_supplier` holds the supply's next contract, if one is seen."""

    ends_on: date
    supplier: str
    supplier_name: str
    supply: str
    name: str | None
    point: str
    contract: str
    contracted_mw: Decimal
    renews: bool
    next_supplier: str | None


def expiries(data: MarketData, first: str, last: str) -> list[Expiry]:
    """The contracts that end in those months: the soonest first and, on one day, the largest first."""
    require_order(first, last)
    ending = (
        _expiry(data, agreement, ends)
        for agreement, ends in _ending(data.timeline, Days(first_day(first), last_day(last)), clock.today())
        if data.supplier in (None, agreement.latest.supplier)
    )
    return sorted(
        filter(None, ending),
        key=lambda e: (e.ends_on, -e.contracted_mw, e.supplier, e.supply, e.point, e.contract),
    )


@lru_cache(maxsize=2)
def _ending(timeline: Timeline, days: Days, today: date) -> list[tuple[Agreement, list[date]]]:
    """The agreements whose current term ends on those days, or else an earlier or a later one does."""
    return [
        (agreement, ends)
        for supply in timeline.contracted_supplies
        for agreement in timeline.agreements(supply)
        if agreement.terms
        and (ends := [end for end in map(agreement.end_of_term_on, (today, days.first)) if end in days])
    ]


def _expiry(data: MarketData, agreement: Agreement, ends: list[date]) -> Expiry | None:
    ends_on = next((end for end in ends if not _has_lapsed(data, agreement, end)), None)
    if ends_on is None:
        return None
    contract = next(term.contract for term in reversed(agreement.terms) if term.days.first <= ends_on)
    supplier, supply, timeline = contract.supplier, contract.supply, data.timeline
    successor = timeline.successor(agreement, ends_on, data.supplier)
    return Expiry(
        ends_on=ends_on,
        supplier=supplier,
        supplier_name=data.supplier_name(supplier),
        supply=supply,
        name=data.supply_name(supplier, supply),
        point=contract.point,
        contract=contract.reference,
        contracted_mw=contract.contracted_mw,
        renews=renews(contract, data.catalogs) and ends_on < timeline.days_in_charge(supplier, supply).last,
        next_supplier=successor.latest.supplier if successor else None,
    )


def _has_lapsed(data: MarketData, agreement: Agreement, day: date) -> bool:
    """Whether the supplier had, by that day of a renewal, stopped filing the supply for good."""
    row = agreement.latest
    served_until = max(
        months.containing(agreement.ends_on), data.last_invoiced.get((row.supplier, row.supply), 0)
    )
    later = range(served_until + 1, months.containing(day) + 1)
    return not data.filed_months.get(row.supplier, set()).isdisjoint(later)
