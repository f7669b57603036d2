"""Counts, totals and maxima of curves, from a reading for each slot of a month."""

from dataclasses import dataclass

import numpy as np

from validators.context.load.month import PEAK_HOURS, MonthSlots
from validators.model.curves import ABSENT, EMPTY, PER_DAY, Blocks, Curve, CurveSummary, Readings
from validators.reading.arrays import Mask

INVALID = EMPTY + 1  # a row was filed, with a value that cannot be used


@dataclass(frozen=True, slots=True)
class CurveStats:
    """Figures on one curve's active energy. A rule looks at the readings only where these give it cause."""

    first_slot: int
    last_slot: int
    rows: int
    rows_in_month: int
    missing_in_month: int  # slots with no row, or with an empty one
    invalid: int
    repeats: int  # readings equal to the one before
    highest: int
    every_day: Blocks
    working_days: Blocks

    @property
    def filed(self) -> slice:
        return slice(self.first_slot, self.last_slot + 1)


def stats_of(month: MonthSlots, active: Readings) -> list[CurveStats]:
    """The statistics of several curves at once: `active` is curves × slots."""
    is_filed = active != ABSENT
    figures = zip(
        is_filed.argmax(axis=1).tolist(),
        (month.size - 1 - is_filed[:, ::-1].argmax(axis=1)).tolist(),
        _counts(is_filed),
        _counts(is_filed[:, month.own]),
        _counts(active[:, month.own] <= EMPTY),
        _counts(active == INVALID),
        _counts((active[:, 1:] == active[:, :-1]) & is_filed[:, 1:]),
        active.max(axis=1).tolist(),
        *_blocks(month, active),
        strict=True,
    )
    return [CurveStats(*of_curve) for of_curve in figures]


def summary_of(key: tuple[str, str, str], month: MonthSlots, stats: CurveStats, missing: int) -> CurveSummary:
    return CurveSummary(
        *key,
        period=month.period,
        first=month.stamp(stats.first_slot),
        last=month.stamp(stats.last_slot),
        rows=stats.rows,
        missing=missing,
        every_day=stats.every_day,
        working_days=stats.working_days,
    )


def curve_of(key: tuple[str, str, str], month: MonthSlots, active: Readings, reactive: Readings) -> Curve:
    """Where no contract is at hand, so that every interval of the month is expected."""
    [stats] = stats_of(month, active[np.newaxis])
    summary = summary_of(key, month, stats, stats.missing_in_month)
    return Curve(summary, active[stats.filed], reactive[stats.filed])


def _counts(masks: Mask) -> list[int]:
    return [int(np.count_nonzero(mask)) for mask in masks]  # faster than counting along an axis


def _blocks(month: MonthSlots, active: Readings) -> tuple[list[Blocks], list[Blocks]]:
    """Each curve's blocks twice: with peak hours on every day, and with them on working days only."""
    by_day = np.maximum(active, 0).reshape(len(active), -1, PER_DAY)
    peak_hours = by_day[:, :, PEAK_HOURS]
    sums, maxima = peak_hours.sum(axis=2), peak_hours.max(axis=2)
    peak_hours[:] = 0
    other_sum, other_max = by_day.sum(axis=(1, 2)), by_day.max(axis=(1, 2))

    def with_peak_on(days: Mask) -> list[Blocks]:
        figures = (
            (sums * days).sum(axis=1),
            (sums * ~days).sum(axis=1) + other_sum,
            (maxima * days).max(axis=1),
            np.maximum((maxima * ~days).max(axis=1), other_max),
        )
        return [Blocks(*of_curve) for of_curve in np.transpose(figures).tolist()]

    return with_peak_on(np.ones(len(month.days), np.bool_)), with_peak_on(month.is_working_day)
