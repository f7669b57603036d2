"""Sums of sales, their ratios, and how they changed. A figure is rounded where it is shown, never here."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from catalogs.snapshot import Catalogs
from sicli.analysis.market import months
from sicli.analysis.market.groupings import UNKNOWN, Grouping
from sicli.analysis.market.invoices import AMOUNTS

_INVOICED = ~pl.col("missing")
_SUMS = (
    pl.col("supply").filter(_INVOICED).n_unique().alias("supplies"),
    _INVOICED.sum().alias("invoices"),
    pl.col("missing").sum().alias("missing_invoices"),
    pl.col("doubt").count().alias("doubtful_invoices"),
    pl.col("from_history").sum().alias("history_invoices"),
    pl.col(AMOUNTS).sum(),
)


@dataclass(frozen=True, slots=True)
class Totals:
    """Energy is in MWh, amounts in soles and prices in céntimos per kWh. With no energy there is no price."""

    supplies: int = 0
    invoices: int = 0
    missing_invoices: int = 0
    doubtful_invoices: int = 0
    history_invoices: int = 0
    mwh: Decimal = Decimal(0)
    generation: Decimal = Decimal(0)
    tolls: Decimal = Decimal(0)
    distribution: Decimal = Decimal(0)
    billed: Decimal = Decimal(0)

    @property
    def generation_price(self) -> Decimal | None:
        return price(self.generation, self.mwh)

    @property
    def tolls_price(self) -> Decimal | None:
        return price(self.tolls, self.mwh)

    @property
    def distribution_price(self) -> Decimal | None:
        return price(self.distribution, self.mwh)

    @property
    def other_price(self) -> Decimal | None:
        return price(self.billed - self.generation - self.tolls - self.distribution, self.mwh)

    @property
    def total_price(self) -> Decimal | None:
        return price(self.billed, self.mwh)


class Group(NamedTuple):
    """One group's totals, and its `share` of all the groups' energy, from 0 to 1."""

    key: str
    name: str
    totals: Totals
    share: Decimal | None


class MonthFacts(NamedTuple):
    """How complete a month is, and how concentrated."""

    period: str
    invoices: int
    missing_invoices: int
    hhi: Decimal | None


class Variation(NamedTuple):
    """A figure's change in percent. A `partial` one leaves out supplies with an invoice missing."""

    percent: Decimal
    partial: bool


class Comparison(NamedTuple):
    """A month and an earlier one, each without the supplies that lack an invoice in either."""

    now: Totals
    before: Totals

    def change(self, figure: str) -> Variation | None:
        """How one figure changed. `figure` names an attribute of `Totals`."""
        now, before = getattr(self.now, figure), getattr(self.before, figure)
        partial = bool(self.now.missing_invoices or self.before.missing_invoices)
        if now is None or before is None or before <= 0 or (partial and not self.now.invoices):
            return None
        return Variation((now - before) / before * 100, partial)


def price(soles: Decimal, mwh: Decimal) -> Decimal | None:
    """One sol per MWh is a tenth of a céntimo per kWh."""
    return ratio(soles, mwh * 10)


def ratio(part: Decimal, whole: Decimal) -> Decimal | None:
    return part / whole if whole else None


def totals(sales: pl.DataFrame) -> Totals:
    return Totals(**sales.select(_SUMS).row(0, named=True))


def totals_by(sales: pl.DataFrame, grouping: Grouping) -> dict[str, Totals]:
    rows = sales.group_by(key=grouping.value).agg(_SUMS).to_dicts()
    key_of = months.period_at if grouping is Grouping.MONTH else str
    return {key_of(row.pop("key")): Totals(**row) for row in rows}


def groups(sales: pl.DataFrame, grouping: Grouping, catalogs: Catalogs) -> list[Group]:
    """Months in their order; other groups from the most energy to the least, and the unknown last."""
    found = totals_by(sales, grouping)
    mwh, keys = sum((each.mwh for each in found.values()), Decimal(0)), sorted(found)
    if grouping is not Grouping.MONTH:
        keys.sort(key=lambda key: (key == UNKNOWN, -found[key].mwh))
    return [
        Group(key, grouping.name_of(key, catalogs), found[key], ratio(found[key].mwh, mwh)) for key in keys
    ]


def comparisons(sales: pl.DataFrame, span: range, back: int, grouping: Grouping) -> Mapping[str, Comparison]:
    """The months of `span` against those `back` months before, so that a missing filing is no fall."""
    in_span = pl.col("month").is_between(span.start, span.stop, closed="left")
    now, before = sales.filter(in_span), sales.with_columns(pl.col("month") + back).filter(in_span)
    # A supply is followed from one supplier to the next, unless suppliers are what is compared.
    key = ["supply", "month", *["supplier"] * (grouping is Grouping.SUPPLIER)]
    lacking = pl.concat([now, before]).filter("missing").select(key)
    now_totals, before_totals = (totals_by(_blanked(side, lacking), grouping) for side in (now, before))
    return {key: Comparison(now_totals.get(key, Totals()), each) for key, each in before_totals.items()}


def _blanked(sales: pl.DataFrame, lacking: pl.DataFrame) -> pl.DataFrame:
    """The sales that match a row of `lacking` lose their amounts, and count as missing."""
    kept, blank = (sales.join(lacking, on=lacking.columns, how=how) for how in ("anti", "semi"))
    return pl.concat([kept, blank.drop(AMOUNTS).with_columns(missing=True)], how="diagonal")


def month_facts(sales: pl.DataFrame) -> list[MonthFacts]:
    energies = supplier_energies(sales)
    return [
        MonthFacts(period, each.invoices, each.missing_invoices, hhi(energies.get(period, ())))
        for period, each in sorted(totals_by(sales, Grouping.MONTH).items())
    ]


def hhi(energies: Iterable[Decimal]) -> Decimal | None:
    """The Herfindahl-Hirschman index: the sum of the squared percentage shares, up to 10,000."""
    each = list(energies)
    whole = sum(each, Decimal(0))
    return ratio(sum((mwh * mwh for mwh in each), Decimal(0)) * 10_000, whole * whole)


def supplier_energies(sales: pl.DataFrame) -> dict[str, list[Decimal]]:
    """By period, the MWh of each supplier that invoiced, from the largest."""
    sold = sales.filter(_INVOICED).group_by("month", "supplier").agg(pl.col("mwh").sum())
    by_month = sold.group_by("month").agg(pl.col("mwh").sort(descending=True))
    return {months.period_at(month): energies for month, energies in by_month.rows()}
