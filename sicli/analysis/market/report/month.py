"""The figures that the sections of one month's report share."""

from collections.abc import Mapping
from functools import cached_property

import polars as pl

from catalogs.periods import in_words, shift
from sicli.analysis.market import figures, months
from sicli.analysis.market.data import MarketData
from sicli.analysis.market.figures import Comparison, Totals, Variation
from sicli.analysis.market.groupings import Grouping
from sicli.analysis.market.months import YEAR


class MonthReport:
    """One month's report. Its `span` is that month and up to twelve before it."""

    def __init__(self, data: MarketData, period: str | None) -> None:
        self.data = data
        self.period = period or data.latest_period
        self.number = months.number_of(self.period)
        self.span = data.span(shift(self.period, -YEAR), self.period)
        self.periods = [months.period_at(number) for number in self.span]
        self._comparisons: dict[Grouping, list[Mapping[str, Comparison]]] = {}

    @property
    def title(self) -> str:
        return f"Mercado libre en {in_words(self.period)}"

    @property
    def scope(self) -> str:
        code = self.data.supplier
        if code is None:
            return "Todas las empresas suministradoras"
        return f"Solo los clientes de {self.data.supplier_name(code)} ({code})"

    @cached_property
    def sales(self) -> pl.DataFrame:
        """The sales of `span` and of the year before it, to compare with."""
        return self.data.sales(self.data.span(shift(self.period, -2 * YEAR), self.period))

    @cached_property
    def month_sales(self) -> pl.DataFrame:
        """The month's own sales. They are read apart, since some pages need no other month."""
        return self.data.placed(self.data.sales(self.data.span(self.period, self.period)))

    @cached_property
    def totals(self) -> Totals:
        return figures.totals(self.month_sales)

    @cached_property
    def monthly(self) -> dict[str, Totals]:
        """The totals of each month of `span`, oldest first."""
        found = figures.totals_by(self.sales, Grouping.MONTH)
        return {period: found.get(period, Totals()) for period in self.periods}

    @cached_property
    def incomplete_slots(self) -> list[int]:
        return [slot for slot, totals in enumerate(self.monthly.values()) if totals.missing_invoices]

    def changes(self, figure: str, key: str, grouping: Grouping = Grouping.MONTH) -> list[Variation | None]:
        """How one group's figure changed against the month before, and against the year before."""
        if grouping not in self._comparisons:
            self._comparisons[grouping] = self._compare(grouping)
        return [each[key].change(figure) if key in each else None for each in self._comparisons[grouping]]

    def _compare(self, grouping: Grouping) -> list[Mapping[str, Comparison]]:
        span, sales = self.span, self.sales
        if grouping is not Grouping.MONTH:
            span = range(self.number, self.number + 1)
            sales = self.data.placed(sales.filter((self.number - pl.col("month")).is_in((0, 1, YEAR))))
        return [figures.comparisons(sales, span, back, grouping) for back in (1, YEAR)]
