"""Queries on which months each supplier has filed. None reads the cells of a row."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session

from sicli.store.submissions import TOOK_EFFECT, UNFINISHED, Kind, Status, Submission
from sicli.store.versions import ACCEPTED, IN_FORCE, MONTHLY_TABLES, Version, in_table
from validators.model.layouts import CONTRACTS, SUPPLIES


class Arrival(NamedTuple):
    """One accepted version of a curve or an invoice."""

    supplier: str
    table: int
    period: str
    supply: str | None
    point: str | None
    in_force: bool
    received_at: datetime


class Attempt(NamedTuple):
    """A submission of a month's tables or of a nil return, other than a dry run."""

    supplier: str
    period: str | None
    id: str
    kind: Kind
    status: Status
    received_at: datetime
    late: bool | None


class Acceptances(NamedTuple):
    """How many submissions of one supplier, month and set of tables took effect."""

    supplier: str
    period: str | None
    table_digits: str
    number: int

    @property
    def may_change_registers(self) -> bool:
        return not self.period or self._has_any((SUPPLIES.number, CONTRACTS.number))

    @property
    def may_change_months(self) -> bool:
        """A nil return names no table, and empties its month."""
        return not self.table_digits or self._has_any(MONTHLY_TABLES)

    def _has_any(self, tables: Collection[int]) -> bool:
        return any(str(table) in self.table_digits for table in tables)


_FILES_A_MONTH = (
    ~Submission.dry_run
    & (Submission.kind != Kind.WITHDRAWAL)
    & Submission.period.is_not(None)
    & or_(Submission.table_digits == "", *(Submission.table_digits.contains(str(n)) for n in MONTHLY_TABLES))
)


def invoiced(session: Session, supplier: str | None = None) -> Sequence[str]:
    """The months that have invoices in force, newest first."""
    query = select(Version.period).where(Version.table_number == 5, IN_FORCE).distinct()
    query = query.where(Version.supplier == supplier) if supplier else query
    return session.scalars(query.order_by(Version.period.desc())).all()


def attempted(session: Session, supplier: str | None = None) -> list[str]:
    """The months that someone has tried to file, newest first."""
    query = select(Submission.period).where(_FILES_A_MONTH).distinct()
    query = query.where(Submission.supplier == supplier) if supplier else query
    return sorted(filter(None, session.scalars(query)), reverse=True)


def first_filed(session: Session) -> str | None:
    """The month of the first tables or nil return that the portal accepted for a month."""
    query = select(Submission.period).where(_FILES_A_MONTH, TOOK_EFFECT)
    return session.scalar(query.order_by(Submission.seq).limit(1))


def first_receipt(session: Session) -> datetime | None:
    """When the first submission that took effect was received."""
    return session.scalar(select(Submission.received_at).where(TOOK_EFFECT).order_by(Submission.seq).limit(1))


def suppliers_in_process(session: Session) -> set[str]:
    """The suppliers with a submission that is queued or being validated."""
    return set(session.scalars(select(Submission.supplier).where(Submission.status.in_(UNFINISHED))))


def filers(session: Session, table: int, period: str) -> Sequence[str]:
    query = select(Version.supplier).where(in_table(table, period, None), IN_FORCE)
    return session.scalars(query.distinct()).all()


def supplies(session: Session, period: str, supplier: str) -> set[str]:
    """The supplies with a curve or an invoice in force."""
    query = select(Version.supply).filter_by(period=period, supplier=supplier)
    return set(filter(None, session.scalars(query.where(Version.table_number.in_(MONTHLY_TABLES), IN_FORCE))))


def metered_supplies(session: Session, period: str, supplier: str | None) -> set[tuple[str, str]]:
    """The supplier and the supply of each curve in force."""
    query = select(Version.supplier, Version.supply).where(in_table(4, period, supplier), IN_FORCE)
    return {(filer, str(supply)) for filer, supply in session.execute(query)}


def arrivals(session: Session, suppliers: Collection[str], periods: Collection[str]) -> list[Arrival]:
    query = (
        select(
            Version.supplier,
            Version.table_number,
            Version.period,
            Version.supply,
            Version.point,
            IN_FORCE,
            Submission.received_at,
        )
        .join(Submission, Submission.seq == Version.submission_seq)
        .where(Version.table_number.in_(MONTHLY_TABLES), Version.period.in_(periods))
        .where(Version.supplier.in_(suppliers), ACCEPTED)
    )
    return [Arrival(*row) for row in session.execute(query)]


def attempts(session: Session, periods: Collection[str]) -> list[Attempt]:
    """The submissions for these months, in the order of receipt."""
    query = select(
        Submission.supplier,
        Submission.period,
        Submission.id,
        Submission.kind,
        Submission.status,
        Submission.received_at,
        Submission.late,
    ).where(_FILES_A_MONTH, Submission.period.in_(periods))
    return [Attempt(*row) for row in session.execute(query.order_by(Submission.seq))]


def submitters(session: Session) -> set[str]:
    """The suppliers that have sent any submission, even a dry run or one that was rejected."""
    return set(session.scalars(select(Submission.supplier).distinct()))


def acceptances(session: Session) -> list[Acceptances]:
    shape = (Submission.supplier, Submission.period, Submission.table_digits)
    query = select(*shape, func.count()).where(TOOK_EFFECT).group_by(*shape)
    return [Acceptances(*row) for row in session.execute(query)]
