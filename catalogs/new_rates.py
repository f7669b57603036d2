"""Turns "this value from this date", and taking it back, into the rows that an import needs."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from catalogs.entries import Entry
from catalogs.errors import InputError
from catalogs.kinds import folded
from catalogs.merging import merge
from catalogs.tables import RETRACTED, CatalogRow, CatalogTable
from catalogs.updates import CatalogUpdate, UpdateRow

_OPEN = date.max.isoformat()
_RETRACTS = {RETRACTED.name: "yes"}


def update_for(table: CatalogTable[Entry], loaded: Sequence[CatalogRow], row: CatalogRow) -> CatalogUpdate:
    """The previous rate ends the day before. Without an end, the new one runs until the next loaded.

    The `row` of a code list has only the cells that change.
    """
    history = _history(table, loaded, row)
    if "code" in row:
        if not history:
            raise InputError(f"El código {row['code']} no figura en «{table.title}».")
        return _update(table, _amending(history, row))
    return _update(table, _making_room(history, row) if "valid_from" in row else [row])


def taking_back(
    table: CatalogTable[Entry], key: CatalogRow, versions: Iterable[Sequence[CatalogRow]]
) -> CatalogUpdate:
    """Retracts a row. If adding it was its rate's last change, the rows that made room for it are restored.

    `versions` are the catalog's rows now, and then at each earlier time.
    """
    histories = (_history(table, rows, key) for rows in versions)
    now = next(histories)
    row = next((row for row in now if _start(row) == _start(key)), None)
    if row is None:
        raise InputError("Ese valor ya no está cargado, y no se retiró nada.")
    before = next((history for history in histories if history != now), [])
    starts = set(map(_start, before))
    if (
        _start(row) in starts
        or merge({table.name: before}, update_for(table, before, row)).rows[table.name] != now
    ):
        return _update(table, [row | _RETRACTS])
    return _update(table, [*before, *(each | _RETRACTS for each in now if _start(each) not in starts)])


def _update(table: CatalogTable[Entry], rows: Iterable[CatalogRow]) -> CatalogUpdate:
    return CatalogUpdate(
        {table.name: [UpdateRow(table.title, line, cells) for line, cells in enumerate(rows, 1)]}
    )


def _history(table: CatalogTable[Entry], loaded: Sequence[CatalogRow], of: CatalogRow) -> list[CatalogRow]:
    return [row for row in loaded if all(folded(row[name]) == folded(of[name]) for name in table.subject)]


def _start(row: CatalogRow) -> str:
    return row.get("valid_from", "")


def _amending(history: Sequence[CatalogRow], cells: CatalogRow) -> Iterator[CatalogRow]:
    """Cells with no `valid_from` amend the code's last row. Others hold from that day on, or else always."""
    if "valid_from" not in cells:
        yield history[-1] | cells
        return
    first = cells["valid_from"]
    running = [row for row in history if (row["valid_to"] or _OPEN) >= first]
    if not running:
        raise InputError(f"El código {cells['code']} deja de regir antes de esa fecha.")
    for row in running:
        if _start(row) < first:
            yield row | {"valid_to": _shifted(first, -1)}
        yield row | cells | {"valid_from": max(_start(row), first)}


def _making_room(history: Sequence[CatalogRow], new: CatalogRow) -> Iterator[CatalogRow]:
    first = new["valid_from"]
    following = min((row["valid_from"] for row in history if row["valid_from"] > first), default=None)
    new = new | {"valid_to": new["valid_to"] or (_shifted(following, -1) if following else "")}
    last = new["valid_to"] or _OPEN
    yield new
    for row in history:
        start, end = row["valid_from"], row["valid_to"] or _OPEN
        if end < first or last < start:
            continue
        if start < first:
            yield row | {"valid_to": _shifted(first, -1)}
        elif start > first:
            yield row | _RETRACTS
        if last < end:
            yield row | {"valid_from": _shifted(last, 1)}


def _shifted(day: str, days: int) -> str:
    ordinal = date.fromisoformat(day).toordinal() + days
    return date.fromordinal(max(ordinal, 1)).isoformat()
