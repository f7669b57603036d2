"""Which supplier and which month most rows speak of."""

from collections import Counter
from datetime import timedelta

import polars as pl

from catalogs.periods import is_period
from catalogs.snapshot import Catalogs
from validators.layouts import Field, Kind
from validators.reading.columns import Column
from validators.reading.dates import STAMP_FORMAT
from validators.reading.lines import Mask

_MOST_CODES = 1000


class Census:
    def __init__(self, catalogs: Catalogs) -> None:
        self._known = pl.Series(list(catalogs.suppliers.by_key), dtype=pl.String)
        self._suppliers: Counter[str] = Counter()
        self._months: Counter[str] = Counter()

    @staticmethod
    def reads(field: Field) -> bool:
        return field.number == 1 or field.kind in (Kind.PERIOD, Kind.STAMP)

    def count(self, column: Column, rows: Mask) -> None:
        values = pl.col("value")
        entries = pl.DataFrame({"value": column.values, "rows": column.counts(rows)}).drop_nulls()
        if column.field.kind is Kind.CODE:
            fits = values.str.len_chars() <= column.field.length
            entries = entries.filter(values.is_in(self._known.implode()) if len(self._known) else fits)
        elif column.field.kind is Kind.STAMP:
            # A stamp marks an interval's end, so the midnight that opens a month belongs to the one before.
            start = values.str.to_datetime(STAMP_FORMAT, strict=False) - timedelta(minutes=1)
            entries = entries.with_columns(value=start.dt.year() * 100 + start.dt.month())
        totals = (
            entries.group_by("value", maintain_order=True)
            .sum()
            .sort("rows", descending=True, maintain_order=True)
        )
        counter = self._suppliers if column.field.kind is Kind.CODE else self._months
        counter.update({str(value): rows for value, rows in totals.head(_MOST_CODES).iter_rows() if rows})

    @property
    def supplier(self) -> str | None:
        return min(self._suppliers, key=lambda code: (-self._suppliers[code], code), default=None)

    @property
    def period(self) -> str | None:
        return min(
            filter(is_period, self._months), key=lambda month: (-self._months[month], month), default=None
        )
