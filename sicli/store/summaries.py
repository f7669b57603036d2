"""The table in which `sicli.analysis.cache` keeps slow results. Any of its rows may be deleted."""

import logging
from collections.abc import Collection, Mapping
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import ColumnElement, delete, select, tuple_
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Mapped, Session, mapped_column

from sicli.store.base import Base
from sicli.store.database import Database, lock
from sicli.store.paging import batched
from sicli.store.versions import NO_PERIOD

EVERY_SUPPLIER = ""

log = logging.getLogger(__name__)


class Subject(StrEnum):
    CHARGES = "charges"
    DIFFERENCES = "differences"
    RATES = "rates"
    MARKET_INVOICES = "market_invoices"
    MARKET_SUPPLIES = "market_supplies"
    MARKET_TERMS = "market_terms"
    MARKET_CONTRACTS = "market_contracts"
    MARKET_CONNECTIONS = "market_connections"
    MARKET_BILLED = "market_billed"
    MARKET_LOAD = "market_load"
    COMPLIANCE = "compliance"


class Summary(Base):
    """A cached result for one month and supplier."""

    __tablename__ = "summaries"

    subject: Mapped[Subject] = mapped_column(primary_key=True)
    period: Mapped[str] = mapped_column(primary_key=True)
    supplier: Mapped[str] = mapped_column(primary_key=True)
    stamp: Mapped[str]
    content: Mapped[bytes]


class Place(NamedTuple):
    """What a result is about. One result is stored in each place."""

    subject: Subject
    period: str = NO_PERIOD
    supplier: str = EVERY_SUPPLIER


class Stamped(NamedTuple):
    """A stored result. Its `stamp` says what it was built from, and when."""

    stamp: str
    content: bytes


_PLACE = (Summary.subject, Summary.period, Summary.supplier)


def find(session: Session, places: Collection[Place]) -> dict[Place, Stamped]:
    rows = session.execute(select(*_PLACE, Summary.stamp, Summary.content).where(_around(places)))
    return {Place(row.subject, row.period, row.supplier): Stamped(row.stamp, row.content) for row in rows}


def stamps(session: Session, places: Collection[Place]) -> dict[Place, str]:
    rows = session.execute(select(*_PLACE, Summary.stamp).where(_around(places)))
    return {Place(row.subject, row.period, row.supplier): row.stamp for row in rows}


def _around(places: Collection[Place]) -> ColumnElement[bool]:
    """Matches every combination of the places' parts, which keeps a query for 2,000 places short."""
    return (
        Summary.subject.in_({place.subject for place in places})
        & Summary.period.in_({place.period for place in places})
        & Summary.supplier.in_({place.supplier for place in places})
    )


def keep(db: Database, results: Mapping[Place, Stamped]) -> None:
    """Stores the results. A failed write is only logged, since the caller already has them."""
    try:
        for places in batched(list(results), 200):
            with db.write() as session:
                lock(session, "summaries")
                session.execute(delete(Summary).where(tuple_(*_PLACE).in_(places)))
                session.add_all(Summary(**place._asdict(), **results[place]._asdict()) for place in places)
    except OperationalError:
        log.exception("could not keep a summary")
