"""A month's invoices as the columns that the statistics add up, with any doubt about their units."""

from collections.abc import Iterable
from enum import StrEnum

import polars as pl

from catalogs.periods import days_in
from sicli.analysis.market import months
from validators.model import typed
from validators.model.layouts import INVOICES, Field, Row

AMOUNTS = ("mwh", "generation", "tolls", "distribution", "billed")

_LEAST_PRICE, _MOST_PRICE = 1, 500  # of generation, in céntimos per kWh
_LEAST_LOAD_FACTOR = 0.1  # below it, the price of power alone can make a kWh very dear


class UnitDoubt(StrEnum):
    """Why an invoice looks as if some figure were in the wrong unit."""

    NO_ENERGY = "no_energy"
    ENERGY = "energy"
    LOW_PRICE = "low_price"
    HIGH_PRICE = "high_price"

    @property
    def text(self) -> str:
        return {
            UnitDoubt.NO_ENERGY: "Le falta la energía, así que su importe sube los precios medios.",
            UnitDoubt.ENERGY: "La energía es más del doble de la que permite su demanda: ¿está en kWh?",
            UnitDoubt.LOW_PRICE: f"La generación sale a menos de {_LEAST_PRICE} céntimo por kWh: "
            "¿la energía está en kWh, o el importe en miles de soles?",
            UnitDoubt.HIGH_PRICE: f"La generación sale a más de {_MOST_PRICE} céntimos por kWh: "
            "¿la energía está en GWh, o el importe en céntimos?",
        }[self]


def frame(period: str, rows: Iterable[Row], *, from_history: bool = False) -> pl.DataFrame:
    """A row for each invoice. An empty amount counts as 0."""
    return typed.rows_frame(INVOICES, rows).select(
        supplier=_column(INVOICES.supplier),
        supply=_column(INVOICES.supply),
        month=pl.lit(months.number_of(period), pl.Int64),
        point=_column(INVOICES.point),
        brg=_column(INVOICES.brg),
        area=_column(INVOICES.demand_area),
        mwh=_sum(INVOICES.peak_mwh, INVOICES.off_peak_mwh),
        generation=_sum(INVOICES.generation),
        tolls=_sum(INVOICES.main_toll, INVOICES.secondary_toll),
        distribution=_sum(INVOICES.distribution),
        billed=_sum(INVOICES.total),
        from_history=from_history,
        doubt=_unit_doubt(days_in(period) * 24),
    )


def _column(field: Field) -> pl.Expr:
    return pl.col(field.header)


def _sum(*fields: Field) -> pl.Expr:
    first, *rest = (_column(field).fill_null(0) for field in fields)
    return sum(rest, first).cast(typed.DECIMAL)


def _unit_doubt(hours: int) -> pl.Expr:
    """Floats will do to tell a factor of 100 or 1,000."""
    mwh = _sum(INVOICES.peak_mwh, INVOICES.off_peak_mwh).cast(pl.Float64)
    generation = _sum(INVOICES.generation).cast(pl.Float64)
    demand = pl.max_horizontal(_column(INVOICES.peak_mw), _column(INVOICES.off_peak_mw)).cast(pl.Float64)
    load_factor = mwh / (demand * hours)
    price = generation / mwh / 10
    return (
        pl.when(_column(INVOICES.peak_mwh).is_null() & _column(INVOICES.off_peak_mwh).is_null())
        .then(pl.lit(UnitDoubt.NO_ENERGY.value))
        .when(mwh < 1)  # so little energy moves no figure, and its rounding would raise doubts
        .then(None)
        .when(load_factor > 2)
        .then(pl.lit(UnitDoubt.ENERGY.value))
        .when((generation > 0) & (price < _LEAST_PRICE))
        .then(pl.lit(UnitDoubt.LOW_PRICE.value))
        .when((price > _MOST_PRICE) & (load_factor > _LEAST_LOAD_FACTOR))
        .then(pl.lit(UnitDoubt.HIGH_PRICE.value))
    )
