"""The catalog's name for a code, for pages and exports. A code that it lacks has an empty name."""

from flask import g

from catalogs.snapshot import Catalogs
from sicli.http.context import reading
from sicli.store import catalogs


def supplier_name(code: str | None) -> str:
    entry = _known().suppliers.latest(code) if code else None
    return entry.name if entry else ""


def supply_name(code: str) -> str:
    entry = _known().supplies.latest(code)
    return entry.name if entry else ""


def bar_name(code: str | None) -> str:
    """The name of a supply point or a BRG."""
    entry = _known().bars.latest(code) if code else None
    return entry.name if entry else ""


def _known() -> Catalogs:
    """The catalogs, read once a request: a list asks for a name on every row."""
    if "catalogs" not in g:
        g.catalogs = catalogs.current(reading())
    known: Catalogs = g.catalogs
    return known
