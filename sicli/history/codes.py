"""Adds to the catalogs the suppliers, supplies and bars that only history names."""

from collections.abc import Iterator, Mapping
from operator import index
from typing import Any, NamedTuple

from sqlalchemy import SQLColumnExpression, select
from sqlalchemy.orm import Session

from catalogs import kinds
from catalogs.exporting import guarded
from catalogs.tables import FROM_HISTORY as HISTORY_ORIGIN
from catalogs.tables import CatalogRow
from catalogs.updates import CatalogUpdate, UpdateRow
from sicli.registry import catalog_imports, codes_in_use
from sicli.store import catalogs
from sicli.store.database import Database, lock
from sicli.store.versions import FROM_HISTORY, IN_FORCE, Version
from validators.model.layouts import CONTRACTS, INVOICES, LAYOUTS, SUPPLIES

_LONGEST_NAME = 200


class Additions(NamedTuple):
    """How many rows each catalog gained, and the empty catalogs that history could only start in part."""

    counts: dict[str, int]
    left_empty: list[str]


def add_missing(db: Database, actor: str) -> Additions:
    """Goes by what is stored, so it also ends a stopped import's work.

    A row has a code and a name, and nothing that would pass a supplier's own figures off as the regulator's.
    """
    with db.read() as session:
        named = _named(session)
    with db.write() as session:
        lock(session, "catalogs")
        loaded = catalogs.rows(session)
        if not any(row.get("reference") for row in loaded.get("bars", ())):
            # The first yes in that column would turn every other bar's empty cell into a no.
            named["bars"] = {code: {"name": code} for code in named["bars"]}
        left_empty = [
            name
            for name, codes in named.items()
            if not loaded.get(name) and _is_partial(session, name, codes)
        ]
        changed = {
            name: list(_changed(codes, loaded.get(name, [])))
            for name, codes in named.items()
            if name not in left_empty
        }
        added = dict.fromkeys(named, 0)
        if update := {name: rows for name, rows in changed.items() if rows}:
            _, merged = catalog_imports.add_version(session, actor, CatalogUpdate(update))
            added |= {name: len(changes.added) for name, changes in merged.changes.items()}
    return Additions(added, left_empty)


def _is_partial(session: Session, catalog: str, codes: Mapping[str, CatalogRow]) -> bool:
    """An empty catalog lets every code through. Its first rows would make all the others unknown."""
    return bool(codes) and any(map(_is_code, codes_in_use.all_of(session, catalog) - codes.keys()))


def _is_code(text: str | None) -> bool:
    return bool(text and kinds.CODE.spell(text) == text)


def _named(session: Session) -> dict[str, dict[str, CatalogRow]]:
    """The catalog rows that published history implies, by catalog and code."""

    def codes(column: SQLColumnExpression[Any], *tables: int) -> dict[str, CatalogRow]:
        query = select(column).where(FROM_HISTORY, IN_FORCE, Version.table_number.in_(tables or LAYOUTS))
        found = session.scalars(query.distinct())
        return {code: {"name": code} for code in found if _is_code(code)}

    supplies, bars = codes(Version.supply), codes(Version.point)
    registered = select(Version.cells).where(FROM_HISTORY, IN_FORCE, Version.table_number == 2)
    for cells in session.scalars(registered.order_by(Version.id)):
        code, name = cells[SUPPLIES.supply], cells[SUPPLIES.name]
        if code in supplies:
            supplies[code] = {"name": kinds.TEXT.spell(name[:_LONGEST_NAME]) or code}
    for layout in (CONTRACTS, INVOICES):
        references = codes(Version.cells[index(layout.brg)].as_string(), layout.number)
        bars |= {code: {**row, "reference": "yes"} for code, row in references.items()}
    return {"suppliers": codes(Version.supplier), "supplies": supplies, "bars": bars}


def _changed(named: Mapping[str, CatalogRow], loaded: list[CatalogRow]) -> Iterator[UpdateRow]:
    """A row that an analyst loaded is never touched. One from history may gain a name."""
    known = {row["code"]: row for row in loaded}
    for code, cells in sorted(named.items()):
        row = known.get(code)
        if row is None or (row.get("origin") and not cells.items() <= row.items()):
            given = {"code": code, **cells, "origin": HISTORY_ORIGIN}
            yield UpdateRow("histórico", 1, {name: guarded(cell) for name, cell in given.items()})
