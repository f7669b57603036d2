"""What an acceptable submission does to its supplier's data in force.

A submission that is run again takes its place in the order of receipt: rows that were filed, replaced
or withdrawn after it stay as they are, and its own versions of them go straight to the history.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field

from sicli.store import submissions, versions
from sicli.store.base import Json
from sicli.store.database import Database
from sicli.store.submissions import Submission
from sicli.store.trials import RowKey
from sicli.store.versions import MONTHLY_TABLES, NO_PERIOD, State, Version
from validators.model import canonical
from validators.model.layouts import CONTRACTS, INVOICES, LAYOUTS, LOAD, SUPPLIER, SUPPLIES, Field, Row

KEYS_SHOWN = 20
_FIELDS_SHOWN = 100
_SUPPLY_FIELD = {table.number: table.supply for table in (SUPPLIES, CONTRACTS, LOAD, INVOICES)}
_POINT_FIELD = {table.number: table.point for table in (CONTRACTS, LOAD, INVOICES)}
# A curve's cells have its month where a reading has its stamp.
_PERIOD_FIELD = {LOAD.number: LOAD.stamp, INVOICES.number: INVOICES.period}


@dataclass
class TableChanges:
    """Counts of rows, or of curves in Table 4. `overtaken` ones were corrected by a later submission."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    withdrawn: int = 0
    overtaken: int = 0
    changed_keys: list[str] = field(default_factory=list)
    withdrawn_keys: list[str] = field(default_factory=list)
    changed_fields: list[Json] = field(default_factory=list)

    def count_change(self, key: str, before: Row, after: Row, *, is_curve: bool) -> None:
        self.changed += 1
        _add_example(self.changed_keys, key)
        for number, (old, new) in enumerate(zip(before, after, strict=True), 1):
            if old != new and not is_curve and len(self.changed_fields) < _FIELDS_SHOWN:
                self.changed_fields.append({"key": key, "field": number, "before": old, "after": new})


class _History:
    """The versions of one table's month, split into those before and after a submission."""

    def __init__(self, seq: int, history: Sequence[Version], replaced_by: Iterable[int]) -> None:
        before = [v for v in history if (v.submission_seq or 0) < seq]
        self.earlier = {v.key: v for v in before if v.state is State.IN_FORCE}
        self.supplies_filed = {v.supply for v in before if not v.from_history}
        self._replaced_by = [later for later in replaced_by if later > seq]
        self._touched_by: defaultdict[str, list[int]] = defaultdict(list)
        for version in history:
            changed_by = (version.submission_seq or 0, version.superseded_by or 0)
            self._touched_by[version.key] += [later for later in changed_by if later > seq]

    def overtaken_by(self, key: str) -> int | None:
        return min((*self._touched_by.get(key, ()), *self._replaced_by), default=None)


class Changes:
    """Works out which rows a submission adds, changes and withdraws."""

    def __init__(self, db: Database, submission: Submission) -> None:
        self._db = db
        self._submission = submission
        self._histories: dict[tuple[int, str], _History] = {}
        self._counts: defaultdict[int, TableChanges] = defaultdict(TableChanges)
        self.retired_ids: list[int] = []
        self.touched: list[RowKey] = []
        self.months_first_filed: set[str] = set()

    def file(self, table: int, cells: Row) -> dict[str, object]:
        """Counts the row, and returns the columns of its version."""
        key, period = key_of_row(table, cells), period_of_row(table, cells)
        supply = _cell(cells, _SUPPLY_FIELD.get(table))
        history, counts = self._history(table, period), self._counts[table]
        self.touched.append((table, key))
        if table in MONTHLY_TABLES and supply not in history.supplies_filed:
            self.months_first_filed.add(period)
        if overtaken_by := history.overtaken_by(key):
            counts.overtaken += 1
        elif (replaced := history.earlier.pop(key, None)) is None:
            counts.added += 1
        else:
            self.retired_ids.append(replaced.id)
            if replaced.row == cells:
                counts.unchanged += 1
            else:
                counts.count_change(key, replaced.row, cells, is_curve=table == LOAD.number)
        return {
            **version_columns(table, cells),
            "state": State.STAGED,
            "submission_seq": self._submission.seq,
            "superseded_by": overtaken_by,
            "lease_token": self._submission.lease_token,
        }

    def withdraw(self, table: int, cells: Row) -> None:
        history = self._history(table, period_of_row(table, cells))
        self.touched.append((table, key := key_of_row(table, cells)))
        if version := history.earlier.pop(key, None):
            self._withdraw_version(version)
            _add_example(self._counts[table].withdrawn_keys, key)
        else:
            self._counts[table].overtaken += 1

    def withdraw_the_rest(self, table: int, period: str) -> None:
        """Withdraws the month's rows that this submission has not filed, and lists every one."""
        earlier = self._history(table, period).earlier
        for key in list(earlier):
            self._withdraw_version(earlier.pop(key))
            self._counts[table].withdrawn_keys.append(key)

    def to_json(self) -> Json:
        return {
            "tables": [{"table": table, **asdict(counts)} for table, counts in sorted(self._counts.items())]
        }

    def _withdraw_version(self, version: Version) -> None:
        self._counts[version.table_number].withdrawn += 1
        self.retired_ids.append(version.id)

    def _history(self, table: int, period: str) -> _History:
        if (table, period) not in self._histories:
            supplier = self._submission.supplier
            with self._db.read() as session:
                month = submissions.accepted_for(session, supplier, period)
                self._histories[table, period] = _History(
                    self._submission.seq,
                    versions.history(session, table, period, supplier),
                    [other.seq for other in month if other.replace and table in other.tables],
                )
        return self._histories[table, period]


def version_columns(table: int, cells: Row) -> dict[str, object]:
    """The columns of a row's version that are derived from its cells."""
    return {
        "supplier": cells[SUPPLIER],
        "table_number": table,
        "period": period_of_row(table, cells),
        "key": key_of_row(table, cells),
        "supply": _cell(cells, _SUPPLY_FIELD.get(table)),
        "point": _cell(cells, _POINT_FIELD.get(table)),
        "cells": cells,
    }


def period_of_row(table: int, cells: Row) -> str:
    return _cell(cells, _PERIOD_FIELD.get(table)) or NO_PERIOD


def key_of_row(table: int, cells: Row) -> str:
    return canonical.line(LAYOUTS[table].key_of(cells)).removesuffix("\n")


def _cell(cells: Row, field: Field | None) -> str | None:
    return cells[field] if field else None


def _add_example(keys: list[str], key: str) -> None:
    if len(keys) < KEYS_SHOWN:
        keys.append(key)
