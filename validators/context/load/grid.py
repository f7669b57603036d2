"""Table 4 gathered into one row of intervals per curve, whatever the order of its lines."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from validators.context.batch_check import BatchCheck
from validators.context.load.line_index import LineIndex
from validators.context.load.month import MonthSlots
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
_LAST_LINE_ID = np.iinfo(np.uint32).max

_Key = tuple[str, str, str, bool]
"""Supplier, supply, point, and whether any of those codes is invalid."""


@dataclass(frozen=True, slots=True, eq=False)
class CurveBuffer:
    """One curve, with a slot for each interval of the month. `line_ids` is 0 where no row was filed.

    `unplaced_rows` counts its invalid rows that have no slot of their own.
    """

    supplier: str
    supply: str
    point: str
    has_invalid_code: bool
    unplaced_rows: int
    line_ids: NDArray[np.uint32]
    active: Readings
    reactive: Readings
    stats: CurveStats
    first_line_id: int


class Grid:
    """All the curves of a submission, in arrays of curves × slots."""

    def __init__(self, month: MonthSlots, max_curves: int) -> None:
        self.month = month
        self.line_index = LineIndex()
        self.overflowed = False
        self._max_curves = max_curves
        self._curves: dict[_Key, int] = {}
        self._with_invalid_code = 0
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
        return self._curves[key]

    def _make_room(self) -> None:
        count = len(self._curves)
        if count - self._with_invalid_code > self._max_curves:
            raise too_large("La Tabla 4", self._max_curves, "curvas (pares de suministro y punto)")
        if count > len(self._unplaced_rows):
            # In place: the allocator extends a large array without copying it.
            self._unplaced_rows.resize(count, refcheck=False)
            for array in (self._line_ids, self._active, self._reactive):
                array.resize(count * self.month.size, refcheck=False)

    def put(self, cells: Positions, line_ids: Positions, active: Readings, reactive: Readings) -> Positions:
        """Stores the first row of each cell (curve × size + slot), and gives its line id for each row."""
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
        keys = list(self._curves)
        line_ids = self._line_ids.reshape(-1, self.month.size)
        active, reactive = (array.reshape(line_ids.shape) for array in (self._active, self._reactive))

        def finish(start: int) -> list[CurveBuffer]:
            some = slice(start, start + _CURVES_AT_ONCE)
            absent = line_ids[some] == 0
            active[some][absent] = reactive[some][absent] = ABSENT
            firsts = line_ids[some].min(axis=1, where=~absent, initial=_LAST_LINE_ID).tolist()
            figures = zip(stats_of(self.month, active[some]), firsts, strict=True)
            return [
                CurveBuffer(*keys[n], int(self._unplaced_rows[n]), line_ids[n], active[n], reactive[n], *own)
                for n, own in enumerate(figures, start)
            ]

        with ThreadPoolExecutor(THREADS) as pool:
            return list(chain.from_iterable(pool.map(finish, range(0, len(keys), _CURVES_AT_ONCE))))
