"""The data of the home pages, for suppliers and for staff."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy.orm import Session

from catalogs.periods import shift
from sicli.analysis.charges import month_rates
from sicli.analysis.charges.in_force import MonthCharges, recomputing
from sicli.analysis.charges.month_summary import MonthSummary
from sicli.analysis.compliance import grid
from sicli.analysis.compliance.grid import SupplierMonth, SupplierRow
from sicli.analysis.compliance.status import ComplianceStatus, MonthCompliance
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

    `differing_charges` counts those over or under in `charges_period`, the last month with invoices.
    """

    month: SupplierMonth
    days_left: int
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

    @property
    def next_due_on(self) -> date:
        return deadlines.for_month(self.next_period)


@dataclass(frozen=True)
class MonthProgress:
    """Every supplier's status in one month."""

    period: str
    rows: Sequence[SupplierRow]

    @property
    def statuses(self) -> Mapping[ComplianceStatus, int]:
        counts = Counter(row.months[0].status for row in self.rows if not row.months[0].doubtful)
        return {status: counts[status] for status in ComplianceStatus if counts[status]}

    @property
    def doubtful(self) -> int:
        """How many nil returns are doubtful. They count for no status."""
        return sum(row.months[0].doubtful for row in self.rows)

    @property
    def pending(self) -> list[SupplierRow]:
        """The suppliers that are behind or filed a doubtful nil return, by how many supplies they lack."""
        behind = [row for row in self.rows if not row.months[0].settled or row.months[0].doubtful]
        return sorted(behind, key=lambda row: -row.months[0].supplies.missing)


@dataclass(frozen=True)
class StaffOverview:
    """The staff's home. `charges` and `rates`, of `charges_period`, are None until they are computed."""

    has_catalogs: bool
    has_supplier_accounts: bool
    has_filings: bool
    has_any_rates: bool
    months: Sequence[MonthProgress]
    to_review: Page[Submission]
    answered_cases: int
    overdue_cases: int
    code_requests: int
    charges_period: str | None
    charges: MonthSummary | None
    charges_are_current: bool
    rates: Survey | None
    health: Health

    @property
    def has_every_rate(self) -> bool:
        """Only invoices tell which rates are needed."""
        return self.rates is not None and self.rates.is_complete


def for_supplier(portal: Portal, session: Session, supplier: str) -> SupplierOverview:
    invoiced = next(iter(months.invoiced(session, supplier)), None)
    differing = _differing_charges(MonthCharges(portal, session, invoiced, supplier)) if invoiced else None
    *earlier, period = grid.span(session, None, None, supplier)
    month = grid.supplier_month(portal, session, supplier, period)
    (row,) = grid.grid(portal, session, earlier[::-1], supplier)
    return SupplierOverview(
        month=month,
        days_left=(month.compliance.due_on - clock.today()).days,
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
    invoiced = next(iter(months.invoiced(session)), None)
    month = MonthCharges(portal, session, invoiced) if invoiced else None
    rates, known = month_rates.without_waiting(month) if month else None, catalogs.current(session)
    current = month.summary_at_hand() if month else None
    return StaffOverview(
        has_catalogs=bool(known.suppliers),
        has_any_rates=bool(known.main_tolls or known.adopted_rates),
        has_supplier_accounts=has_suppliers(session),
        has_filings=bool(months.acceptances(session)),
        months=_progress(portal, session),
        to_review=submission_search.listed(session, Search(pending_review=True), _FEW),
        answered_cases=cases.listed(session, cases.Search(status=CaseStatus.ANSWERED), _FEW).total,
        overdue_cases=cases.listed(session, cases.Search(overdue=True), _FEW).total,
        code_requests=supply_codes.listed(session, _FEW, supplier=None, status=RequestStatus.PENDING).total,
        charges_period=invoiced,
        charges=current or (month.older_summary_for_a_page() if month else None),
        charges_are_current=current is not None,
        rates=rates,
        health=health.measure(session),
    )


def _differing_charges(month: MonthCharges) -> int | None:
    """The home page does not wait behind another recomputation. None if there is no earlier one to show."""
    summary = month.last_summary() if recomputing.locked() else month.summary_for_a_page()[0]
    return summary.totals.firm.count + summary.totals.provisional.count if summary else None


def _unheeded_reminders(portal: Portal, session: Session, supplier: str) -> list[Reminder]:
    """The latest reminder of each month that the supplier has still not settled."""
    recent = reminders.listed(session, Window(), supplier=supplier).items
    latest = {reminder.period: reminder for reminder in reversed(recent)}
    (row,) = grid.grid(portal, session, sorted(latest), supplier)
    return [latest[month.period] for month in row.months if month.owed or month.doubtful]


def _progress(portal: Portal, session: Session) -> list[MonthProgress]:
    periods = _current_months()
    rows = grid.grid(portal, session, periods)
    return [
        MonthProgress(period, [replace(row, months=[row.months[n]]) for row in rows])
        for n, period in enumerate(periods)
    ]


def _current_months() -> list[str]:
    """The month being filed, if there is one, and the last month whose deadline has passed."""
    closed = clock.last_closed_period()
    return (
        [closed]
        if deadlines.missed(deadlines.for_month(closed), clock.now())
        else [closed, shift(closed, -1)]
    )
