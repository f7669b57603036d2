"""One supplier's record of filing, and whom to write to about it."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy.orm import Session

from catalogs.periods import shift
from sicli.analysis.compliance import grid
from sicli.analysis.compliance.status import ComplianceStatus, MonthCompliance, count_statuses
from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.portal import Portal
from sicli.store import accounts
from sicli.store.accounts import Account


@dataclass(frozen=True, slots=True)
class SupplierRecord:
    """A supplier, the addresses of its active accounts, and the months it had to file, newest first."""

    supplier: str
    name: str | None
    contacts: Sequence[str]
    months: Sequence[MonthCompliance]

    @property
    def pending(self) -> list[MonthCompliance]:
        return [month for month in self.months if month.owed or month.doubtful]

    @property
    def days_overdue(self) -> int:
        """How many days overdue the oldest month that the supplier still owes is."""
        return max((month.days_overdue for month in self.months), default=0)

    @property
    def statuses(self) -> dict[ComplianceStatus, int]:
        return count_statuses(self.months)


def of_supplier(portal: Portal, session: Session, viewer: Account, code: str) -> SupplierRecord:
    """The supplier's record over the last three years at most."""
    supplier = grid.resolve_supplier(session, viewer, code)
    if supplier is None:
        raise NotFoundError("No se encontró esa empresa suministradora.")
    last, start = clock.last_closed_period(), grid.first_required_period(portal, session)
    periods = [period for back in range(grid.MOST_MONTHS) if (period := shift(last, -back)) >= start]
    (row,) = grid.grid(portal, session, periods, supplier)
    required = [month for month in row.months if month.status is not ComplianceStatus.NOT_REQUIRED]
    return SupplierRecord(supplier, row.name, sorted(accounts.emails_of(session, supplier)), required)
