"""The supply and point that each of a supplier's meters measures."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from sicli.store.base import Base


class Meter(Base):
    """A supplier's meter. `meter` is its serial number or, if its exports show none, their file name."""

    __tablename__ = "meters"

    supplier: Mapped[str] = mapped_column(primary_key=True)
    meter: Mapped[str] = mapped_column(primary_key=True)
    supply: Mapped[str]
    point: Mapped[str]


def of_supplier(session: Session, supplier: str) -> Sequence[Meter]:
    return session.scalars(
        select(Meter).filter_by(supplier=supplier).order_by(Meter.supply, Meter.meter)
    ).all()
