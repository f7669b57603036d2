"""The compliance grid: every supplier's status in each month."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import product

from sqlalchemy.orm import Session

from catalogs.periods import first_day, is_period, last_day, period_of, shift
from catalogs.snapshot import Catalogs
from sicli.analysis import cache
from sicli.analysis.cache import Cached
from sicli.analysis.cache_keys import CacheKey, Inputs
from sicli.analysis.compliance.obligations import Obligations, SupplyDue
from sicli.analysis.compliance.status import MonthCompliance, SupplyCounts, assess_month
from sicli.common import clock
from sicli.common.errors import InputError, NotFoundError
from sicli.filing import deadlines
from sicli.portal import Portal
from sicli.store import catalogs, months
from sicli.store.accounts import Account
from sicli.store.database import Database
from sicli.store.months import Attempt
from sicli.store.summaries import Place, Subject
from validators.model.timeline import lineage

USUAL_MONTHS = 12
MOST_MONTHS = 36

_Cell = tuple[str, str]  # supplier and period


@dataclass(frozen=True, slots=True)
class SupplierRow:
    """One supplier's row of the grid."""

    supplier: str
    name: str | None
    months: Sequence[MonthCompliance]


@dataclass(frozen=True, slots=True)
class SupplierMonth:
    """One cell of the grid, with the detail of each supply."""

    name: str | None
    compliance: MonthCompliance
    supplies: Sequence[SupplyDue]


def span(session: Session, first: str | None, last: str | None, supplier: str | None = None) -> list[str]:
    """The months to show. Without `first`, up to a year, starting at its first month with a submission."""
    if last is None:
        closed = clock.last_closed_period()
        last = max(first, min(closed, shift(first, USUAL_MONTHS - 1))) if first else closed
    if first is None:
        year = (each for each in months.attempted(session, supplier) if shift(last, -USUAL_MONTHS) < each)
        first = min([last, *year])
    if not first <= last < shift(first, MOST_MONTHS):
        raise InputError(f"Elija hasta {MOST_MONTHS} meses, con el inicial igual o anterior al final.")
    periods = (shift(first, count) for count in range(MOST_MONTHS))
    return [period for period in periods if period <= last and is_period(period)]


def grid(
    portal: Portal, session: Session, periods: Sequence[str], supplier: str | None = None
) -> list[SupplierRow]:
    known, submitters = catalogs.current(session), months.submitters(session)
    only_in_history = {entry.code for entry in known.suppliers if entry.from_history} - submitters
    codes = [supplier] if supplier else [c for c in supplier_codes(session) if c not in only_in_history]
    counts = _cached_counts(portal.db, session, codes, periods)
    attempts: defaultdict[_Cell, list[Attempt]] = defaultdict(list)
    for attempt in months.attempts(session, periods):
        attempts[attempt.supplier, str(attempt.period)].append(attempt)
    today, start = clock.today(), first_required_period(portal, session)
    due_on = {period: deadlines.for_month(period, known) for period in periods}

    def compliance(code: str, period: str) -> MonthCompliance:
        cell = code, period
        required = period >= start and _is_listed(known, *cell) and code not in only_in_history
        return assess_month(*cell, counts[cell], attempts[cell], due_on[period], today, required=required)

    return [
        SupplierRow(code, supplier_name(known, code), [compliance(code, p) for p in periods])
        for code in codes
    ]


def supplier_month(portal: Portal, session: Session, supplier: str, period: str) -> SupplierMonth:
    (row,) = grid(portal, session, [period], supplier)
    supplies = Obligations(session, supplier, [period]).of(period)
    return SupplierMonth(row.name, row.months[0], supplies)


def first_required_period(portal: Portal, session: Session) -> str:
    """The month at which obligations start: the operator's setting, or else the first month filed.

    A month that was still open to filing when the portal came into use is required in any case.
    """
    if portal.settings.first_period:
        return portal.settings.first_period
    in_use_since = months.first_receipt(session) or clock.now()
    closed = shift(period_of(clock.lima_date(in_use_since)), -1)
    due_on = deadlines.for_month(closed, catalogs.current(session))
    open_then = shift(closed, 1) if deadlines.missed(due_on, in_use_since) else closed
    return min(open_then, months.first_filed(session) or open_then)


def resolve_supplier(session: Session, viewer: Account, requested: str | None) -> str | None:
    """The supplier whose data the viewer gets. An unknown code is refused, not shown as a non-filer."""
    supplier = viewer.scope(requested)
    if supplier is None or supplier == viewer.supplier or supplier in supplier_codes(session):
        return supplier
    raise NotFoundError("No se encontró esa empresa suministradora.")


def supplier_codes(session: Session) -> list[str]:
    """The suppliers in the catalog, and any other that has submitted something."""
    listed = {entry.code for entry in catalogs.current(session).suppliers}
    return sorted(listed | months.submitters(session))


def supplier_name(known: Catalogs, supplier: str) -> str | None:
    entry = known.suppliers.latest(supplier)
    return entry.name if entry else None


def _is_listed(known: Catalogs, supplier: str, period: str) -> bool:
    """Whether the catalog lists the supplier in that month. One that it never lists owes every month."""
    during = known.suppliers.during(supplier, first_day(period), last_day(period))
    return bool(during) or not known.suppliers.latest(supplier)


def _cached_counts(
    db: Database, session: Session, suppliers: Sequence[str], periods: Sequence[str]
) -> dict[_Cell, SupplyCounts]:
    """The supply counts of each cell. A filing outdates only the cells of its supplier and its successors."""
    known = catalogs.current(session)

    @lru_cache(maxsize=1)  # a supplier's cells come one after another
    def obligations(session: Session, supplier: str) -> Obligations:
        return Obligations(session, supplier, periods)

    def key(supplier: str, now: Inputs) -> CacheKey:
        filings = sum(now.filings_by_supplier[code] for code in lineage(known, supplier))
        return CacheKey(filings, now.history, now.catalogs)

    def counts(supplier: str, period: str) -> Cached[SupplyCounts]:
        return Cached(
            db,
            Place(Subject.COMPLIANCE, period, supplier),
            SupplyCounts,
            key=partial(key, supplier),
            build=lambda session: SupplyCounts.of(obligations(session, supplier).of(period)),
        )

    cells = list(product(suppliers, periods))
    entries = cache.read(Inputs(session), [counts(*cell) for cell in cells])
    return {cell: entry.value for cell, entry in zip(cells, entries, strict=True)}
