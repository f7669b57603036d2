"""Reads the timeline of the supplies from Tables 2 and 3 in force."""

from collections.abc import Iterator

from sqlalchemy import ColumnElement
from sqlalchemy.orm import Session

from sicli.store import catalogs, versions
from sicli.store.versions import IN_FORCE, Version, in_table
from validators.model.layouts import CONTRACTS, SUPPLIES, Row
from validators.model.records import Contract
from validators.model.timeline import Timeline, lineage, rucs_of


def load(session: Session, supplier: str | None, *conditions: ColumnElement[bool]) -> Timeline:
    """Everyone's timeline, or one supplier's. A supplier's also holds the rows of those that it took over."""
    known = catalogs.current(session)
    owners = [Version.supplier.in_(lineage(known, supplier))] if supplier else []

    def rows(table: int) -> Iterator[Row]:
        return versions.rows(session, in_table(table, None, None), IN_FORCE, *owners, *conditions)

    return Timeline(known, Contract.from_rows(rows(CONTRACTS.number)), rucs_of(rows(SUPPLIES.number)))
