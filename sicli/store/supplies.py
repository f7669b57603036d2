"""Queries on one supply: its registration, its months and its rows' history."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from operator import index

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from sicli.common.origin import Origin
from sicli.store.history import HistoryFile
from sicli.store.paging import Page, Window
from sicli.store.submissions import Submission
from sicli.store.versions import ACCEPTED, FROM_HISTORY, IN_FORCE, NO_PERIOD, State, Version, in_table
from validators.model.layouts import SUPPLIES, USERS

_REGISTERS = (1, 2, 3)


@dataclass(frozen=True, slots=True)
class Registration:
    """A row of Table 2, with the user's name from Table 1."""

    supplier: str
    ruc: str
    supply: str
    name: str
    address: str
    user: str | None
    origin: Origin


@dataclass(frozen=True, slots=True)
class FiledVersion:
    """A version of a row, and the submission that superseded it. A curve's `cells` are only its key.

    For a row of published history, `received_at` is when its file was imported.
    """

    supplier: str
    table: int
    period: str | None
    point: str | None
    cells: Sequence[str]
    submission: str
    received_at: datetime
    superseded_by: str | None

    @property
    def origin(self) -> Origin:
        return Origin.of(self.submission)


def of_supply(supply: str, supplier: str | None) -> ColumnElement[bool]:
    own = Version.supply == supply
    return own & (Version.supplier == supplier) if supplier else own


def registrations(session: Session, supplier: str | None, supply: str | None = None) -> list[Registration]:
    query = select(Version.row, FROM_HISTORY).where(in_table(2, None, supplier), IN_FORCE)
    query = query.where(Version.supply == supply) if supply else query
    rows = session.execute(query.order_by(Version.supply, Version.supplier)).all()
    ruc, name = (Version.cells[index(field)].as_string() for field in (USERS.ruc, USERS.name))
    users = select(Version.supplier, ruc, name).where(in_table(1, None, supplier), IN_FORCE)
    users = users.where(ruc.in_([row[SUPPLIES.ruc] for row, _ in rows])) if supply else users
    names = {(filer, number): user for filer, number, user in session.execute(users)}
    return [
        Registration(
            supplier=row[SUPPLIES.supplier],
            ruc=row[SUPPLIES.ruc],
            supply=row[SUPPLIES.supply],
            name=row[SUPPLIES.name],
            address=row[SUPPLIES.address],
            user=names.get((row[SUPPLIES.supplier], row[SUPPLIES.ruc])),
            origin=Origin.HISTORY if published else Origin.FILING,
        )
        for row, published in rows
    ]


def registers_lacking(session: Session, supplier: str) -> list[int]:
    """The tables, among Tables 1 to 3, in which the supplier has no row."""
    first_rows = {
        n: select(Version.id).where(in_table(n, None, supplier), IN_FORCE).limit(1) for n in _REGISTERS
    }
    return [table for table, query in first_rows.items() if session.scalar(query) is None]


def periods(session: Session, supply: str, supplier: str | None) -> Sequence[str]:
    """The months that were ever filed for the supply, newest first."""
    query = select(Version.period).where(of_supply(supply, supplier), Version.period != NO_PERIOD, ACCEPTED)
    return session.scalars(query.distinct().order_by(Version.period.desc())).all()


def history(
    session: Session, window: Window, *, supply: str, supplier: str | None, period: str | None
) -> Page[FiledVersion]:
    """The versions of a supply's rows, newest first. A period leaves out other months' rows."""
    chosen = [
        of_supply(supply, supplier),
        ACCEPTED,
        *([Version.period.in_((period, NO_PERIOD))] if period else []),
    ]
    later = select(Submission.id).where(Submission.seq == Version.superseded_by).correlate(Version)
    received_at = func.coalesce(Submission.received_at, HistoryFile.imported_at)
    query = (
        select(Version, Submission.id, received_at, later.scalar_subquery())
        .outerjoin(Submission, Submission.seq == Version.submission_seq)
        .outerjoin(HistoryFile, HistoryFile.id == Version.history_file_id)
        .where(*chosen)
        .order_by(
            Version.submission_seq.desc().nulls_last(),
            received_at.desc(),
            Version.table_number.desc(),
            Version.id,
        )
    )
    found = [_filed(*row) for row in session.execute(query.offset(window.offset).limit(window.page_size))]
    return Page(found, session.scalars(select(func.count()).where(*chosen)).one(), window)


def _filed(
    version: Version, submission: str | None, received_at: datetime, later: str | None
) -> FiledVersion:
    table, period = version.table_number, version.period or None
    cells = version.row[:-1] if table == 4 else version.row
    later = later or (Origin.HISTORY if version.state is State.SUPERSEDED else None)
    return FiledVersion(
        version.supplier,
        table,
        period,
        version.point,
        cells,
        submission or Origin.HISTORY,
        received_at,
        later,
    )
