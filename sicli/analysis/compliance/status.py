"""The compliance status of one supplier in one month."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from sicli.analysis.compliance.obligations import SupplyDue
from sicli.common import clock
from sicli.filing import deadlines
from sicli.store.months import Attempt
from sicli.store.submissions import Kind, Status


class ComplianceStatus(StrEnum):
    ON_TIME = "on_time"
    LATE = "late"
    PARTIAL = "partial"
    REJECTED = "rejected"
    MISSING = "missing"
    IN_PROCESS = "in_process"  # it waits for the portal, and not for the supplier
    NOT_DUE = "not_due"
    NOT_REQUIRED = "not_required"  # outside the supplier's dates, or before obligations start


SETTLED = (ComplianceStatus.ON_TIME, ComplianceStatus.LATE, ComplianceStatus.NOT_REQUIRED)


@dataclass(frozen=True, slots=True)
class SupplyCounts:
    """A month's supplies, counted. `filed` have at least one table in force; `missing` lack at least one."""

    expected: int
    filed: int
    missing: int
    late: int
    contracted: int

    @classmethod
    def of(cls, supplies: Sequence[SupplyDue]) -> "SupplyCounts":
        return cls(
            expected=len(supplies),
            filed=sum(any(table.received_at for table in due.tables) for due in supplies),
            missing=sum(due.missing for due in supplies),
            late=sum(due.late for due in supplies),
            contracted=sum(due.has_contract for due in supplies),
        )


@dataclass(frozen=True, slots=True)
class MonthCompliance:
    """One supplier's status in one month.

    After a `nil` return, `supplies` counts those that Tables 2 and 3 still show for the month.
    `certified_otherwise` says that a certificate judged the deadline by another calendar than today's.
    """

    supplier: str
    period: str
    status: ComplianceStatus
    nil: bool
    due_on: date
    supplies: SupplyCounts
    last_submission: str | None
    required: bool
    certified_otherwise: bool

    @property
    def settled(self) -> bool:
        return self.status in SETTLED

    @property
    def doubtful(self) -> bool:
        """The supplier filed a nil return, although a contract of its Table 3 covers the month."""
        return self.nil and self.supplies.contracted > 0

    @property
    def owed(self) -> bool:
        """The supplier has yet to file some of the month, whether or not its deadline has passed."""
        return self.required and not self.settled and self.status is not ComplianceStatus.IN_PROCESS

    @property
    def days_overdue(self) -> int:
        return max(0, (clock.today() - self.due_on).days) if self.owed else 0


def count_statuses(filings: Iterable[MonthCompliance]) -> dict[ComplianceStatus, int]:
    """How many filings have each status. A doubtful nil return counts for none."""
    counts = Counter(filing.status for filing in filings if not filing.doubtful)
    return {status: counts[status] for status in ComplianceStatus if counts[status]}


def assess_month(
    supplier: str,
    period: str,
    counts: SupplyCounts,
    attempts: Sequence[Attempt],
    due_on: date,
    today: date,
    *,
    required: bool,
) -> MonthCompliance:
    accepted = [attempt for attempt in attempts if attempt.status is Status.ACCEPTED]
    nil = bool(not counts.filed and accepted and accepted[-1].kind is Kind.NIL)
    last = attempts[-1] if attempts else None
    if nil:
        status = (
            ComplianceStatus.LATE
            if deadlines.missed(due_on, accepted[0].received_at)
            else ComplianceStatus.ON_TIME
        )
    elif counts.filed and not counts.missing:
        status = ComplianceStatus.LATE if counts.late else ComplianceStatus.ON_TIME
    elif counts.filed:
        status = ComplianceStatus.PARTIAL
    elif last and last.status not in (Status.ACCEPTED, Status.REJECTED):
        status = ComplianceStatus.IN_PROCESS
    elif not required:
        status = ComplianceStatus.NOT_REQUIRED
    elif last and last.status is Status.REJECTED:
        status = ComplianceStatus.REJECTED
    else:
        status = ComplianceStatus.MISSING if today > due_on else ComplianceStatus.NOT_DUE
    is_late = status is ComplianceStatus.LATE or counts.late > 0
    differs = _certified_otherwise(accepted, period, due_on, is_late=is_late)
    return MonthCompliance(
        supplier, period, status, nil, due_on, counts, last.id if last else None, required, differs
    )


def _certified_otherwise(accepted: Sequence[Attempt], period: str, due_on: date, *, is_late: bool) -> bool:
    """Whether a late month has no late certificate, or a late certificate is of a day that is now in time."""
    certified_late = [clock.lima_date(attempt.received_at) for attempt in accepted if attempt.late]
    if is_late and not certified_late:
        return bool(accepted)
    return any(deadlines.unmoved_for_month(period) < day <= due_on for day in certified_late)
