"""Finds the supplier and the month that most rows name."""

from collections import Counter

import numpy as np
import polars as pl

from catalogs.periods import is_period
from catalogs.snapshot import Catalogs
from validators.model.layouts import Field, Kind
from validators.model.layouts.shared import SUPPLIER
from validators.reading.arrays import Mask
from validators.reading.values.columns import ParsedColumn

_MOST_CODES = 1024
_FIRST_MIDNIGHT = 1_00_00  # DDHHMM
_DECEMBER_TO_JANUARY = 2001_01 - 2000_12


class MajorityCounter:
    """Counts the rows that name each supplier and each month."""

    def __init__(self, catalogs: Catalogs) -> None:
        self._known = catalogs.suppliers.by_key
        self._suppliers: Counter[str] = Counter()
        self._months: Counter[str] = Counter()

    @staticmethod
    def reads(field: Field) -> bool:
        return field is SUPPLIER or field.kind in (Kind.PERIOD, Kind.STAMP)

    def count(self, column: ParsedColumn, rows: Mask) -> None:
        counts = column.counts(rows)
        if column.field.kind is Kind.CODE:
            commonest = np.argsort(-counts, kind="stable")[:_MOST_CODES]
            for code, count in zip(column.values.gather(commonest), counts[commonest].tolist(), strict=True):
                if (
                    code
                    and count
                    and (code in self._known if self._known else len(code) <= column.field.length)
                ):
                    self._suppliers[code] += count
            return
        numbers = column.values.cast(pl.Int64, strict=False).fill_null(0).to_numpy()
        if column.field.kind is Kind.STAMP:
            # A stamp marks an interval's end, so the midnight that opens a month belongs to the one before.
            numbers, opens = numbers // 10**6, numbers % 10**6 == _FIRST_MIDNIGHT
            numbers -= opens * np.where(numbers % 100 == 1, _DECEMBER_TO_JANUARY, 1)
        months, month_of_entry = np.unique(numbers, return_inverse=True)
        for month, count in zip(months.tolist(), np.bincount(month_of_entry, counts).tolist(), strict=True):
            if count:
                self._months[str(month)] += int(count)

    @property
    def supplier(self) -> str | None:
        return min(self._suppliers, key=lambda code: (-self._suppliers[code], code), default=None)

    @property
    def period(self) -> str | None:
        return min(
            filter(is_period, self._months), key=lambda month: (-self._months[month], month), default=None
        )
