"""Submissions: the files that a supplier sent, their processing state and their result."""

from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, Index, UniqueConstraint, func, select
from sqlalchemy.orm import Mapped, Session, joinedload, mapped_column, relationship, undefer

from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.store.accounts import Account
from sicli.store.base import Base, Json, new_id
from sicli.store.blobs import Blob
from sicli.store.certificates import Certificate
from sicli.store.reservations import Series


class Status(StrEnum):
    QUEUED = "queued"
    VALIDATING = "validating"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    FAILED = "failed"


UNFINISHED = (Status.QUEUED, Status.VALIDATING)


class Kind(StrEnum):
    TABLES = "tables"
    NIL = "nil"
    WITHDRAWAL = "withdrawal"


class SubmissionFile(Base):
    """A file of a submission, as it was uploaded."""

    __tablename__ = "submission_files"

    submission_seq: Mapped[int] = mapped_column(ForeignKey("submissions.seq"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    blob_id: Mapped[str] = mapped_column(ForeignKey("blobs.id"), index=True)

    blob: Mapped[Blob] = relationship(lazy="joined")


class FindingCount(Base):
    """The report's findings without their examples, to filter and count by."""

    __tablename__ = "finding_counts"

    id: Mapped[int] = mapped_column(primary_key=True)
    submission_seq: Mapped[int] = mapped_column(ForeignKey("submissions.seq"), index=True)
    rule: Mapped[str] = mapped_column(index=True)
    severity: Mapped[str]
    table_number: Mapped[int | None]
    count: Mapped[int]


class RejectedRows(Base):
    """A rejection's rows in one table. `total` also counts those whose key could not be read."""

    __tablename__ = "rejected_rows"

    submission_seq: Mapped[int] = mapped_column(ForeignKey("submissions.seq"), primary_key=True)
    table_number: Mapped[int] = mapped_column(primary_key=True)
    period: Mapped[str]
    total: Mapped[int]
    unaccepted: Mapped[int]
    keys: Mapped[list[str]] = mapped_column(deferred=True)


class Waiver(Base):
    """An analyst's decision to let a submission through despite a rule."""

    __tablename__ = "waivers"

    submission_seq: Mapped[int] = mapped_column(ForeignKey("submissions.seq"), primary_key=True)
    rule: Mapped[str] = mapped_column(primary_key=True)
    reason: Mapped[str]
    analyst: Mapped[str]
    granted_at: Mapped[datetime] = mapped_column(default=clock.now)


class Fix(Base):
    """What a submission changed in the files of the `previous` one: `edits`, `removed` and `added`."""

    __tablename__ = "fixes"

    submission_seq: Mapped[int] = mapped_column(ForeignKey("submissions.seq"), primary_key=True)
    previous_seq: Mapped[int] = mapped_column(ForeignKey("submissions.seq"))
    changes: Mapped[Json]

    submission: Mapped["Submission"] = relationship(foreign_keys=submission_seq, back_populates="fix")
    previous: Mapped["Submission"] = relationship(foreign_keys=previous_seq)


class Submission(Base):
    """One upload, nil return or withdrawal. `seq` is its order of receipt; `id` is its public name."""

    __tablename__ = "submissions"
    __table_args__ = (
        UniqueConstraint("supplier", "idempotency_key"),
        Index(None, "supplier", "period"),
        Index(None, "status", "supplier"),
    )

    seq: Mapped[int] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(unique=True, default=new_id)
    supplier: Mapped[str]
    account_id: Mapped[str] = mapped_column(ForeignKey("accounts.id"))
    received_at: Mapped[datetime]
    idempotency_key: Mapped[str | None]
    fingerprint: Mapped[str]

    # What was asked.
    kind: Mapped[Kind]
    requested_period: Mapped[str | None]
    dry_run: Mapped[bool]
    replace: Mapped[bool]
    effective_on: Mapped[date | None]

    # The work on it.
    status: Mapped[Status] = mapped_column(default=Status.QUEUED)
    progress: Mapped[int] = mapped_column(default=0)
    attempts: Mapped[int] = mapped_column(default=0)
    lease_token: Mapped[str | None]
    lease_expires_at: Mapped[datetime | None]

    # How it ended.
    finished_at: Mapped[datetime | None]
    period: Mapped[str | None]
    table_digits: Mapped[str] = mapped_column(default="")
    late: Mapped[bool | None]
    failure: Mapped[str | None]
    findings_blob_id: Mapped[str | None] = mapped_column(ForeignKey("blobs.id"), index=True)

    # Last, because SQLite reads through a large value to reach the columns after it.
    changes: Mapped[Json | None]
    withdrawal: Mapped[Json | None] = mapped_column(deferred=True)
    report: Mapped[Json | None] = mapped_column(deferred=True)

    account: Mapped[Account] = relationship()
    files: Mapped[list[SubmissionFile]] = relationship(order_by=SubmissionFile.position)
    finding_counts: Mapped[list[FindingCount]] = relationship(
        order_by=FindingCount.id, cascade="all, delete-orphan"
    )
    rejected_rows: Mapped[list[RejectedRows]] = relationship(
        order_by=RejectedRows.table_number, cascade="all, delete-orphan"
    )
    waivers: Mapped[list[Waiver]] = relationship(order_by=Waiver.rule)
    fix: Mapped[Fix | None] = relationship(foreign_keys=Fix.submission_seq, back_populates="submission")
    certificate: Mapped[Certificate | None] = relationship()
    findings_blob: Mapped[Blob | None] = relationship()

    @property
    def tables(self) -> list[int]:
        return [int(digit) for digit in self.table_digits]

    @property
    def finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def table_changes(self) -> list[Json]:
        return self.changes["tables"] if self.changes else []

    @property
    def is_partly_accepted(self) -> bool:
        """Whether later submissions put in force some of the rows of this rejection."""
        return any(rows.unaccepted < rows.total for rows in self.rejected_rows)

    def requeue(self) -> None:
        self.status, self.progress = Status.QUEUED, 0
        self.lease_token = self.lease_expires_at = None

    def start_over(self) -> None:
        self.requeue()
        self.attempts = 0
        self.finished_at = self.failure = self.report = self.findings_blob_id = None
        self.finding_counts, self.rejected_rows = [], []

    def file(self, position: int) -> SubmissionFile:
        if not 1 <= position <= len(self.files):
            raise NotFoundError("El envío no tiene ese archivo.")
        return self.files[position - 1]


TOOK_EFFECT = (Submission.status == Status.ACCEPTED) & ~Submission.dry_run
ARRIVALS = Series("submissions", select(func.max(Submission.seq)))


def get(session: Session, viewer: Account, submission_id: str, *, whole: bool = False) -> Submission:
    """`whole` brings the report and the certificate's code in the same query."""
    query = select(Submission).where(Submission.id == submission_id)
    if whole:
        query = query.options(
            undefer(Submission.report), undefer(Submission.withdrawal), joinedload(Submission.certificate)
        )
    submission = session.scalar(query)
    if submission is None or not viewer.sees(submission.supplier):
        raise NotFoundError("No se encontró ese envío.")
    return submission


def by_idempotency_key(session: Session, supplier: str, key: str) -> Submission | None:
    return session.scalar(select(Submission).filter_by(supplier=supplier, idempotency_key=key))


def previous(session: Session, submission: Submission) -> Submission | None:
    query = select(Submission).filter_by(supplier=submission.supplier).where(Submission.seq < submission.seq)
    return session.scalar(query.order_by(Submission.seq.desc()).limit(1))


def unfinished_filings(session: Session, supplier: str) -> list[Submission]:
    query = select(Submission).filter_by(supplier=supplier, dry_run=False)
    return list(session.scalars(query.where(Submission.status.in_(UNFINISHED)).order_by(Submission.seq)))


def accepted_for(session: Session, supplier: str, period: str) -> list[Submission]:
    query = select(Submission).filter_by(supplier=supplier, period=period).where(TOOK_EFFECT)
    return list(session.scalars(query.order_by(Submission.seq)))
