"""The deadlines of clause 1.2. A deadline lasts to the end of its day in Lima."""

from datetime import date, datetime, timedelta

from catalogs import formats
from catalogs.periods import last_day
from sicli.common import clock
from sicli.common.errors import InputError
from sicli.store.documents import DocumentKind
from sicli.store.submissions import Submission
from sicli.store.versions import MONTHLY_TABLES

_TERM = timedelta(days=20)
_CONTRACT_COPY_TERM = timedelta(days=15)


def for_month(period: str) -> date:
    """The deadline of a month's Tables 4 and 5, or of its nil return."""
    return last_day(period) + _TERM


def for_change(effective_on: date) -> date:
    """The deadline for reporting a change to Tables 1 to 3."""
    return _after(effective_on, _TERM)


def for_document(kind: DocumentKind, effective_on: date) -> date:
    """A document's deadline, which runs from the contract's signing or from the diagram's change."""
    return _after(effective_on, _CONTRACT_COPY_TERM if kind is DocumentKind.CONTRACT else _TERM)


def check_effective_on(effective_on: date, received_at: datetime) -> None:
    """Refuses a date of change far ahead, which would put any filing within its deadline."""
    today = clock.lima_date(received_at)
    if (effective_on.year - 1, effective_on.month, effective_on.day) > (today.year, today.month, today.day):
        raise InputError(
            f"La fecha indicada (effective_on), {formats.day(effective_on)}, es de dentro de más de un año. "
            "Revise el año."
        )


def missed(due_on: date, received_at: datetime) -> bool:
    return clock.lima_date(received_at) > due_on


def is_correction(submission: Submission) -> bool:
    """Whether the submission came after the deadline, but is not late because its month was on file."""
    if submission.late is not False or not submission.period:
        return False
    monthly = not set(submission.tables).isdisjoint(MONTHLY_TABLES)
    return monthly and missed(for_month(submission.period), submission.received_at)


def _after(day: date, term: timedelta) -> date:
    return min(day, date.max - term) + term
