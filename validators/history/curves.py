"""The curves of a published Table 4, whatever the order of its lines and however many months it has.

Readings are first spread over scratch files, a few supply points in each, so that memory stays bounded.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from catalogs.periods import is_period, shift
from validators.context.load.month import CYCLE_DAYS, MonthSlots
from validators.context.load.summary import curve_of
from validators.history.left_out import Reason
from validators.history.published import PublishedTable, ReadableRows
from validators.model import canonical
from validators.model.curves import ABSENT, EMPTY, Curve
from validators.model.layouts import LOAD
from validators.reading.arrays import Mask
from validators.reading.values.dates import STAMP_FORMAT

_Readings = NDArray[np.void]

# `series` numbers a supplier, supply and point. `interval` counts quarter hours from 1970.
_READING = np.dtype(
    [("series", "i4"), ("interval", "i4"), ("line", "u4"), ("active", "i8"), ("reactive", "i8")]
)
_SERIES_PER_FILE = 64
_QUARTER = np.timedelta64(15, "m")
_EPOCH = np.datetime64("1970-01-01T00:00")
_CONFLICT = "El mismo intervalo tiene otra lectura en el archivo."


class PublishedCurves:
    """Reads the whole table on being made. Iterate to get its curves."""

    def __init__(self, table: PublishedTable, scratch: Path, progress: Callable[[float], None]) -> None:
        self._table = table
        self._scratch = scratch
        self._series: dict[tuple[str, str, str], int] = {}
        self._per_month: Counter[str] = Counter()
        self._spread(progress)
        if not table.settle():
            self._spread(progress)

    def __iter__(self) -> Iterator[Curve]:
        keys = list(self._series)
        for path in sorted(self._scratch.iterdir(), key=lambda path: int(path.name)):
            readings = self._without_repeats(np.fromfile(path, _READING), keys)
            for own in _runs(readings, readings["series"]):
                for period, part in self._by_billed_month(own).items():
                    yield _curve(keys[own["series"][0]], period, part)

    def _spread(self, progress: Callable[[float], None]) -> None:
        self._per_month.clear()
        for path in self._scratch.iterdir():
            path.unlink()
        for rows in self._table.read(progress):
            readings = self._readings(rows)
            files = readings["series"] // _SERIES_PER_FILE
            if (files[1:] < files[:-1]).any():
                order = np.argsort(files, kind="stable")
                readings, files = readings.take(order), files.take(order)
            for part in _runs(readings, files):
                with (self._scratch / str(part["series"][0] // _SERIES_PER_FILE)).open("ab") as file:
                    file.write(part.data)

    def _readings(self, rows: ReadableRows) -> _Readings:
        stamp, active, reactive = (rows.columns[field] for field in (LOAD.stamp, LOAD.active, LOAD.reactive))
        starts = stamp.values.str.to_datetime(STAMP_FORMAT).dt.offset_by("-15m")
        months = pl.DataFrame({"month": starts.dt.strftime("%Y%m"), "rows": stamp.counts(rows.kept)})
        self._per_month.update(dict(months.drop_nulls().group_by("month").sum().iter_rows()))
        readings = np.empty(len(rows.lines), _READING)
        readings["series"], readings["line"] = self._series_of(rows), rows.lines
        readings["interval"] = stamp.per_row((starts.dt.epoch("s") // 900).fill_null(0).to_numpy())
        for name, column in (("active", active), ("reactive", reactive)):
            readings[name] = column.values.fill_null(int(EMPTY)).to_numpy()
        return readings if rows.kept.all() else readings[rows.kept]

    def _series_of(self, rows: ReadableRows) -> NDArray[np.int32]:
        columns = [rows.columns[field] for field in (LOAD.supplier, LOAD.supply, LOAD.point)]
        codes = np.zeros(len(rows.lines), np.int64)
        for column in columns:
            codes = codes * len(column.values) + column.per_row(np.arange(len(column.values)))
        starts = np.flatnonzero(np.diff(codes, prepend=-1))
        _, firsts, of_run = np.unique(codes[starts], return_index=True, return_inverse=True)
        keys = list(zip(*(column.text(starts[firsts]).fill_null("") for column in columns), strict=True))
        numbers = np.zeros(len(keys), np.int32)
        for index in np.argsort(firsts):
            numbers[index] = self._series.setdefault(keys[index], len(self._series))
        return np.repeat(numbers[of_run], np.diff(starts, append=len(codes)))

    def _without_repeats(self, readings: _Readings, keys: list[tuple[str, str, str]]) -> _Readings:
        """Sorted by series and interval."""
        places = (readings["series"].astype(np.int64) << 32) + readings["interval"]
        if (places[1:] > places[:-1]).all():
            return readings
        order = np.argsort(places, kind="stable")
        readings, places = readings.take(order), places.take(order)
        is_first = np.diff(places, prepend=places[0] - 1) != 0
        differs: Mask = np.zeros(len(readings), np.bool_)
        for name in ("active", "reactive"):
            differs[1:] |= readings[name][1:] != readings[name][:-1]
        is_conflicting = np.isin(places, places[differs & ~is_first])
        self._table.left_out.counts[Reason.REPEATED] += int(np.count_nonzero(~is_first & ~is_conflicting))
        conflicts = readings[is_conflicting]
        for own in _runs(conflicts, conflicts["series"]):
            written = _written(keys[own["series"][0]], own)
            self._table.left_out.add(Reason.CONFLICTING, own["line"].astype(np.intp), _CONFLICT, written)
        kept: _Readings = readings[is_first & ~is_conflicting]
        return kept

    def _by_billed_month(self, readings: _Readings) -> dict[str, _Readings]:
        """As in a filing, a curve keeps the days that its billing cycle takes from a neighbouring month."""
        months = (_EPOCH + readings["interval"] * _QUARTER).astype("M8[M]")
        own = {_period(part["interval"][0]): part for part in _runs(readings, months)}
        billed: dict[str, list[_Readings]] = {}
        for period, part in own.items():
            hosts = [
                other
                for other in (shift(period, -1), shift(period, 1))
                if other in own and self._is_published(other) and not self._is_published(period)
                if _fits(part, other)
            ]
            billed.setdefault(hosts[0] if hosts else period, []).append(part)
        return {period: np.concatenate(parts) if parts[1:] else parts[0] for period, parts in billed.items()}

    def _is_published(self, period: str) -> bool:
        """Whether the file is about that month, and does not merely touch it."""
        return period == self._table.edition or self._per_month[period] * 4 >= max(self._per_month.values())


def _runs(readings: _Readings, values: NDArray[np.generic]) -> Iterator[_Readings]:
    """The readings, cut wherever the value changes."""
    edges = [0, *(np.flatnonzero(values[1:] != values[:-1]) + 1), len(readings)]
    return (readings[start:stop] for start, stop in pairwise(edges) if stop)


def _period(interval: int) -> str:
    return str((_EPOCH + interval * _QUARTER).astype("M8[M]")).replace("-", "")


@lru_cache(maxsize=64)
def _month(period: str) -> MonthSlots:
    return MonthSlots(period, CYCLE_DAYS)


def _slots(readings: _Readings, month: MonthSlots) -> NDArray[np.int64]:
    first = int((np.datetime64(month.first_day, "m") - _EPOCH) // _QUARTER)
    return readings["interval"].astype(np.int64) - first


def _fits(readings: _Readings, period: str) -> bool:
    slots = _slots(readings, _month(period))
    return is_period(period) and bool(slots[0] >= 0 and slots[-1] < _month(period).size)


def _curve(key: tuple[str, str, str], period: str, readings: _Readings) -> Curve:
    month = _month(period)
    active, reactive = np.full((2, month.size), ABSENT, np.int64)
    slots = _slots(readings, month)
    active[slots], reactive[slots] = readings["active"], readings["reactive"]
    return curve_of(key, month, active, reactive)


def _written(key: tuple[str, str, str], readings: _Readings) -> pl.Series:
    ends = pl.Series((_EPOCH + (readings["interval"] + 1) * _QUARTER).astype("M8[ms]")).dt.strftime(
        STAMP_FORMAT
    )
    units = (pl.Series(readings[name].copy()) for name in ("active", "reactive"))
    energies = (canonical.decimal_text(each.set(each <= EMPTY, None)).fill_null("") for each in units)
    return pl.select(pl.concat_str(pl.lit("|".join(key)), ends, *energies, separator="|")).to_series()
