"""Load curves: totals and maxima as columns, readings packed.

Readings are little-endian integers of one width and are not compressed, so the database itself can
cut out one interval of every curve in a month.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import astuple
from datetime import datetime

import numpy as np
from sqlalchemy import ColumnElement, ForeignKey, Integer, LargeBinary, cast, func, insert, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from sicli.store.base import Base
from sicli.store.versions import FILING_ORDER, Version
from validators.model.curves import ABSENT, EMPTY, INTERVAL, Blocks, Curve, CurveSummary, Readings

_EPOCH = datetime(2000, 1, 1)
_INT32 = np.iinfo(np.int32)

PackedCurve = dict[str, int | bytes]


class StoredCurve(Base):
    """One month's load curve of a supply point. Intervals count from the start of 2000, Lima time."""

    __tablename__ = "curves"

    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id", ondelete="CASCADE"), primary_key=True)
    first_interval: Mapped[int]
    last_interval: Mapped[int]
    rows: Mapped[int]
    missing: Mapped[int]
    peak_energy: Mapped[int]
    off_peak_energy: Mapped[int]
    peak_max: Mapped[int]
    off_peak_max: Mapped[int]
    working_peak_energy: Mapped[int]
    working_off_peak_energy: Mapped[int]
    working_peak_max: Mapped[int]
    working_off_peak_max: Mapped[int]
    width: Mapped[int]
    active: Mapped[bytes]
    reactive: Mapped[bytes]


_BLOCKS = ("peak_energy", "off_peak_energy", "peak_max", "off_peak_max")
_SUMMARY_COLUMNS = (
    "first_interval",
    "last_interval",
    "rows",
    "missing",
    *_BLOCKS,
    *(f"working_{n}" for n in _BLOCKS),
)
_SUMMARY = (
    *(Version.supplier, Version.supply, Version.point, Version.period),
    *(StoredCurve.__table__.c[name] for name in _SUMMARY_COLUMNS),
)


def add(session: Session, versions: Sequence[Mapping[str, object]], curves: Sequence[PackedCurve]) -> None:
    """Stores each curve, with a version made from the matching item of `versions`."""
    # Through the ORM, which gets the new ids without RETURNING where SQLite lacks it.
    rows = [Version(**columns) for columns in versions]
    session.add_all(rows)
    session.flush()
    session.execute(
        insert(StoredCurve), [{"version_id": row.id, **rest} for row, rest in zip(rows, curves, strict=True)]
    )


def packed(curve: Curve) -> PackedCurve:
    """The curve's columns. Packing is kept out of `add`, so that it holds no write lock."""
    summary = curve.summary
    figures = (_interval(summary.first), _interval(summary.last), summary.rows, summary.missing)
    blocks = (*astuple(summary.every_day), *astuple(summary.working_days))
    width = max(width_for(curve.active), width_for(curve.reactive))
    return {
        **dict(zip(_SUMMARY_COLUMNS, map(int, (*figures, *blocks)), strict=True)),
        "width": width,
        "active": pack(curve.active, width),
        "reactive": pack(curve.reactive, width),
    }


def summaries(session: Session, *conditions: ColumnElement[bool]) -> list[CurveSummary]:
    query = select(*_SUMMARY).join(StoredCurve).where(*conditions).order_by(Version.id)
    return [_summary(*row) for row in session.execute(query)]


def summaries_by_id(session: Session, ids: Collection[int]) -> dict[int, CurveSummary]:
    query = select(Version.id, *_SUMMARY).join(StoredCurve).where(Version.id.in_(ids))
    return {version_id: _summary(*row) for version_id, *row in session.execute(query)}


def readings_at(
    session: Session, stamp: datetime, *conditions: ColumnElement[bool]
) -> dict[tuple[str, str, str], int]:
    """The active energy of one interval, by supplier, supply and point, in each curve that has it."""
    start = (_interval(stamp) - StoredCurve.first_interval) * StoredCurve.width + 1
    cut = func.substr(
        StoredCurve.active, cast(start, Integer), cast(StoredCurve.width, Integer), type_=LargeBinary
    )
    query = (
        select(Version.supplier, Version.supply, Version.point, cut)
        .join(StoredCurve)
        .where(StoredCurve.first_interval <= _interval(stamp), StoredCurve.last_interval >= _interval(stamp))
        .where(*conditions)
    )
    found = {
        (supplier, str(supply), str(point)): int.from_bytes(data, "little", signed=True)
        for supplier, supply, point, data in session.execute(query)
    }
    return {key: units for key, units in found.items() if units >= 0}  # the markers are negative


def whole(session: Session, *conditions: ColumnElement[bool]) -> list[Curve]:
    query = select(StoredCurve.width, StoredCurve.active, StoredCurve.reactive, *_SUMMARY).join(Version)
    return [
        Curve(_summary(*summary), unpack(active, width), unpack(reactive, width))
        for width, active, reactive, *summary in session.execute(
            query.where(*conditions).order_by(*FILING_ORDER)
        )
    ]


def overlapping(start: datetime, end: datetime) -> ColumnElement[bool]:
    """The curves that reach into the time between those two moments."""
    return (StoredCurve.last_interval > _interval(start)) & (StoredCurve.first_interval <= _interval(end))


def width_for(readings: Readings) -> int:
    """Four bytes hold up to 859 MW, with their two lowest values kept for the markers."""
    return 4 if ((readings <= EMPTY) | (np.abs(readings) < _INT32.max)).all() else 8


def pack(readings: Readings, width: int) -> bytes:
    if width == 4:
        readings = np.where(readings <= EMPTY, readings - ABSENT + _INT32.min, readings)
    return readings.astype(f"<i{width}").tobytes()


def unpack(data: bytes, width: int) -> Readings:
    readings = np.frombuffer(data, f"<i{width}").astype(np.int64)
    if width == 4:
        return np.where(readings <= _INT32.min + 1, readings - _INT32.min + ABSENT, readings)
    return readings


def _interval(stamp: datetime) -> int:
    return (stamp - _EPOCH) // INTERVAL


def _summary(supplier: str, supply: str, point: str, period: str, *figures: int) -> CurveSummary:
    first, last, rows, missing, *blocks = figures
    span = (_EPOCH + first * INTERVAL, _EPOCH + last * INTERVAL)
    return CurveSummary(
        supplier, supply, point, period, *span, rows, missing, Blocks(*blocks[:4]), Blocks(*blocks[4:])
    )
