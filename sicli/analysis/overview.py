"""The data of the home pages, for suppliers and for staff."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy.orm import Session

from catalogs.periods import shift
from catalogs.snapshot import Catalogs
from sicli.analysis import cache
from sicli.analysis.cache import Entry
from sicli.analysis.charges.in_force import MonthCharges, last_invoiced
from sicli.analysis.charges.month_summary import MonthSummary
from sicli.analysis.compliance import grid
from sicli.analysis.compliance.grid import SupplierMonth
from sicli.analysis.compliance.status import ComplianceStatus, MonthCompliance, count_statuses
from sicli.charges.proposals.survey import Survey
from sicli.common import clock
from sicli.documents import missing
from sicli.filing import deadlines
from sicli.portal import Portal
from sicli.store import cases, catalogs, health, months, reminders, submission_search, supplies, supply_codes
from sicli.store.accounts import has_suppliers
from sicli.store.cases import Case, CaseStatus
from sicli.store.health import Health
from sicli.store.paging import Page, Window
from sicli.store.reminders import Reminder
from sicli.store.submission_search import Search
from sicli.store.submissions import Submission
from sicli.store.supply_codes import RequestStatus

_FEW = Window(page_size=5)


@dataclass(frozen=True)
class SupplierOverview:
    """A supplier's home. `month` is the last closed month; `earlier`, the rest of the year, newest first.

    `differing_charges` counts the wrong charges of `charges_period`, the last month with invoices.
    """

    month: SupplierMonth
    days_left: int
    next_due_on: date
    earlier: Sequence[MonthCompliance]
    missing_registers: Sequence[int]
    open_cases: Page[Case]
    overdue_documents: int
    charges_period: str | None
    differing_charges: int | None
    reminders: Sequence[Reminder]
    submissions: Page[Submission]

    @property
    def next_period(self) -> str:
        return shift(self.month.compliance.period, 1)


@dataclass(frozen=True)
class NamedFiling:
    """One supplier's status in a month, with the supplier's name."""

    name: str | None
    filing: MonthCompliance


@dataclass(frozen=True)
class MonthProgress:
    """Every supplier's status in one month."""

    period: str
    due_on: date
    rows: Sequence[NamedFiling]

    @property
    def statuses(self) -> Mapping[ComplianceStatus, int]:
        return count_statuses(row.filing for row in self.rows)

    @property
    def doubtful(self) -> int:
        """How many nil returns are doubtful. They count for no status."""
        return sum(row.filing.doubtful for row in self.rows)

    @property
    def pending(self) -> list[NamedFiling]:
        """The suppliers that are behind or filed a doubtful nil return, by how many supplies they lack."""
        behind = [row for row in self.rows if not row.filing.settled or row.filing.doubtful]
        return sorted(behind, key=lambda row: -row.filing.supplies.missing)


@dataclass(frozen=True)
class StaffOverview:
    """The staff's home. `charges` and `rates`, of `charges_period`, are None until they are computed."""

    missing_catalogs: Sequence[str]
    has_supplier_accounts: bool
    has_filings: bool
    has_any_rates: bool
    months: Sequence[MonthProgress]
    to_review: Page[Submission]
    answered_cases: int
    overdue_cases: int
    code_requests: int
    charges_period: str | None
    charges: Entry[MonthSummary] | None
    rates: Survey | None
    health: Health

    @property
    def has_every_rate(self) -> bool:
        """Only invoices tell which rates are needed."""
        return self.rates is not None and self.rates.is_complete


def for_supplier(portal: Portal, session: Session, supplier: str) -> SupplierOverview:
    invoiced = last_invoiced(portal, supplier)
    differing = _differing_charges(MonthCharges(portal, invoiced, supplier)) if invoiced else None
    *earlier, period = grid.span(session, None, None, supplier)
    month = grid.supplier_month(portal, session, supplier, period)
    (row,) = grid.grid(portal, session, earlier[::-1], supplier)
    return SupplierOverview(
        month=month,
        days_left=(month.compliance.due_on - clock.today()).days,
        next_due_on=deadlines.for_month(shift(period, 1), catalogs.current(session)),
        earlier=row.months,
        missing_registers=supplies.registers_lacking(session, supplier),
        open_cases=cases.by_urgency(session, cases.Search(supplier, status=CaseStatus.OPEN), _FEW),
        overdue_documents=sum(document.overdue for document in missing.listed(session, supplier=supplier)),
        charges_period=invoiced,
        differing_charges=differing,
        reminders=_unheeded_reminders(portal, session, supplier),
        submissions=submission_search.listed(session, Search(supplier=supplier), _FEW),
    )


def for_staff(portal: Portal, session: Session) -> StaffOverview:
    invoiced = last_invoiced(portal)
    month = MonthCharges(portal, invoiced) if invoiced else None
    rates = month.without_waiting(month.rates) if month else None
    known = catalogs.current(session)
    needed = {"empresas": known.suppliers, "barras": known.bars, "suministros": known.supplies}
    return StaffOverview(
        missing_catalogs=[name for name, entries in needed.items() if not entries],
        has_any_rates=bool(known.main_tolls or known.adopted_rates),
        has_supplier_accounts=has_suppliers(session),
        has_filings=bool(months.submitters(session)),
        months=_progress(portal, session, known),
        to_review=submission_search.listed(session, Search(pending_review=True), _FEW),
        answered_cases=cases.listed(session, cases.Search(status=CaseStatus.ANSWERED), _FEW).total,
        overdue_cases=cases.listed(session, cases.Search(overdue=True), _FEW).total,
        code_requests=supply_codes.listed(session, _FEW, supplier=None, status=RequestStatus.PENDING).total,
        charges_period=invoiced,
        charges=_stored_charges(month) if month else None,
        rates=rates.value if rates else None,
        health=health.measure(session),
    )


def _stored_charges(month: MonthCharges) -> Entry[MonthSummary] | None:
    """The staff's home builds no summary. It shows an older one only where the month's own page would."""
    entry = month.summary.last()
    return entry if entry and (entry.is_current or month.is_slow_to_renew()) else None


def _differing_charges(month: MonthCharges) -> int | None:
    """The home page does not wait behind another recomputation. None if there is no earlier one to show."""
    if cache.is_recomputing():
        entry = month.summary.last()
    else:
        entry = month.without_waiting(month.summary) or month.summary.current()
    return entry.value.totals.firm.count + entry.value.totals.provisional.count if entry else None


def _unheeded_reminders(portal: Portal, session: Session, supplier: str) -> list[Reminder]:
    """The latest reminder of each month that the supplier has still not settled."""
    recent = reminders.listed(session, Window(), supplier=supplier).items
    latest = {reminder.period: reminder for reminder in reversed(recent)}
    (row,) = grid.grid(portal, session, sorted(latest), supplier)
    return [latest[month.period] for month in row.months if month.owed or month.doubtful]


def _progress(portal: Portal, session: Session, known: Catalogs) -> list[MonthProgress]:
    periods = _current_months(known)
    rows = grid.grid(portal, session, periods)
    return [
        MonthProgress(
            period, deadlines.for_month(period, known), [NamedFiling(row.name, row.months[n]) for row in rows]
        )
        for n, period in enumerate(periods)
    ]


def _current_months(known: Catalogs) -> list[str]:
    """The month being filed, if there is one, and the last month whose deadline has passed."""
    closed = clock.last_closed_period()
    return (
        [closed]
        if deadlines.missed(deadlines.for_month(closed, known), clock.now())
        else [closed, shift(closed, -1)]
    )
