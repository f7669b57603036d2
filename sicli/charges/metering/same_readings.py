"""The days on which two curves hold the very same readings."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal

import numpy as np

from validators.model.curves import EMPTY, INTERVAL, PER_DAY, Curve, kwh


@dataclass(frozen=True, slots=True)
class SameReadings:
    days: int
    kwh: Decimal


def same_readings(one: Curve | None, other: Curve | None) -> SameReadings | None:
    """The readings that two curves share, or None unless a whole day coincides. Zeros prove nothing."""
    if one is None or other is None:
        return None
    start = max(one.summary.first, other.summary.first) - INTERVAL
    midnight = datetime.combine((start - INTERVAL).date(), time()) + timedelta(days=1)
    days = (min(one.summary.last, other.summary.last) - midnight) // timedelta(days=1)
    if days < 1:
        return None
    first, second = (
        curve.active[(midnight + INTERVAL - curve.summary.first) // INTERVAL :][: days * PER_DAY].reshape(
            days, -1
        )
        for curve in (one, other)
    )
    energy = np.maximum(first, 0).sum(axis=1)
    # An interval that only one of them lacks does not make the day another.
    present = (first > EMPTY) & (second > EMPTY)
    same = ((first == second) | ~present).all(axis=1) & ((first * present).sum(axis=1) > 0)
    same &= present.sum(axis=1) * 2 > PER_DAY
    return SameReadings(int(same.sum()), kwh(int(energy[same].sum()))) if same.any() else None
