"""Reads accepted data, for the validator and for downloads."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import polars as pl
from sqlalchemy import ColumnElement

from catalogs.snapshot import Catalogs
from sicli.common.errors import InputError
from sicli.common.origin import Origin
from sicli.store import curves, versions
from sicli.store.database import Database
from sicli.store.paging import batched
from sicli.store.submissions import Submission
from sicli.store.versions import ACCEPTED, FROM_HISTORY, IN_FORCE, MONTHLY_TABLES, Version, in_table
from validators.model import canonical, typed
from validators.model.curves import CurveSummary
from validators.model.layouts import LAYOUTS, Row
from validators.model.timeline import predecessors


class SupplierData:
    """One supplier's data in force. It cannot change while one of that supplier's submissions is leased."""

    def __init__(self, db: Database, supplier: str) -> None:
        self._db = db
        self._supplier = supplier

    def rows(self, table: int, period: str | None) -> list[Row]:
        with self._db.read() as session:
            return list(versions.rows(session, in_table(table, period, self._supplier), IN_FORCE))

    def curves(self, period: str) -> list[CurveSummary]:
        with self._db.read() as session:
            return curves.summaries(session, in_table(4, period, self._supplier), IN_FORCE)

    def inherited_rows(self, table: int, catalogs: Catalogs) -> list[Row]:
        return [
            row
            for merger in predecessors(catalogs, self._supplier)
            for row in SupplierData(self._db, merger.predecessor).rows(table, None)
        ]

    def rows_of_any_month(self, table: int) -> list[Row]:
        with self._db.read() as session:
            own = (Version.table_number == table) & (Version.supplier == self._supplier)
            return list(versions.rows(session, own, IN_FORCE))


def table_text(db: Database, table: int, period: str | None, supplier: str | None) -> Iterator[bytes]:
    """The rows in force, in canonical form, as of one moment however long the download takes."""
    return _text(db, table, _in_force(table, period, supplier))


def table_frames(
    db: Database, table: int, period: str | None, supplier: str | None
) -> Iterator[tuple[pl.DataFrame, Origin]]:
    """The rows of `table_text` as typed columns, in batches of one origin."""
    which = _in_force(table, period, supplier)
    with db.read() as session:
        ids, of_history = versions.ids(session, which), set(versions.ids(session, which, FROM_HISTORY))
    for from_history, run in groupby(ids, of_history.__contains__):
        for batch in _batches(table, run):
            with db.read() as session:
                if table == 4:
                    frame = pl.concat(map(typed.curve_frame, curves.whole(session, batch)))
                else:
                    frame = typed.rows_frame(LAYOUTS[table], versions.rows(session, batch))
            yield frame, Origin.HISTORY if from_history else Origin.FILING


def has_history(db: Database, table: int, period: str | None, supplier: str | None) -> bool:
    with db.read() as session:
        return bool(versions.ids(session, _in_force(table, period, supplier), FROM_HISTORY))


def filed_text(db: Database, table: int, submission: Submission) -> Iterator[bytes]:
    """The table as this submission filed it, whatever came after."""
    return _text(
        db, table, (Version.submission_seq == submission.seq) & (Version.table_number == table) & ACCEPTED
    )


def _in_force(table: int, period: str | None, supplier: str | None) -> ColumnElement[bool]:
    if table in MONTHLY_TABLES and not period:
        raise InputError(f"La Tabla {table} es mensual: indique el mes (period) como AAAAMM.")
    return in_table(table, period, supplier) & IN_FORCE


def _text(db: Database, table: int, which: ColumnElement[bool]) -> Iterator[bytes]:
    with db.read() as session:
        ids = versions.ids(session, which)
    for batch in _batches(table, ids):
        with db.read() as session:
            if table == 4:
                text = b"".join(map(canonical.curve_text, curves.whole(session, batch)))
            else:
                text = "".join(map(canonical.line, versions.rows(session, batch))).encode()
        yield text


def _batches(table: int, ids: Iterable[int]) -> Iterator[ColumnElement[bool]]:
    """Selects the versions a batch at a time. They never change, so no transaction has to stay open."""
    return (Version.id.in_(batch) for batch in batched(ids, 10 if table == 4 else 500))
