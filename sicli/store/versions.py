"""Every version of every row of the five tables. For Table 4, a whole curve counts as one row.

A worker stages versions, unseen, in short transactions. Acceptance then only changes their state.
A version of published history has no submission, and counts as older than every one.
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum

from sqlalchemy import (
    ColumnElement,
    ForeignKey,
    Index,
    Text,
    case,
    cast,
    delete,
    func,
    select,
    text,
    update,
)
from sqlalchemy.orm import Mapped, Session, aliased, composite, mapped_column

from sicli.store import leases
from sicli.store.base import Base
from sicli.store.database import Database
from sicli.store.history import HistoryFile
from sicli.store.paging import batched
from sicli.store.submissions import Submission
from validators.model.layouts import LAYOUTS, LOAD, Row

MONTHLY_TABLES = (4, 5)
NO_PERIOD = ""
_IDS_PER_STATEMENT = 500


class State(StrEnum):
    STAGED = "staged"
    IN_FORCE = "in_force"
    SUPERSEDED = "superseded"


def padded_row(table: int, cells: Sequence[str]) -> Row:
    """A stored row at its layout's present width. Fields that were added since it was stored are empty."""
    if table == LOAD.number:  # a curve's cells are not the layout's
        return tuple(cells)
    return (*cells, *[""] * (len(LAYOUTS[table].fields) - len(cells)))


class Version(Base):
    """A row as one submission filed it, or as one published file gave it.

    `cells` are its values as they were stored, and `row` has them at the layout's present width: read `row`.
    A curve's cells are its key and a digest. The values of published history may break any rule.
    """

    __tablename__ = "versions"
    __table_args__ = (
        Index(
            "uq_versions_in_force",
            *("table_number", "period", "supplier", "key"),
            unique=True,
            sqlite_where=text("state = 'in_force'"),
            postgresql_where=text("state = 'in_force'"),
        ),
        Index("ix_versions_month", "table_number", "period", "supplier", "supply", "state", "submission_seq"),
        Index(None, "supply", "table_number", "period"),
        Index(None, "submission_seq", "state"),
        Index(
            "ix_versions_staged",
            "lease_token",
            sqlite_where=text("state = 'staged'"),
            postgresql_where=text("state = 'staged'"),
        ),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    supplier: Mapped[str]
    table_number: Mapped[int]
    period: Mapped[str]
    key: Mapped[str]
    supply: Mapped[str | None]
    point: Mapped[str | None]
    state: Mapped[State]
    submission_seq: Mapped[int | None] = mapped_column(ForeignKey("submissions.seq"))
    superseded_by: Mapped[int | None] = mapped_column(ForeignKey("submissions.seq"))
    lease_token: Mapped[str]
    cells: Mapped[list[str]]
    history_file_id: Mapped[int | None] = mapped_column(ForeignKey(HistoryFile.id))
    row: Mapped[Row] = composite(padded_row, "table_number", "cells")

    @property
    def from_history(self) -> bool:
        return self.submission_seq is None


IN_FORCE = Version.state == State.IN_FORCE
ACCEPTED = Version.state != State.STAGED
FILED_HERE = Version.submission_seq.is_not(None)
FROM_HISTORY = Version.submission_seq.is_(None)
FILING_ORDER = (Version.supplier, Version.id)
_STAGED = Version.state == State.STAGED


def in_table(table: int, period: str | None, supplier: str | None) -> ColumnElement[bool]:
    """Selects a table's versions. Tables 1 to 3 ignore `period`, and no `supplier` means every supplier."""
    scope = (Version.table_number == table) & (
        Version.period == (period if table in MONTHLY_TABLES else NO_PERIOD)
    )
    return scope & (Version.supplier == supplier) if supplier else scope


def rows(session: Session, *conditions: ColumnElement[bool]) -> Iterator[Row]:
    query = select(Version.row).where(*conditions).order_by(*FILING_ORDER)
    return iter(session.scalars(query.execution_options(yield_per=5000)))


def ids(session: Session, *conditions: ColumnElement[bool]) -> Sequence[int]:
    return session.scalars(select(Version.id).where(*conditions).order_by(*FILING_ORDER)).all()


def count(session: Session, *conditions: ColumnElement[bool]) -> int:
    return session.scalars(select(func.count(Version.id)).where(*conditions)).one()


def history(session: Session, table: int, period: str, supplier: str) -> Sequence[Version]:
    return session.scalars(select(Version).where(in_table(table, period, supplier), ACCEPTED)).all()


def put_in_force(session: Session, submission: Submission, retired_ids: Iterable[int]) -> None:
    for some in batched(retired_ids, _IDS_PER_STATEMENT):
        retire = update(Version).where(Version.id.in_(some))
        session.execute(retire.values(state=State.SUPERSEDED, superseded_by=submission.seq))
    staged = update(Version).where(Version.submission_seq == submission.seq, _STAGED)
    state = case((Version.superseded_by.is_(None), State.IN_FORCE.value), else_=State.SUPERSEDED.value)
    session.execute(
        staged.where(Version.lease_token == submission.lease_token).values(state=state),
        execution_options={"synchronize_session": False},
    )


def amendments(session: Session, submission: Submission) -> Sequence[Submission]:
    """The later submissions that changed or withdrew any row that this one filed, directly or not."""
    own, successor = aliased(Version), aliased(Version)
    filed_in_its_place = (
        _same_row(successor)
        & (successor.submission_seq == Version.superseded_by)
        & (successor.state != State.STAGED)
    )
    successions = (
        select(Version.superseded_by, Version.table_number, Version.cells, successor.cells)
        .join(own, _same_row(own))
        .outerjoin(successor, filed_in_its_place)
        .where(own.submission_seq == submission.seq, own.state == State.SUPERSEDED)
        .where(Version.state == State.SUPERSEDED, Version.submission_seq >= submission.seq)
        .where(successor.id.is_(None) | (cast(successor.cells, Text) != cast(Version.cells, Text)))
    )
    # Cells that differ as stored may still be the same row, filed again after a field was added.
    amending = {
        seq
        for seq, table, before, after in session.execute(successions)
        if after is None or padded_row(table, before) != padded_row(table, after)
    }
    return session.scalars(
        select(Submission).where(Submission.seq.in_(amending)).order_by(Submission.seq)
    ).all()


def _same_row(other: type[Version]) -> ColumnElement[bool]:
    return (
        (Version.table_number == other.table_number)
        & (Version.period == other.period)
        & (Version.supplier == other.supplier)
        & (Version.key == other.key)
    )


def sweep(db: Database) -> None:
    """Delete what attempts staged before they lost their lease."""
    dead = _STAGED & Version.lease_token.not_in(leases.live_tokens())
    with db.read() as session:
        dead_ids = session.scalars(select(Version.id).where(dead)).all()
    for some in batched(dead_ids, _IDS_PER_STATEMENT):
        with db.write() as session:
            session.execute(delete(Version).where(Version.id.in_(some), dead))
