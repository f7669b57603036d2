"""Catalog versions. Each holds every row, so an old one reads as easily as the newest."""

import json
import zlib
from collections.abc import Collection, Iterator
from datetime import datetime
from functools import lru_cache

from sqlalchemy import func, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from catalogs import tables
from catalogs.building import build
from catalogs.snapshot import Catalogs
from catalogs.tables import CatalogRow, CatalogRows
from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.store.base import Base, Json
from sicli.store.paging import Page, Window, page_of

_NO_ROWS = zlib.compress(b"{}")


class CatalogVersion(Base):
    """A snapshot of all the catalogs, made by one import."""

    __tablename__ = "catalog_versions"

    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    imported_at: Mapped[datetime] = mapped_column(default=clock.now)
    actor: Mapped[str]
    counts: Mapped[Json]
    packed_rows: Mapped[bytes] = mapped_column(deferred=True)


def latest_number(session: Session) -> int:
    """0 until the first import."""
    return session.scalar(select(func.max(CatalogVersion.number))) or 0


def current(session: Session) -> Catalogs:
    number = latest_number(session)
    return _build_cached(number, _packed(session, number))


def rates_at(session: Session, moments: Collection[datetime], known: Catalogs) -> dict[datetime, Catalogs]:
    """The rates that the catalogs held at each moment, unless their version was that of `known`."""
    imports = session.execute(
        select(CatalogVersion.imported_at, CatalogVersion.number).order_by(CatalogVersion.number)
    ).all()
    numbers = {
        moment: max((number for at, number in imports if at <= moment), default=0) for moment in moments
    }
    earlier = {
        number: _rates_cached(number, _packed(session, number))
        for number in set(numbers.values())
        if str(number) != known.version
    }
    return {moment: earlier[number] for moment, number in numbers.items() if number in earlier}


def rows(session: Session, number: int | None = None) -> CatalogRows:
    return _unpacked(_packed(session, latest_number(session) if number is None else number))


def supplies_ever_listed(session: Session) -> set[str]:
    """The codes of every version. Only the newest, and each one before a retraction, need be read."""
    name = tables.SUPPLIES.name
    imports = session.execute(select(CatalogVersion.number, CatalogVersion.counts)).all()
    before_retractions = [number - 1 for number, counts in imports if counts.get(name, {}).get("retracted")]
    return {
        row["code"] for number in (None, *before_retractions) for row in rows(session, number).get(name, [])
    }


def rows_over_time(session: Session, name: str) -> Iterator[list[CatalogRow]]:
    """One catalog's rows now, and then before each import that named it, the latest first."""
    yield rows(session).get(name, [])
    imports = select(CatalogVersion.number, CatalogVersion.counts).order_by(CatalogVersion.number.desc())
    for number, counts in session.execute(imports).all():
        if name in counts:
            yield rows(session, number - 1).get(name, [])


def add(session: Session, catalog_rows: CatalogRows, actor: str, counts: Json) -> int:
    number = latest_number(session) + 1
    packed = zlib.compress(json.dumps(catalog_rows).encode())
    session.add(CatalogVersion(number=number, actor=actor, counts=counts, packed_rows=packed))
    return number


def versions(session: Session, window: Window) -> Page[CatalogVersion]:
    return page_of(session, select(CatalogVersion).order_by(CatalogVersion.number.desc()), window)


def _packed(session: Session, number: int) -> bytes:
    if number == 0:
        return _NO_ROWS
    if packed := session.scalar(select(CatalogVersion.packed_rows).where(CatalogVersion.number == number)):
        return packed
    raise NotFoundError(f"No existe la versión {number} de los catálogos.")


def _unpacked(packed: bytes) -> CatalogRows:
    catalog_rows: CatalogRows = json.loads(zlib.decompress(packed))
    return catalog_rows


@lru_cache(maxsize=2)
def _build_cached(number: int, packed: bytes) -> Catalogs:
    return build(_unpacked(packed), str(number))


@lru_cache(maxsize=32)
def _rates_cached(number: int, packed: bytes) -> Catalogs:
    """Leaves out the supplies and the bars, which are nearly all of a version's size."""
    large = (tables.SUPPLIES.name, tables.BARS.name)
    return build({name: rows for name, rows in _unpacked(packed).items() if name not in large}, str(number))
