"""Table 4 gathered into one row of intervals per curve, whatever the order of its lines."""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from validators.context.batch_check import BatchCheck
from validators.context.load.line_index import LineIndex
from validators.context.load.month import Cycles, MonthSlots
from validators.context.load.summary import CurveStats, stats_of
from validators.model.curves import ABSENT, Readings
from validators.model.layouts import LOAD
from validators.reading.arrays import Mask, Positions, to_mask
from validators.reading.notes import too_large
from validators.reading.tables import THREADS
from validators.reading.values.columns import ParsedColumn

_MAX_WITH_INVALID_CODE = 500
_CURVES_AT_ONCE = 64  # so that their readings stay in the processor's cache
_KEY_FIELDS = (LOAD.supplier, LOAD.supply, LOAD.point)

_Key = tuple[str, str, str, bool]
"""Supplier, supply, point, and whether any of those codes is invalid."""


@dataclass(frozen=True, slots=True, eq=False)
class CurveBuffer:
    """One curve, with a slot for each interval of its `month`. `line_ids` is 0 where no row was filed.

    `unplaced_rows` counts its invalid rows that have no slot of their own.
    """

    supplier: str
    supply: str
    point: str
    has_invalid_code: bool
    month: MonthSlots
    unplaced_rows: int
    line_ids: NDArray[np.uint32]
    active: Readings
    reactive: Readings
    stats: CurveStats
    first_line_id: int


