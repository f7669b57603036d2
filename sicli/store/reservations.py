"""Numbers that are taken before their row is stored, because making that row takes long.

A submission takes its place in the order when it arrives, and a case its number before its annex is drawn.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Select, delete, func, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Mapped, Session, mapped_column

from sicli.common import clock
from sicli.store.base import Base
from sicli.store.database import Database, lock

_FORGOTTEN_AFTER = timedelta(days=1)


class Reservation(Base):
    """A number that no other row of its series may take."""

    __tablename__ = "reservations"

    series: Mapped[str] = mapped_column(primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    supplier: Mapped[str]
    reserved_at: Mapped[datetime] = mapped_column(default=clock.now)


@dataclass(frozen=True)
class Series:
    """Numbers that rows take in order. `highest` selects the highest one that a stored row has."""

    name: str
    highest: Select[Any]

    def next_number(self, session: Session) -> int:
        """The first free number, which stays free until the session commits."""
        lock(session, f"series {self.name}")
        reserved = select(func.max(Reservation.number)).filter_by(series=self.name)
        # One statement, so that a number which passes from its reservation to its row is seen in either.
        both = session.execute(select(reserved.scalar_subquery(), self.highest.scalar_subquery())).one()
        return max(int(number or 0) for number in both) + 1

    @contextmanager
    def reserve(self, db: Database, supplier: str) -> Iterator[int]:
        """The next number, for the row that the block stores. If it stores none, the number may go unused."""
        with db.write() as session:
            number = self.next_number(session)
            session.add(Reservation(series=self.name, number=number, supplier=supplier))
        try:
            yield number
        finally:
            # The block's outcome stands even if this fails, and `sweep` then deletes the reservation.
            with suppress(SQLAlchemyError), db.write() as session:
                session.execute(delete(Reservation).filter_by(series=self.name, number=number))


def sweep(db: Database) -> None:
    """Deletes the reservations of processes that died."""
    with db.write() as session:
        session.execute(delete(Reservation).where(Reservation.reserved_at < clock.now() - _FORGOTTEN_AFTER))
