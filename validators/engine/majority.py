"""Finds the supplier and the month that most rows name."""

from collections import Counter
from collections.abc import Callable

import numpy as np
import polars as pl

from catalogs.periods import DAY, is_period, shift
from catalogs.snapshot import Catalogs
from validators.model.curves import Readings
from validators.model.layouts import INVOICES, LOAD, Field, Layout
from validators.model.layouts.shared import SUPPLIER
from validators.model.timeline import listed_cycles
from validators.reading.arrays import Mask
from validators.reading.values.columns import ParsedColumn

_MOST_CODES = 1024
_MOST_MONTHS = 3  # that one cycle can touch
_FIRST_MIDNIGHT = 1_00_00  # DDHHMM
_DECEMBER_TO_JANUARY = 2001_01 - 2000_12
_LAST_DAY = 31


class MajorityCounter:
    """Counts the rows that name each supplier and each month."""

    def __init__(self, catalogs: Catalogs) -> None:
        self._catalogs = catalogs
        self._suppliers: Counter[str] = Counter()
        self._months: Counter[str] = Counter()

    def count(self, layout: Layout, column: Callable[[Field], ParsedColumn], rows: Mask) -> None:
        self._count_suppliers(column(SUPPLIER), rows)
        if layout is INVOICES:
            periods = column(INVOICES.period)
            self._months.update(_by_month(_numbers(periods), periods, rows))
        elif layout is LOAD:
            self._count_readings(column(LOAD.stamp), column(LOAD.supply), rows)

    def _count_suppliers(self, column: ParsedColumn, rows: Mask) -> None:
        known, counts = self._catalogs.suppliers.by_key, column.counts(rows)
        commonest = np.argsort(-counts, kind="stable")[:_MOST_CODES]
        for code, count in zip(column.values.gather(commonest), counts[commonest].tolist(), strict=True):
            if code and count and (code in known if known else len(code) <= SUPPLIER.length):
                self._suppliers[code] += count

    def _count_readings(self, stamps: ParsedColumn, supplies: ParsedColumn, rows: Mask) -> None:
        """A reading after its supply's billing day counts for the next month."""
        # A stamp marks an interval's end, so a midnight belongs to the day before, and so may to its month.
        months, in_month = np.divmod(_numbers(stamps), 10**6)
        months -= (in_month == _FIRST_MIDNIGHT) * np.where(months % 100 == 1, _DECEMBER_TO_JANUARY, 1)
        days = np.where(in_month == _FIRST_MIDNIGHT, _LAST_DAY, (in_month - 1) // 10**4).astype(np.int8)
        counts = _by_month(months, stamps, rows)
        for month, _ in counts.most_common(_MOST_MONTHS):
            if is_period(month) and (cycles := listed_cycles(self._catalogs, following := shift(month, 1))):
                by_supply = {supply: (cycle.first - DAY).day for supply, cycle in cycles.items()}
                closing = supplies.values.replace_strict(by_supply, default=_LAST_DAY, return_dtype=pl.Int8)
                is_after = stamps.per_row(days * (months == int(month))) > supplies.per_row(
                    closing.to_numpy()
                )
                moved = int(np.count_nonzero(is_after & rows))
                self._months.update({month: -moved, following: moved})
        self._months.update(counts)

    @property
    def supplier(self) -> str | None:
        return min(self._suppliers, key=lambda code: (-self._suppliers[code], code), default=None)

    @property
    def period(self) -> str | None:
        named = filter(is_period, +self._months)
        return min(named, key=lambda month: (-self._months[month], month), default=None)


def _numbers(column: ParsedColumn) -> Readings:
    return column.values.cast(pl.Int64, strict=False).fill_null(0).to_numpy()


def _by_month(months: Readings, column: ParsedColumn, rows: Mask) -> Counter[str]:
    """How many rows name each month. `months` has one for each of the column's entries."""
    distinct, of_entry = np.unique(months, return_inverse=True)
    counts = np.bincount(of_entry, column.counts(rows)).astype(np.int64)
    return +Counter(dict(zip(map(str, distinct.tolist()), counts.tolist(), strict=True)))
