"""Rows and curves as typed columns, under the templates' headers. An empty field is null.

Codes, months and prices that may be formulas stay text. No figure passes through a float.
"""

from collections.abc import Iterable

import numpy as np
import polars as pl

from validators.model.curves import ABSENT, EMPTY, INTERVAL, Curve, Readings
from validators.model.layouts import LOAD, Field, Kind, Layout, Row
from validators.model.layouts.fields import PLACES

DECIMAL = pl.Decimal(38, PLACES)


def rows_frame(layout: Layout, rows: Iterable[Row]) -> pl.DataFrame:
    texts = pl.DataFrame(list(rows), {field.header: pl.String for field in layout.fields}, orient="row")
    return texts.select(map(_typed, layout.fields))


def curve_frame(curve: Curve) -> pl.DataFrame:
    """A row for each interval that was filed. Stamps are Lima time, with no zone."""
    summary, filed = curve.summary, np.flatnonzero(curve.active != ABSENT)
    stamps = np.datetime64(summary.first, "ms") + filed * np.timedelta64(INTERVAL).astype("m8[ms]")
    columns: tuple[pl.Expr | pl.Series, ...] = (
        *map(pl.lit, (summary.supplier, summary.supply, summary.point)),
        pl.Series(stamps),
        *(_energy(readings[filed]) for readings in (curve.active, curve.reactive)),
    )
    return pl.select(each.alias(field.header) for each, field in zip(columns, LOAD.fields, strict=True))


def decimals(units: pl.Series) -> pl.Series:
    """Turns integers that count units of 0.0001 into decimals."""
    return units.cast(DECIMAL) / pl.Series([10**PLACES]).cast(DECIMAL)


def _energy(readings: Readings) -> pl.Series:
    units = pl.Series(readings)
    return decimals(units.set(units <= EMPTY, None))


def _typed(field: Field) -> pl.Expr:
    text = pl.col(field.header).replace("", None)
    match field.kind:
        case Kind.DECIMAL:
            return text.cast(DECIMAL)
        case Kind.INTEGER:
            return text.cast(pl.Int64)
        case Kind.DATE:
            return text.str.to_date("%Y%m%d")
        case Kind.STAMP:
            return text.str.to_datetime("%Y%m%d%H%M", time_unit="ms")
    return text
