"""The sections that take one month apart: by group, by like customers, and its doubtful invoices."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Any

import polars as pl

from catalogs import formats
from sicli.analysis.market import figures, spread
from sicli.analysis.market.figures import Group
from sicli.analysis.market.groupings import UNKNOWN, Grouping
from sicli.analysis.market.invoices import UnitDoubt
from sicli.analysis.market.report import layout
from sicli.analysis.market.report.layout import PRICE_UNIT, Section, TotalsRow
from sicli.analysis.market.report.month import MonthReport
from sicli.analysis.market.spread import PriceSpread
from sicli.charts import Chart, bars
from sicli.common.columns import COUNT, MONTH, SUPPLY, TEXT, Column, number

_MOST_BARS = 15
_SOURCES = {
    Grouping.SUPPLIER: "La participación es la parte de la energía del mes.",
    Grouping.LEVEL: "El nivel es el del cuadro de suministros o, si no lo trae, el de la barra de entrega.",
    Grouping.ACTIVITY: "La actividad es la sección del CIIU que la empresa informó en la Tabla 2.",
    Grouping.DEPARTMENT: "El departamento es el del ubigeo que la empresa informó en la Tabla 2.",
    Grouping.AREA: "El área es la que declara cada factura.",
    Grouping.BRG: "La barra de referencia de generación es la que declara cada factura.",
}


def by_group(report: MonthReport, grouping: Grouping) -> list[Section]:
    groups = figures.groups(report.month_sales, grouping, report.data.catalogs)
    return [_energy(report, grouping, groups), _prices(report, grouping, groups)]


def _energy(report: MonthReport, grouping: Grouping, groups: Sequence[Group]) -> Section:
    mwh = report.totals.mwh
    columns: list[Column[TotalsRow]] = [
        _group_column(grouping),
        Column("Suministros", lambda row: row.totals.supplies, COUNT),
        layout.if_invoiced(
            "Participación (%)", lambda row: layout.percent(figures.ratio(row.totals.mwh, mwh)), 1
        ),
        *layout.ENERGY_COLUMNS,
        *layout.BILLING_COLUMNS,
        layout.COMPLETENESS,
    ]
    chart = _bars(grouping, groups, [layout.percent(group.share) for group in groups], "% de la energía", 1)
    title, sheet = f"Energía y facturación por {grouping.label}", f"Energía por {grouping.label}"
    note = _SOURCES[grouping] + _about_the_chart(groups)
    if grouping is Grouping.SUPPLIER and (hhi := figures.hhi(group.totals.mwh for group in groups)):
        note = f"La concentración (HHI) del mes es {formats.fixed(hhi)}, de un máximo de 10,000. {note}"
    return Section(title, sheet, note, columns, _rows(report, grouping, groups), chart)


def _prices(report: MonthReport, grouping: Grouping, groups: Sequence[Group]) -> Section:
    columns = [_group_column(grouping), *layout.PRICE_COLUMNS, layout.COMPLETENESS]
    chart = _bars(grouping, groups, [g.totals.total_price for g in groups], f"Total, {PRICE_UNIT}", 2)
    note = "Lo facturado entre la energía de cada grupo." + _about_the_chart(groups)
    title, sheet = f"Precios medios por {grouping.label}", f"Precios por {grouping.label}"
    return Section(title, sheet, note, columns, _rows(report, grouping, groups), chart)


def _rows(report: MonthReport, grouping: Grouping, groups: Sequence[Group]) -> list[TotalsRow]:
    return [
        TotalsRow(
            _label(group, grouping), group.totals, partial(report.changes, key=group.key, grouping=grouping)
        )
        for group in groups
    ]


def _group_column(grouping: Grouping) -> Column[TotalsRow]:
    return Column(grouping.label.capitalize(), lambda row: row.label, TEXT)


def _label(group: Group, grouping: Grouping) -> str:
    is_coded = grouping in (Grouping.SUPPLIER, Grouping.BRG) and group.key != UNKNOWN
    return layout.coded(group.key, group.name) if is_coded else group.name


def _bars(
    grouping: Grouping, groups: Sequence[Group], values: Sequence[Decimal | None], unit: str, places: int
) -> Chart | None:
    drawn = [
        bars.Bar(
            _label(group, grouping),
            float(value),
            formats.fixed(value, places) + (" (incompleto)" if group.totals.missing_invoices else ""),
        )
        for group, value in zip(groups[:_MOST_BARS], values, strict=False)
        if value is not None and group.totals.invoices
    ]
    return partial(bars.bars, rows=drawn, unit=unit) if drawn else None


def _about_the_chart(groups: Sequence[Group]) -> str:
    return f" El gráfico trae los {_MOST_BARS} grupos de más energía." if len(groups) > _MOST_BARS else ""


def price_spread(report: MonthReport) -> Section:
    found = spread.spreads(report.month_sales)
    drawn = [bars.Spread(_customers(each), layout.floats(each.prices)) for each in found]
    columns: list[Column[PriceSpread]] = [
        Column("Clientes", _customers),
        Column("Facturas", lambda each: each.invoices, COUNT),
        *(_percentile_column(*each) for each in enumerate(spread.PERCENTILES)),
    ]
    return Section(
        "Cuánto varía el precio entre clientes parecidos",
        "Dispersión del precio",
        "El precio de generación de cada factura, entre clientes del mismo nivel de tensión y de consumo "
        "mensual parecido. No entran las de unidad dudosa. "
        f"Facturas del mes: {layout.completeness(report.totals).lower()}.",
        columns,
        found,
        partial(bars.spreads, rows=drawn, unit=PRICE_UNIT),
    )


def _customers(like: PriceSpread) -> str:
    return f"{'Sin nivel' if like.level == UNKNOWN else like.level}, {like.size}"


def _percentile_column(position: int, percentile: int) -> Column[PriceSpread]:
    name = "Mediana" if percentile == 50 else f"Percentil {percentile}"
    return Column(f"{name} ({PRICE_UNIT})", lambda each: each.prices[position], number(2))


def doubtful_invoices(report: MonthReport) -> Section:
    found = report.sales.filter(pl.col("doubt").is_not_null(), pl.col("month").is_in(report.span))
    ordered = found.sort(-pl.col("month"), -pl.col("mwh"), "supplier", "supply", "point")
    data, rows = report.data, ordered.to_dicts()

    def supplier(code: str) -> str:
        return layout.coded(code, data.supplier_name(code))

    columns: list[Column[dict[str, Any]]] = [
        Column("Mes", lambda row: report.periods[row["month"] - report.span.start], MONTH),
        Column("Suministro", lambda row: row["supply"], SUPPLY),
        Column("Denominación", lambda row: data.supply_name(row["supplier"], row["supply"]), TEXT),
        Column("Empresa", lambda row: supplier(row["supplier"]), TEXT),
        Column("Energía (MWh)", lambda row: row["mwh"], number(0)),
        Column("Generación (S/)", lambda row: row["generation"], number(0)),
        Column("Duda", lambda row: UnitDoubt(row["doubt"]).text, TEXT),
    ]
    return Section(
        "Facturas con unidad dudosa",
        "Unidad dudosa",
        f"En estos meses hay {len(rows):,}. Cuentan en las sumas tal como están, y pueden torcerlas.",
        columns,
        rows,
        if_empty="En ninguna factura de estos meses se contradicen la energía, la demanda y el importe.",
    )
