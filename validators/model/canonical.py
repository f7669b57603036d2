"""Writes rows and curves in canonical form, the one spelling in which they are stored and served."""

import polars as pl

from validators.model import typed
from validators.model.curves import Curve
from validators.model.layouts import Row


def line(row: Row) -> str:
    return "|".join(map(_quoted, row)) + "\n"


def _quoted(value: str) -> str:
    if "|" in value or value.startswith('"'):
        return '"' + value.replace('"', '""') + '"'
    return value


def lines(columns: pl.DataFrame) -> bytes:
    """What `line` gives for each row of text columns, null being empty."""
    cell = pl.all()
    needs_quotes = cell.str.contains("|", literal=True) | cell.str.starts_with('"')
    quoted = '"' + cell.str.replace_all('"', '""', literal=True) + '"'
    return _joined(columns.select(pl.when(needs_quotes).then(quoted).otherwise(cell).name.keep()))


def decimal_text(units: pl.Series) -> pl.Series:
    """Integers of 0.0001, with their four places."""
    return typed.decimals(units).cast(pl.String)


def curve_text(curve: Curve) -> bytes:
    key = line((curve.summary.supplier, curve.summary.supply, curve.summary.point))[:-1]
    stamp, energies = pl.nth(3).dt.strftime("%Y%m%d%H%M"), pl.nth(4, 5)
    return _joined(typed.curve_frame(curve).select(pl.lit(key), stamp, energies))


def _joined(columns: pl.DataFrame) -> bytes:
    return columns.write_csv(include_header=False, separator="|", quote_style="never").encode()
