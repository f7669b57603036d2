"""Builds the value, expected value and message of a finding for many rows at once."""

import re
from collections.abc import Sequence
from itertools import chain

import polars as pl

from validators.reading.arrays import Positions
from validators.reading.structure.shape import Shape
from validators.reading.tables import Batch
from validators.reading.text.lines import PADDING
from validators.reading.values.columns import ParsedColumn
from validators.reading.values.parsing import Remark
from validators.report.message import PLACEHOLDER

_SHOWN = 120
_ROW_SHOWN = 9 * _SHOWN
_COUNTS = "Se esperan {expected} campos y la fila tiene {value}. "
_UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u2028\u2029]"


def printable(text: str) -> str:
    """Fit for a terminal, a page or a database, whatever the file held."""
    if text.isprintable():
        return text
    return re.sub(_UNPRINTABLE, "\ufffd", text.encode(errors="replace").decode())


def excerpt(row: Sequence[str | None]) -> tuple[str, ...]:
    """The more cells a row has, the less is shown of each."""
    most = min(_SHOWN, _ROW_SHOWN // len(row))
    texts = ((cell or "").strip(PADDING) for cell in row)
    return tuple(printable(text if len(text) <= most else text[:most] + "…") for text in texts)


def shown(raw: pl.Expr) -> pl.Expr:
    text = raw.fill_null("").str.strip_chars(PADDING)
    short = pl.when(text.str.len_chars() > _SHOWN).then(text.str.head(_SHOWN) + "…").otherwise(text)
    return short.str.replace_all(_UNPRINTABLE, "\ufffd")


def filled(template: str, **constants: str) -> pl.Expr:
    """The template with each {name} replaced by that constant, or else by the column of that name."""
    pieces = PLACEHOLDER.split(template)
    texts, names = pieces[::3], pieces[1::3]
    values = (pl.lit(constants[name]) if name in constants else pl.col(name) for name in names)
    return pl.concat_str(
        *chain.from_iterable(zip(map(pl.lit, texts[:-1]), values, strict=True)), pl.lit(texts[-1])
    )


def remarks(batch: Batch, column: ParsedColumn, rows: Positions, remark: Remark) -> pl.DataFrame:
    return described(batch.cells.field(column.field.number), column, rows, remark)


def described(written: pl.Series, column: ParsedColumn, rows: Positions, remark: Remark) -> pl.DataFrame:
    field, raw = column.field, pl.lit(written.gather(rows))
    parts = [shown(raw).alias("value")]
    if remark.rule.is_form:
        parts.append(shown(pl.lit(column.text(rows))).alias("read"))
    if "{length}" in remark.message:
        parts.append(raw.str.strip_chars(PADDING).str.normalize("NFC").str.len_chars().alias("length"))
    expected = remark.expected or field.format
    return pl.select(parts).select(
        "value",
        field=field.number,
        expected=pl.col("read").replace("", None) if remark.rule.is_form else pl.lit(expected),
        message=filled(remark.message, format=expected, example=field.example, label=field.label),
    )


def wrong_count_rows(batch: Batch, rows: Positions, shape: Shape) -> pl.DataFrame:
    found = pl.col("value")
    advice = (
        pl.when(found < shape.width)
        .then(filled(_COUNTS + "Agregue los que faltan: un campo vacío también lleva su separador."))
        .when(found > shape.width)
        .then(filled(_COUNTS + "Quite lo que sobra, o ponga entre comillas el valor que lleve el separador."))
        .otherwise(pl.lit("La fila tiene un valor fuera de las columnas de la tabla. Quítelo."))
    )
    counts = pl.DataFrame({"value": batch.cells.counts[rows]}).with_columns(expected=shape.width)
    return counts.select(pl.col("value", "expected").cast(pl.String), field=None, message=advice)


def cells(batch: Batch, rows: Positions) -> list[tuple[str, ...]]:
    written = pl.DataFrame({str(n): raw for n, raw in enumerate(batch.cells.fields)})
    return [excerpt(written.row(row)) for row in rows.tolist()]
