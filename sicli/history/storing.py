"""Puts a published file's rows in force, in short transactions, except where something outranks them."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import insert, select, update
from sqlalchemy.orm import Session

from sicli.common import clock
from sicli.filing.changes import key_of_row, period_of_row, version_columns
from sicli.filing.staging import curve_cells
from sicli.store import audit, curves, history, leases
from sicli.store.curves import PackedCurve, StoredCurve
from sicli.store.database import Database, lock
from sicli.store.history import HistoryFile
from sicli.store.paging import batched
from sicli.store.submissions import TOOK_EFFECT, Kind, Submission
from sicli.store.versions import ACCEPTED, MONTHLY_TABLES, State, Version
from validators.model.curves import Curve
from validators.model.layouts import Row
from validators.model.layouts.shared import SUPPLIER

_ROWS_PER_TRANSACTION = 1000
_CURVES_PER_TRANSACTION = 100
_PAUSE_SECONDS = 0.2


class Fate(StrEnum):
    """What became of a readable row."""

    ADDED = "added"
    UNCHANGED = "unchanged"  # an earlier import brought it
    OUTDATED = "outdated"  # another published file outranks this one
    FILED_HERE = "filed_here"


class _Published(NamedTuple):
    """A row of the file, or a curve with the number of its lines."""

    cells: Row
    lines: int = 1
    curve: PackedCurve | None = None


class _InForce(NamedTuple):
    """A version of history that is in force."""

    id: int
    cells: Row
    lines: int
    file: HistoryFile


class HistoryWriter:
    """Stores one published table. `counts` are of lines, so a curve counts as its readings."""

    def __init__(self, db: Database, actor: str, table: int, file: HistoryFile) -> None:
        self.counts: Counter[Fate] = Counter()
        self._db, self._actor, self._table = db, actor, table
        with db.write() as session:
            lock(session, "history")
            self._file = history.by_digest(session, file.sha256) or file
            session.add(self._file)

    def store_rows(self, rows: Iterable[Row]) -> Iterator[None]:
        """Yields after each transaction."""
        return map(self._store, batched(map(_Published, rows), _ROWS_PER_TRANSACTION))

    def store_curves(self, published: Iterable[Curve]) -> Iterator[None]:
        rows = (
            _Published(curve_cells(curve), curve.summary.rows, curves.packed(curve)) for curve in published
        )
        return map(self._store, batched(rows, _CURVES_PER_TRANSACTION))

    def _store(self, rows: Sequence[_Published]) -> None:
        new, retired, confirmed = [], [], []
        with self._between_filings({row.cells[SUPPLIER] for row in rows}) as session:
            filed, in_force = self._on_file(session, rows)
            closed = self._closed_months(session, rows)
            for row in rows:
                period = period_of_row(self._table, row.cells)
                place = (period, key_of_row(self._table, row.cells))
                old = in_force.get(place)
                outranks = old is None or self._outranks(row, old, period)
                if place in filed or (row.cells[SUPPLIER], period) in closed:
                    fate = Fate.FILED_HERE
                elif old and old.cells == row.cells:
                    fate = Fate.UNCHANGED
                    confirmed += [old.id] * (outranks and old.file.id != self._file.id)
                elif outranks:
                    fate = Fate.ADDED
                    new.append(row)
                    retired += [old.id] if old else []
                else:
                    fate = Fate.OUTDATED
                self.counts[fate] += row.lines
            # The later file vouches for the row from now on, or one between the two would replace it.
            _update(session, confirmed, history_file_id=self._file.id)
            _update(session, retired, state=State.SUPERSEDED)
            if new:
                self._add(session, new)

    @contextmanager
    def _between_filings(self, suppliers: set[str]) -> Iterator[Session]:
        """A worker counts on a supplier's data not changing under it, so this waits for it to finish."""
        while True:
            with self._db.write() as session:
                lock(session, "claims")
                if suppliers.isdisjoint(leases.leased_suppliers(session, clock.now())):
                    yield session
                    return
            time.sleep(_PAUSE_SECONDS)

    def _on_file(
        self, session: Session, rows: Sequence[_Published]
    ) -> tuple[set[tuple[str, str]], dict[tuple[str, str], _InForce]]:
        """By period and key: what was ever filed here, even if withdrawn since, and the history in force."""
        query = (
            select(Version, StoredCurve.rows, HistoryFile)
            .select_from(Version)
            .outerjoin(StoredCurve)
            .outerjoin(HistoryFile)
            .where(Version.table_number == self._table, ACCEPTED)
            .where(Version.period.in_({period_of_row(self._table, row.cells) for row in rows}))
            .where(Version.supplier.in_({row.cells[SUPPLIER] for row in rows}))
            .where(Version.key.in_({key_of_row(self._table, row.cells) for row in rows}))
        )
        filed, in_force = set(), {}
        for version, lines, file in session.execute(query):
            if not version.from_history or version.superseded_by:
                filed.add((version.period, version.key))
            elif version.state is State.IN_FORCE:
                in_force[version.period, version.key] = _InForce(version.id, version.row, lines or 1, file)
        return filed, in_force

    def _closed_months(self, session: Session, rows: Sequence[_Published]) -> set[tuple[str, str | None]]:
        """Those of which a supplier has said that it filed all there is: by replacing, or by a nil return."""
        if self._table not in MONTHLY_TABLES:
            return set()
        query = select(Submission.supplier, Submission.period).where(
            TOOK_EFFECT,
            Submission.replace | (Submission.kind == Kind.NIL),
            Submission.supplier.in_({row.cells[SUPPLIER] for row in rows}),
            Submission.table_digits.contains(str(self._table)),
        )
        return {(supplier, period) for supplier, period in session.execute(query)}

    def _outranks(self, row: _Published, old: _InForce, period: str) -> bool:
        """One fixed order of files, so that importing any of them again changes nothing."""

        def rank(file: HistoryFile, lines: int) -> tuple[str | bool, int, int]:
            is_its_month = bool(file.edition) and period.startswith(file.edition)
            return is_its_month if period else file.edition, lines, file.id

        return old.file.id == self._file.id or rank(self._file, row.lines) > rank(old.file, old.lines)

    def _add(self, session: Session, rows: Sequence[_Published]) -> None:
        origin = {"state": State.IN_FORCE, "lease_token": "", "history_file_id": self._file.id}
        versions = [version_columns(self._table, row.cells) | origin for row in rows]
        if self._table == 4:
            curves.add(session, versions, [row.curve for row in rows if row.curve])
        else:
            session.execute(insert(Version), versions)
        counted = update(HistoryFile).filter_by(id=self._file.id)
        session.execute(counted.values(versions_added=HistoryFile.versions_added + len(rows)))
        if self.counts[Fate.ADDED] == sum(row.lines for row in rows):  # they are this run's first
            audit.record(session, self._actor, "history.imported", self._file.name)


def _update(session: Session, ids: Sequence[int], **values: object) -> None:
    if ids:
        session.execute(update(Version).where(Version.id.in_(ids)).values(values))
