"""Queries for browsing and searching the rows in force."""

from collections.abc import Collection, Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from catalogs.kinds import folded
from sicli.store import catalogs
from sicli.store.paging import Page, Window, page_of, slice_of
from sicli.store.versions import ACCEPTED, FILING_ORDER, IN_FORCE, MONTHLY_TABLES, Version, in_table


def listed(
    session: Session, window: Window, table: int, period: str | None, supplier: str | None, code: str | None
) -> Page[Version]:
    """`code` may be part of a monthly row's key, of any cell of another row, or of its supply's name."""
    query = select(Version).where(in_table(table, period, supplier), IN_FORCE).order_by(Version.key)
    if not code:
        return page_of(session, query, window)
    # Compared here, because cells are stored as escaped JSON and SQLite folds no case or accent beyond ASCII.
    wanted = folded(" ".join(code.split()))
    named = {supply.code for supply in catalogs.current(session).supplies if wanted in folded(supply.name)}
    rows = session.execute(query.with_only_columns(Version.id, Version.supply, Version.key, Version.cells))
    found = slice_of(
        [
            version_id
            for version_id, supply, key, cells in rows
            if supply in named or wanted in folded(key if table in MONTHLY_TABLES else "\n".join(cells))
        ],
        window,
    )
    return Page(session.scalars(query.where(Version.id.in_(found.items))).all(), found.total, window)


def latest_month(session: Session, table: int, supplier: str | None) -> str | None:
    query = select(func.max(Version.period)).where(Version.table_number == table, IN_FORCE)
    return session.scalar(query.where(Version.supplier == supplier) if supplier else query)


def chosen(session: Session, supplier: str | None, table: int, ids: Collection[int]) -> Sequence[Version]:
    """The rows with these ids, superseded ones too, so that a form can tell what has changed in them."""
    query = select(Version).filter_by(supplier=supplier, table_number=table)
    return session.scalars(query.where(Version.id.in_(ids), ACCEPTED).order_by(*FILING_ORDER)).all()


def now_in_force(session: Session, versions: Sequence[Version]) -> Sequence[Version]:
    """The present version of each of these rows of one table, unless the row was withdrawn."""
    wanted = {(version.period, version.key) for version in versions}
    query = select(Version).filter_by(supplier=versions[0].supplier, table_number=versions[0].table_number)
    query = query.where(IN_FORCE, Version.key.in_({key for _, key in wanted}))
    return [row for row in session.scalars(query.order_by(*FILING_ORDER)) if (row.period, row.key) in wanted]
