"""Which invoices a month should have and lacks."""

from collections.abc import Iterable

import polars as pl

from sicli.analysis.market import months

_PAIR = ["supplier", "supply"]
_SALE = [*_PAIR, "month"]
_FIRST, _LAST = pl.col("first_month"), pl.col("last_month")


def billed_runs(filed: Iterable[tuple[str, str | None, str | None]]) -> pl.DataFrame:
    """A row for each run of months in which a supplier invoiced a supply. Nil returns have no supply."""
    columns = dict.fromkeys((*_PAIR, "periods"), pl.String)
    period, month = pl.col("periods"), pl.col("month")
    return (
        pl.DataFrame(list(filed), columns, orient="row")
        .with_columns(period.str.split(",").cast(pl.List(pl.Int64)).list.unique().list.sort())
        .explode("periods")
        .select(*_PAIR, month=period // 100 * months.YEAR + period % 100 - 1)
        .group_by(*_PAIR, run=month - pl.int_range(pl.len()))
        .agg(first_month=month.min(), last_month=month.max())
        .drop("run")
        .sort("first_month")
    )


def filed_months(billed: pl.DataFrame) -> pl.DataFrame:
    """A row for each supplier and month that has some invoice or a nil return."""
    runs = billed.select("supplier", _FIRST, _LAST).unique()
    return (
        runs.select("supplier", filed=pl.int_ranges(_FIRST, _LAST + 1))
        .explode("filed")
        .unique()
        .sort("filed")
    )


def missing_invoices(
    span: range, invoices: pl.DataFrame, terms: pl.DataFrame, billed: pl.DataFrame, selling: pl.DataFrame
) -> pl.DataFrame:
    """A row for each supplier, supply and month whose invoice is due and lacking.

    What no contract's own dates call for is only presumed, so it is dropped where another supplier has
    the supply that month.
    """
    uncontracted = (
        billed.drop_nulls("supply")
        .join(terms.drop_nulls("renewed"), on=_PAIR, how="anti")
        .group_by(_PAIR)
        .agg(_FIRST.min(), _LAST.max())
    )
    covered = pl.int_ranges(_FIRST.clip(lower_bound=span.start), (_LAST + 1).clip(upper_bound=span.stop))
    lacking = (
        pl.concat([terms, uncontracted], how="diagonal")
        .lazy()
        .filter(span.stop > _FIRST, span.start <= _LAST)
        .with_columns(month=covered, agreed=pl.col("renewed").eq_missing(False))
        .explode("month")
        .join(invoices.lazy(), on=_SALE, how="anti")
        .join(selling.lazy(), on="supplier", how="left")
        .filter(pl.col("month").is_between("since", "until").fill_null(True))
        .collect()
    )
    lacking = _without_lapsed(lacking, billed).sort("agreed", "brg", "point", descending=True)
    lacking = lacking.unique(_SALE, keep="first")
    agreed, presumed = lacking.filter("agreed"), lacking.remove(pl.col("agreed"))
    for served in (agreed, invoices):
        presumed = presumed.join(served, on=["supply", "month"], how="anti")
    return pl.concat([agreed, presumed]).select(*_SALE, "point", "brg")


def _without_lapsed(lacking: pl.DataFrame, billed: pl.DataFrame) -> pl.DataFrame:
    """A renewal has lapsed while the latest of its months that its supplier filed lacks the supply."""
    if not lacking["renewed"].any():
        return lacking
    runs = billed.select(*_PAIR, month=_FIRST, invoiced_until=_LAST)
    filed = pl.col("filed")
    return (
        lacking.sort("month")
        .join_asof(
            filed_months(billed), left_on="month", right_on="filed", by="supplier", check_sortedness=False
        )
        .join_asof(runs, on="month", by=_PAIR, check_sortedness=False)
        .remove(pl.col("renewed") & (filed >= _FIRST) & (filed > pl.col("invoiced_until").fill_null(0)))
    )
