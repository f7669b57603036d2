"""The deadlines of clause 1.2. A deadline lasts to the end of its day in Lima.

A term that ends on a day when the office does not work moves to the next working day (Ley 27444).
"""

from datetime import date, datetime, timedelta

from catalogs import formats
from catalogs.periods import last_day
from catalogs.snapshot import Catalogs
from sicli.common import clock
from sicli.common.business_days import BusinessDays
from sicli.common.errors import InputError
from sicli.store.documents import DocumentKind

TERM = timedelta(days=20)
DOCUMENT_TERMS = {DocumentKind.CONTRACT: timedelta(days=15), DocumentKind.DIAGRAM: TERM}


def for_month(period: str, catalogs: Catalogs) -> date:
    """The deadline of a month's Tables 4 and 5, or of its nil return."""
    return _after(last_day(period), TERM, catalogs)


def unmoved_for_month(period: str) -> date:
    """The day on which a month's term ends, working day or not."""
    return last_day(period) + TERM


def for_change(effective_on: date, catalogs: Catalogs) -> date:
    """The deadline for reporting a change to Tables 1 to 3."""
    return _after(effective_on, TERM, catalogs)


def for_document(kind: DocumentKind, effective_on: date, catalogs: Catalogs) -> date:
    """A document's deadline, which runs from the contract's signing or from the diagram's change."""
    return _after(effective_on, DOCUMENT_TERMS[kind], catalogs)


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


def _after(day: date, term: timedelta, catalogs: Catalogs) -> date:
    working_days = BusinessDays((closed.date, closed.reason) for closed in catalogs.closed_days)
    return working_days.on_or_after(min(day, date.max - term) + term)
