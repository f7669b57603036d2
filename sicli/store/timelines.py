"""Reads the timeline of the supplies from Tables 2 and 3 in force, and the months that were billed."""

from collections.abc import Iterator

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from sicli.store import catalogs, versions
from sicli.store.submissions import TOOK_EFFECT, Kind, Submission
from sicli.store.versions import ACCEPTED, FROM_HISTORY, IN_FORCE, Version, in_table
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


def supplies_under_contract(session: Session, supplier: str, period: str) -> list[str]:
    """The supplies that a contract makes due in the month. One that a later merger brought is not."""
    timeline = load(session, supplier)
    contracted = (supply for supply in timeline.contracted_supplies if timeline.contracts(supply, supplier))
    return sorted(supply for supply in contracted if timeline.is_owed(supplier, supply, period))


def months_by_supply(session: Session) -> list[tuple[str, str | None, str | None]]:
    """Each supplier and supply with its invoiced months, joined by commas. A nil return has no supply."""
    invoices = select(Version.supplier, Version.supply, func.aggregate_strings(Version.period, ","))
    invoices = invoices.where(Version.table_number == 5, IN_FORCE).group_by(Version.supplier, Version.supply)
    nil = select(Submission.supplier, Submission.period).where(Submission.kind == Kind.NIL, TOOK_EFFECT)
    return [
        *((supplier, supply, periods) for supplier, supply, periods in session.execute(invoices)),
        *((supplier, None, period) for supplier, period in session.execute(nil)),
    ]


def last_of_history(session: Session) -> str | None:
    """The last month of which published history gave an invoice."""
    query = select(func.max(Version.period)).where(Version.table_number == 5, FROM_HISTORY, ACCEPTED)
    return session.scalar(query)
