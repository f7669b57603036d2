"""Loaded values that are far from the ones before them, as 3680 is from 36.80."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from catalogs import kinds, tables
from catalogs.building import builtin_rows
from catalogs.entries import Entry
from catalogs.merging import Merged
from catalogs.tables import TABLES, CatalogColumn, CatalogRow, CatalogTable

_DATES = ("valid_from", "period", "year")
_AMOUNTS, _MOST_TIMES = (kinds.NUMBER, kinds.UIT), 2
_FACTORS, _MOST_CHANGE = (kinds.FACTOR, kinds.FOSE_FACTOR), Decimal("0.05")


@dataclass(frozen=True, slots=True)
class Surprise:
    table: CatalogTable[Entry]
    column: CatalogColumn
    row: CatalogRow
    previous: str


def surprises(merged: Merged) -> list[Surprise]:
    found: list[Surprise] = []
    for name, changes in merged.changes.items():
        table = TABLES[name]
        if columns := [column for column in table.columns if column.kind in (*_AMOUNTS, *_FACTORS)]:
            rows = [*(builtin_rows(name) if table is tables.UIT else ()), *merged.rows.get(name, ())]
            pairs = [
                *((c.after, c.before) for c in changes.changed),
                *_with_neighbours(table, changes.added, rows),
            ]
            found += (
                Surprise(table, column, row, previous[column.name])
                for row, previous in pairs
                for column in columns
                if _is_far(column, Decimal(row[column.name]), Decimal(previous[column.name]))
            )
    return found


def _with_neighbours(
    table: CatalogTable[Entry], added: Sequence[CatalogRow], rows: Sequence[CatalogRow]
) -> Iterator[tuple[CatalogRow, CatalogRow]]:
    """Each new row with the one before it in time or, if it is the earliest, with an old one after it."""

    def series(row: CatalogRow) -> tuple[str, ...]:
        return tuple(kinds.folded(row[name]) for name in table.subject if name not in _DATES)

    histories: dict[tuple[str, ...], list[CatalogRow]] = {}
    for row in sorted(rows, key=lambda row: [row.get(name, "") for name in _DATES]):
        histories.setdefault(series(row), []).append(row)
    for row in added:
        history = histories[series(row)]
        if position := history.index(row):
            yield row, history[position - 1]
        elif len(history) > 1 and history[1] not in added:
            yield row, history[1]


def _is_far(column: CatalogColumn, value: Decimal, previous: Decimal) -> bool:
    if column.kind in _FACTORS:
        return abs(value - previous) > _MOST_CHANGE
    return bool(previous) and not previous <= value * _MOST_TIMES <= previous * _MOST_TIMES**2
