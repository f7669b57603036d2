"""Warns of a load after which a supplier, a bar or a supply that is in use would be unknown."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from operator import index
from typing import Any

from sqlalchemy import SQLColumnExpression, select
from sqlalchemy.orm import Session

from catalogs import formats, tables
from catalogs.building import build
from catalogs.entries import Code
from catalogs.merging import Merged
from catalogs.periods import first_day, in_words, last_day
from catalogs.snapshot import Catalog
from sicli.common import clock
from sicli.store import catalogs, supply_codes
from sicli.store.versions import IN_FORCE, NO_PERIOD, Version
from validators.model.layouts import CONTRACTS, INVOICES

_MOST_WARNINGS = 50
_NOUNS = {tables.SUPPLIERS: "La empresa", tables.BARS: "La barra", tables.SUPPLIES: "El suministro"}


def warnings(session: Session, merged: Merged, version: int | None = None) -> list[str]:
    """Compares the merged catalogs with those of `version`, by default the newest."""
    found, stored = [], catalogs.rows(session, version)
    for table, noun in _NOUNS.items():
        if not merged.changes.get(table.name):
            continue
        before: Catalog[Code]
        after: Catalog[Code]
        before, after = (
            getattr(build({table.name: rows.get(table.name, [])}, ""), table.name)
            for rows in (stored, merged.rows)
        )
        # An empty catalog lets every code through, so its first load may leave out any of them.
        altered = [code for code in before.by_key if before.by_key[code] != after.by_key.get(code)]
        uses = _uses(session, table.name, altered if before else None)
        for code, periods in sorted(uses.items()):
            if lost := {period for period in periods if _is_lost(before, after, code, period)}:
                entry = before.latest(code)
                found.append(f"{noun} {code}{f' ({entry.name})' if entry else ''} {_consequence(lost)}")
    if len(found) > _MOST_WARNINGS:
        found[_MOST_WARNINGS:] = [f"Lo mismo ocurre con {formats.number(len(found) - _MOST_WARNINGS)} más."]
    return found


def all_of(session: Session, catalog: str) -> set[str]:
    """The codes of that catalog that data in force or a grant names."""
    return set(_uses(session, catalog, None))


def _uses(session: Session, catalog: str, codes: Collection[object] | None) -> dict[str, set[str]]:
    """The months of each code's data in force. `NO_PERIOD` stands for Tables 1 to 3, or for a grant."""
    uses: defaultdict[str, set[str]] = defaultdict(set)
    for column, table in _columns(catalog) if codes is None or codes else ():
        query = select(column, Version.period).where(IN_FORCE, column.is_not(None)).distinct()
        query = query if codes is None else query.where(column.in_(codes))
        for code, period in session.execute(query.where(Version.table_number == table) if table else query):
            uses[code].add(period)
    for code in supply_codes.granted(session) if catalog == tables.SUPPLIES.name else ():
        uses[code].add(NO_PERIOD)
    return uses


def _columns(catalog: str) -> Iterator[tuple[SQLColumnExpression[Any], int | None]]:
    """Where stored rows name that catalog's codes, and in which table if not in all."""
    if catalog == tables.BARS.name:
        yield Version.point, None
        for layout in (CONTRACTS, INVOICES):
            yield Version.cells[index(layout.brg)].as_string(), layout.number
    else:
        yield Version.supplier if catalog == tables.SUPPLIERS.name else Version.supply, None


def _is_lost(before: Catalog[Code], after: Catalog[Code], code: str, period: str) -> bool:
    """Tables 1 to 3 have no month: they need their codes today, and from now on."""
    today, ever_after = (clock.today(), clock.today()), (date.max, date.max)
    spans = (today, ever_after) if period == NO_PERIOD else ((first_day(period), last_day(period)),)
    return any((not before or before.during(code, *span)) and not after.during(code, *span) for span in spans)


def _consequence(lost: set[str]) -> str:
    uses = ["figura en las Tablas 1 a 3 o se otorgó en el portal"] if NO_PERIOD in lost else []
    if months := sorted(lost - {NO_PERIOD}):
        span = dict.fromkeys(in_words(month) for month in (months[0], months[-1]))
        uses.append(f"tiene datos de {' a '.join(span)}")
    return (
        f"está en uso: {', y '.join(uses)}. Esta carga deja ese código fuera del catálogo o de su vigencia, "
        "y los envíos que lo usen podrán ser rechazados."
    )
