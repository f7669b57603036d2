"""From stored rows to a snapshot that can be looked up."""

import csv
import hashlib
import json
from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cache
from importlib.resources import files

from catalogs import kinds, tables
from catalogs.snapshot import Catalog, Catalogs, E
from catalogs.tables import CatalogRow, CatalogRows, CatalogTable


def build(rows: CatalogRows, version: str) -> Catalogs:
    """Adds what is built in. A loaded district, activity or UIT replaces the built-in one of its key."""

    def loaded(table: CatalogTable[E]) -> Catalog[E]:
        return _index(table, rows.get(table.name, []))

    def extended(table: CatalogTable[E]) -> Catalog[E]:
        return Catalog({**_built_in(table).by_key, **loaded(table).by_key})

    return Catalogs(
        version=version,
        suppliers=loaded(tables.SUPPLIERS),
        bars=loaded(tables.BARS),
        supplies=loaded(tables.SUPPLIES),
        renewals=loaded(tables.RENEWALS),
        ubigeo=extended(tables.UBIGEO),
        ciiu=extended(tables.CIIU),
        main_tolls=loaded(tables.MAIN_TOLLS),
        secondary_tolls=loaded(tables.SECONDARY_TOLLS),
        loss_factors=loaded(tables.LOSS_FACTORS),
        vad=loaded(tables.VAD),
        fose_factors=loaded(tables.FOSE_FACTORS),
        adopted_rates=loaded(tables.ADOPTED_RATES),
        system_peaks=loaded(tables.SYSTEM_PEAKS),
        uit=extended(tables.UIT),
        indices=loaded(tables.INDICES),
        closed_days=loaded(tables.CLOSED_DAYS),
    )


def content_hash(rows: CatalogRows) -> str:
    return hashlib.sha256(json.dumps(rows, sort_keys=True).encode()).hexdigest()[:12]


@cache
def builtin_rows(name: str) -> Sequence[CatalogRow]:
    text = (files("catalogs") / "builtin" / f"{name}.csv").read_text(encoding="utf-8")
    return tuple(csv.DictReader(text.splitlines()))


@cache
def _built_in(table: CatalogTable[E]) -> Catalog[E]:
    return _index(table, builtin_rows(table.name))


def _index(table: CatalogTable[E], rows: Sequence[CatalogRow]) -> Catalog[E]:
    # An empty cell means no once its column is in use; until then the catalog does not say.
    flags = [column.name for column in table.columns if column.kind is kinds.FLAG]
    unset_flags = {name: False for name in flags if any(row.get(name) for row in rows)}
    histories: defaultdict[Hashable, list[E]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.get("valid_from", "")):
        values = table.values(row)
        from_history = tables.ORIGIN.name in row and table in tables.NAMED_BY_HISTORY
        unsaid = {"from_history": True} if from_history else unset_flags
        key = tuple(values.get(name) for name in table.subject)
        histories[key[0] if len(key) == 1 else key].append(table.entry(**{**unsaid, **values}))
    return Catalog(dict(histories))
