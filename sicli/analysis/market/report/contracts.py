"""The sections on changes of supplier and on contracts that end."""

from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from functools import partial

from catalogs.periods import in_words, period_of, shift
from sicli.analysis.market.expiries import Expiry, expiries
from sicli.analysis.market.months import YEAR
from sicli.analysis.market.report import layout
from sicli.analysis.market.report.layout import Section, coded
from sicli.analysis.market.report.month import MonthReport
from sicli.analysis.market.switches import Switch, switches
from sicli.charts import Chart, series
from sicli.charts.canvas import BLUE, Style
from sicli.common.columns import DAY, MONTH, SUPPLY, TEXT, Column, number

_SUPPLY: list[Column[Switch | Expiry]] = [
    Column("Suministro", lambda each: each.supply, SUPPLY),
    Column("Denominación", lambda each: each.name, TEXT),
]
_SWITCHES: list[Column[Switch]] = [
    Column("Desde", lambda each: each.period, MONTH),
    *_SUPPLY,
    Column("Dejó a", lambda each: coded(each.from_supplier, each.from_supplier_name), TEXT),
    Column("Pasó a", lambda each: coded(each.to_supplier, each.to_supplier_name), TEXT),
    Column("Primer mes (MWh)", lambda each: each.mwh, number(0)),
]


def changes_of_supplier(report: MonthReport) -> Section:
    found = switches(report.data, report.span, report.sales)
    counted = ((each.period, Decimal(1)) for each in found)
    return Section(
        "Cambios de suministrador",
        "Cambios de suministrador",
        "Los suministros que una empresa dejó de atender y otra tomó, según sus facturas y sus contratos. "
        f"Facturas del mes: {layout.completeness(report.totals).lower()}.",
        _SWITCHES,
        found,
        _monthly_sums(report.periods, counted, "Cambios", "Suministros", report.incomplete_slots),
        if_empty="Ningún suministro cambió de empresa en estos meses.",
    )


def ending(report: MonthReport) -> Section:
    periods = [shift(report.period, ahead + 1) for ahead in range(YEAR)]
    found = expiries(report.data, periods[0], periods[-1])
    between = f"entre {in_words(periods[0])} y {in_words(periods[-1])}"
    power = ((period_of(each.ends_on), each.contracted_mw) for each in found)
    columns: list[Column[Expiry]] = [
        Column("Vence", lambda each: each.ends_on, DAY),
        *_SUPPLY,
        Column("Empresa", lambda each: coded(each.supplier, each.supplier_name), TEXT),
        Column("Potencia (MW)", lambda each: each.contracted_mw, number(2)),
        Column("Después", partial(_what_follows, report), TEXT),
    ]
    return Section(
        "Contratos que vencen",
        "Contratos que vencen",
        f"Los que terminan {between}, según su última adenda en la Tabla 3. "
        "De los que se renuevan solos, se da el fin del plazo en curso.",
        columns,
        found,
        _monthly_sums(periods, power, "Potencia contratada que vence", "MW"),
        if_empty=f"Ningún contrato de la Tabla 3 vence {between}.",
    )


def _what_follows(report: MonthReport, expiry: Expiry) -> str:
    if code := expiry.next_supplier:
        return f"Nuevo contrato con {coded(code, report.data.supplier_name(code))}"
    return "Se renueva automáticamente" if expiry.renews else "Sin nuevo contrato informado"


def _monthly_sums(
    periods: Sequence[str],
    values: Iterable[tuple[str, Decimal]],
    label: str,
    unit: str,
    incomplete: Collection[int] = (),
) -> Chart:
    sums = dict.fromkeys(periods, Decimal(0))
    for period, value in values:
        sums[period] += value
    labels, drawn = [*map(layout.short_month, periods)], {Style(label, BLUE): layout.floats(sums.values())}
    return partial(series.columns, labels=labels, series=drawn, unit=unit, incomplete=incomplete)
