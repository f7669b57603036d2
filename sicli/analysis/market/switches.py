"""The supplies that changed supplier."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import polars as pl

from sicli.analysis.market import months
from sicli.analysis.market.data import MarketData
from sicli.analysis.market.stints import Run, handovers, stints
from sicli.common import clock


@dataclass(frozen=True, slots=True)
class Switch:
    """A change of supplier. `period` is the new supplier's first month, and `mwh` its invoice, if any."""

    period: str
    supply: str
    name: str | None
    from_supplier: str
    from_supplier_name: str
    to_supplier: str
    to_supplier_name: str
    mwh: Decimal | None


def switches(data: MarketData, span: range, sales: pl.DataFrame) -> list[Switch]:
    """The changes of supplier in `span`, newest first. `sales` must cover `span`."""
    key = ["month", "supply", "supplier"]
    columns = {"month": pl.Int64, **dict.fromkeys(("supply", "supplier", "old"), pl.String)}
    found = pl.DataFrame(list(_changes(data, span)), columns, orient="row")
    sold = sales.join(found, on=key, how="semi").drop_nulls("mwh").group_by(key).agg(pl.col("mwh").sum())
    rows = found.join(sold, on=key, how="left").sort(-pl.col("month"), "supply", "old", "supplier")

    def named(code: str) -> tuple[str, str]:
        return code, data.supplier_name(code)

    return [
        Switch(months.period_at(month), supply, data.supply_name(new, supply), *named(old), *named(new), mwh)
        for month, supply, new, old, mwh in rows.iter_rows()
    ]


def _changes(data: MarketData, span: range) -> Iterator[tuple[int, str, str, str]]:
    runs = pl.concat([data.billed.drop_nulls("supply"), data.terms.drop_nulls("renewed")], how="diagonal")
    candidates = runs.filter(
        pl.col("supplier").n_unique().over("supply") > 1,
        pl.col("first_month").is_between(span.start, span.stop, closed="left").any().over("supply"),
    )
    by_supply: defaultdict[str, list[Run]] = defaultdict(list)
    for supply, *run in candidates["supply", "supplier", "first_month", "last_month", "renewed"].iter_rows():
        by_supply[supply].append(Run(*run))
    this_month = months.containing(clock.today())
    for supply, found in by_supply.items():
        for old, new in handovers(stints(found, data.filed_months, this_month), data.catalogs):
            if new.first in span:
                yield new.first, supply, new.supplier, old.supplier
