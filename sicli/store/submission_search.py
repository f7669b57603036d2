"""Finding submissions: a supplier's history, and the analysts' review queue."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, ForeignKey, and_, exists, func, or_, select
from sqlalchemy.orm import Mapped, Session, aliased, mapped_column, selectinload

from sicli.store.base import Base, matching
from sicli.store.paging import Page, Window, page_of
from sicli.store.submissions import FindingCount, Fix, Kind, RejectedRows, Status, Submission
from sicli.store.versions import IN_FORCE, MONTHLY_TABLES, Version
from validators.model.layouts import LAYOUTS

_COMMONEST = 10


class Review(Base):
    """An analyst's mark that a submission needs no more attention. It lapses if the submission runs again."""

    __tablename__ = "submission_reviews"

    submission_seq: Mapped[int] = mapped_column(ForeignKey("submissions.seq"), primary_key=True)
    analyst: Mapped[str]
    reviewed_at: Mapped[datetime]


_REVIEWED = (Review.submission_seq == Submission.seq) & (Review.reviewed_at >= Submission.finished_at)


@dataclass(frozen=True, slots=True)
class Search:
    """A filter of submissions.

    `to_review` keeps real filings that were rejected, warned or failed. `pending_review` does too, and
    divides them into the review queue (True) and those that were reviewed, waived or mended (False).
    """

    supplier: str | None = None
    period: str | None = None
    table: int | None = None
    rule: str | None = None
    status: Status | None = None
    dry_run: bool | None = None
    mended: bool | None = None
    to_review: bool = False
    pending_review: bool | None = None

    def conditions(self) -> list[ColumnElement[bool]]:
        wanted = {
            Submission.supplier: self.supplier,
            Submission.period: self.period,
            Submission.status: self.status,
        }
        conditions = matching(wanted)
        if self.table:
            conditions.append(Submission.table_digits.contains(str(self.table)))
        if self.rule:
            conditions.append(Submission.finding_counts.any(rule=self.rule))
        if self.dry_run is not None:
            conditions.append(Submission.dry_run == self.dry_run)
        if self.mended is not None:
            conditions.append(_is_mended() if self.mended else ~_is_mended())
        if self.pending_review is not None:
            conditions.append(~_has_left_the_queue() if self.pending_review else _has_left_the_queue())
        if self.to_review or self.pending_review is not None:
            troubled = Submission.finding_counts.any() | (Submission.status == Status.FAILED)
            conditions.append(troubled & ~Submission.dry_run)
        return conditions


@dataclass(frozen=True, slots=True)
class CommonFault:
    """A rule, with how many submissions and suppliers broke it."""

    rule: str
    submissions: int
    suppliers: int


def listed(session: Session, search: Search, window: Window) -> Page[Submission]:
    query = select(Submission).where(*search.conditions()).order_by(Submission.seq.desc())
    related = (Submission.certificate, Submission.files, Submission.finding_counts, Submission.waivers)
    fixed = selectinload(Submission.fix).joinedload(Fix.previous)
    return page_of(session, query.options(*map(selectinload, related), fixed), window)


def commonest_faults(session: Session, search: Search) -> Sequence[CommonFault]:
    found = select(Submission.seq, Submission.supplier).where(*search.conditions()).subquery()
    submissions = func.count(found.c.seq.distinct())
    query = (
        select(FindingCount.rule, submissions, func.count(found.c.supplier.distinct()))
        .join(found, found.c.seq == FindingCount.submission_seq)
        .group_by(FindingCount.rule)
        .order_by(submissions.desc(), FindingCount.rule)
        .limit(_COMMONEST)
    )
    return [CommonFault(*row) for row in session.execute(query)]


def previous_attempt(session: Session, submission: Submission) -> Submission | None:
    """The supplier's last judged try at the same month and at one of the same tables."""
    earlier = select(Submission).where(
        Submission.supplier == submission.supplier,
        Submission.kind == submission.kind,
        Submission.period.is_not_distinct_from(submission.period),
        Submission.seq < submission.seq,
        Submission.status.in_((Status.ACCEPTED, Status.REJECTED)),
        Submission.table_digits.regexp_match(f"[{submission.table_digits or '1-5'}]|^$"),
    )
    return session.scalar(earlier.order_by(Submission.seq.desc()).limit(1))


def mended_among(session: Session, among: Sequence[Submission]) -> set[int]:
    """The `seq` of each rejection whose tables and rows were all accepted later."""
    chosen = Submission.seq.in_([submission.seq for submission in among])
    return set(session.scalars(select(Submission.seq).where(chosen, _is_mended())))


def review_of(session: Session, submission: Submission) -> Review | None:
    return session.scalar(select(Review).join(Submission, _REVIEWED).where(Submission.seq == submission.seq))


def is_pending_review(session: Session, submission: Submission) -> bool:
    pending = select(Submission.seq).where(*Search(pending_review=True).conditions())
    return session.scalar(pending.where(Submission.seq == submission.seq)) is not None


def _has_left_the_queue() -> ColumnElement[bool]:
    """Warnings count as mended only when none of the submission's rows in their tables is in force."""
    warned_rows = exists().where(
        FindingCount.submission_seq == Submission.seq,
        Version.submission_seq == FindingCount.submission_seq,
        FindingCount.table_number.is_(None) | (Version.table_number == FindingCount.table_number),
        IN_FORCE,
    )
    month_has_data = exists().where(
        Version.table_number.in_(MONTHLY_TABLES),
        Version.period == Submission.period,
        Version.supplier == Submission.supplier,
        IN_FORCE,
    )
    accepted = Submission.status == Status.ACCEPTED
    return or_(
        exists().where(_REVIEWED),
        accepted & Submission.waivers.any(),
        accepted & (Submission.kind == Kind.TABLES) & ~warned_rows,
        accepted & (Submission.kind == Kind.NIL) & month_has_data,
        _is_mended(),
    )


def _is_mended() -> ColumnElement[bool]:
    later = aliased(Submission)
    accepted_later = exists().where(
        later.supplier == Submission.supplier,
        later.seq > Submission.seq,
        later.status == Status.ACCEPTED,
        ~later.dry_run,
        (later.kind == Kind.WITHDRAWAL) == (Submission.kind == Kind.WITHDRAWAL),
    )
    same_month = Submission.period.is_(None) | (later.period == Submission.period)
    conditions = [
        Submission.status == Status.REJECTED,
        ~Submission.rejected_rows.any(RejectedRows.unaccepted > 0),
        (Submission.table_digits != "") | accepted_later.where(same_month),
    ]
    for table in LAYOUTS:
        refiled = accepted_later.where(later.table_digits.contains(str(table)))
        conditions.append(
            ~Submission.table_digits.contains(str(table))
            | (refiled.where(same_month) if table in MONTHLY_TABLES else refiled)
        )
    return and_(*conditions)