class Grid:
    """All the curves of a submission, end to end in arrays of cells. Each has the slots of its own cycle."""

    def __init__(self, cycles: Cycles, max_curves: int) -> None:
        self.cycles = cycles
        self.line_index = LineIndex()
        self.overflowed = False
        self._max_curves = max_curves
        self._curves: dict[_Key, int] = {}
        self._with_invalid_code = 0
        self._size = 0
        self._origins: list[int] = []  # of each curve, the cell that the span's first slot would have
        self._unplaced_rows = np.zeros(0, np.int64)
        self._line_ids = np.zeros(0, np.uint32)
        self._active = np.zeros(0, np.int64)
        self._reactive = np.zeros(0, np.int64)

    def curves_of(self, batch_check: BatchCheck, has_invalid_code: Mask) -> Positions:
        """Each row's curve, numbered in order of first appearance. -1 past the limit of invalid codes."""
        columns = [batch_check.column(field) for field in _KEY_FIELDS]
        entries = [
            np.arange(len(column.values)) if column.index is None else column.index for column in columns
        ]
        # Consecutive rows are mostly of one curve, so only the first of each run is looked up.
        changes = np.logical_or.reduce([part[1:] != part[:-1] for part in (has_invalid_code, *entries)])
        run_starts = np.flatnonzero(np.append(True, changes))
        codes = has_invalid_code[run_starts].astype(np.int64)
        for column, of_rows in zip(columns, entries, strict=True):
            codes = codes * len(column.values) + of_rows[run_starts]
        if self._with_invalid_code >= _MAX_WITH_INVALID_CODE:
            # Rows that cannot belong to a curve already begun are all alike.
            codes[(has_invalid_code & ~self._has_known_codes(columns))[run_starts]] = -1
        _, first_runs, key_of_run = np.unique(codes, return_index=True, return_inverse=True)
        order = np.argsort(first_runs)
        rows = run_starts[first_runs[order]]
        suppliers, supplies, points = (column.text(rows).fill_null("").to_list() for column in columns)
        keys = zip(suppliers, supplies, points, has_invalid_code[rows].tolist(), strict=True)
        curves = np.empty(len(rows), np.intp)
        curves[order] = [self._curve_of(key) for key in keys]
        self._make_room()
        return np.repeat(curves[key_of_run], np.diff(run_starts, append=len(has_invalid_code)))

    def _has_known_codes(self, columns: Sequence[ParsedColumn]) -> Mask:
        known = (
            column.per_row(to_mask(column.values.fill_null("").is_in({key[n] for key in self._curves})))
            for n, column in enumerate(columns)
        )
        all_known: Mask = np.logical_and.reduce(list(known))
        return all_known

    def _curve_of(self, key: _Key) -> int:
        if key not in self._curves:
            has_invalid_code = key[-1]
            if has_invalid_code and self._with_invalid_code >= _MAX_WITH_INVALID_CODE:
                self.overflowed = True
                return -1
            self._with_invalid_code += has_invalid_code
            self._curves[key] = len(self._curves)
            month = self.cycles.of(key[1])
            self._origins.append(self._size - self.cycles.place(month).start)
            self._size += month.size
        return self._curves[key]

    def _make_room(self) -> None:
        count = len(self._curves)
        if count - self._with_invalid_code > self._max_curves:
            raise too_large("La Tabla 4", self._max_curves, "curvas (pares de suministro y punto)")
        if count > len(self._unplaced_rows):
            # In place: the allocator extends a large array without copying it.
            self._unplaced_rows.resize(count, refcheck=False)
            for array in (self._line_ids, self._active, self._reactive):
                array.resize(self._size, refcheck=False)

    def cells(self, curves: Positions, slots: Positions) -> Positions:
        """The cell of each of those curves for a slot of the span."""
        cells: Positions = np.array(self._origins, np.intp).take(curves)
        cells += slots
        return cells

    def put(self, cells: Positions, line_ids: Positions, active: Readings, reactive: Readings) -> Positions:
        """Stores the first row of each cell, and gives its line id for each row."""
        free = self._line_ids.take(cells) == 0
        chosen: slice | Mask = slice(None) if free.all() else free
        self._line_ids[cells[chosen]] = line_ids[chosen].astype(np.uint32)
        firsts = self._line_ids.take(cells).astype(np.intp)
        if (firsts > line_ids).any():
            np.minimum.at(self._line_ids, cells, line_ids.astype(np.uint32))
            firsts = self._line_ids.take(cells).astype(np.intp)
        is_first = firsts == line_ids
        chosen = slice(None) if is_first.all() else is_first
        self._active[cells[chosen]] = active[chosen]
        self._reactive[cells[chosen]] = reactive[chosen]
        return firsts

    def differ(self, cells: Positions, active: Readings, reactive: Readings) -> Mask:
        differs: Mask = (self._active[cells] != active) | (self._reactive[cells] != reactive)
        return differs

    def count_unplaced(self, curves: Positions) -> None:
        self._unplaced_rows += np.bincount(curves, minlength=len(self._unplaced_rows))

    def buffers(self) -> list[CurveBuffer]:
        """Call it once every row is in."""
        by_cycle: defaultdict[MonthSlots, list[_Key]] = defaultdict(list)
        for key in self._curves:
            by_cycle[self.cycles.of(key[1])].append(key)
        groups = [
            keys[start : start + _CURVES_AT_ONCE]
            for keys in by_cycle.values()
            for start in range(0, len(keys), _CURVES_AT_ONCE)
        ]
        with ThreadPoolExecutor(THREADS) as pool:
            finished = dict(zip(chain(*groups), chain(*pool.map(self._finish, groups)), strict=True))
        return [finished[key] for key in self._curves]

    def _finish(self, keys: Sequence[_Key]) -> list[CurveBuffer]:
        """The buffers of some curves that follow one cycle."""
        month, numbers = self.cycles.of(keys[0][1]), [self._curves[key] for key in keys]
        starts = (self._origins[number] + self.cycles.place(month).start for number in numbers)
        line_ids, active, reactive = zip(
            *(self._readings(slice(start, start + month.size)) for start in starts), strict=True
        )
        # In unsigned arithmetic, an absent row's 0 becomes the highest id.
        firsts = ((np.stack(line_ids) - np.uint32(1)).min(axis=1) + np.uint32(1)).tolist()
        unplaced, stats = self._unplaced_rows[numbers].tolist(), stats_of(month, np.stack(active))
        return [
            CurveBuffer(*key, month, unplaced[n], line_ids[n], active[n], reactive[n], stats[n], firsts[n])
            for n, key in enumerate(keys)
        ]

    def _readings(self, cells: slice) -> tuple[NDArray[np.uint32], Readings, Readings]:
        line_ids, active, reactive = self._line_ids[cells], self._active[cells], self._reactive[cells]
        absent = line_ids == 0
        active[absent] = reactive[absent] = ABSENT
        return line_ids, active, reactive
