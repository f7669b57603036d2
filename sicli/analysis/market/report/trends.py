"""The sections that follow the market from month to month."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import partial

from sicli.analysis.market import figures
from sicli.analysis.market.report import layout
from sicli.analysis.market.report.layout import PRICE_COLUMNS, PRICE_UNIT, Section, TotalsRow
from sicli.analysis.market.report.month import MonthReport
from sicli.charts import Chart, series
from sicli.charts.canvas import AMBER, BLUE, GREY, NAVY, PALE_BLUE, Style
from sicli.common.columns import MONTH, Column

_PRICE_PARTS = {
    "generation_price": Style("Generación", NAVY),
    "tolls_price": Style("Peajes", BLUE),
    "distribution_price": Style("Distribución", PALE_BLUE),
    "other_price": Style("Otros", GREY),
}


def energy(report: MonthReport) -> Section:
    values = {Style("Energía", BLUE): (t.mwh if t.invoices else None for t in report.monthly.values())}
    return _by_month(
        report,
        ("Energía por mes", "Energía", "La energía activa facturada, en punta y fuera de punta."),
        [layout.total("Suministros", "supplies"), *layout.ENERGY_COLUMNS],
        _chart(report, series.columns, values, "MWh"),
    )


def billing(report: MonthReport) -> Section:
    millions = (t.billed / 10**6 if t.invoices else None for t in report.monthly.values())
    return _by_month(
        report,
        ("Facturación por mes", "Facturación", "El total de las facturas, sin IGV."),
        layout.BILLING_COLUMNS,
        _chart(report, series.columns, {Style("Facturación", BLUE): millions}, "Millones de soles"),
    )


def prices(report: MonthReport) -> Section:
    values = {
        Style("Precio total", NAVY, 2): [each.total_price for each in report.monthly.values()],
        Style("Precio de generación", AMBER, 2): [each.generation_price for each in report.monthly.values()],
    }
    note = "Lo facturado entre la energía. El precio de generación incluye la potencia."
    return _by_month(
        report,
        ("Precios medios por mes", "Precios", note),
        PRICE_COLUMNS,
        _chart(report, series.lines, values, PRICE_UNIT),
    )


def price_parts(report: MonthReport) -> Section:
    values = {
        style: [getattr(each, part) for each in report.monthly.values()]
        for part, style in _PRICE_PARTS.items()
    }
    note = (
        "Los peajes son el principal y el secundario. «Otros» es el resto del total: exceso de potencia, "
        "electrificación rural y otros conceptos."
    )
    labels = {part: style.label for part, style in _PRICE_PARTS.items()} | {"total_price": "Total"}
    return _by_month(
        report,
        ("De qué se compone el precio medio", "Composición del precio", note),
        [layout.total(f"{label} ({PRICE_UNIT})", part, 2) for part, label in labels.items()],
        _chart(report, series.columns, values, PRICE_UNIT),
    )


def concentration(report: MonthReport) -> Section:
    found = figures.supplier_energies(report.sales)
    energies = {period: found.get(period, []) for period in report.periods}
    note = (
        "El índice de Herfindahl-Hirschman (HHI) suma los cuadrados de las participaciones en la energía. "
        "Vale 10,000 si una sola empresa lo vende todo, y sube cuando falta una empresa."
    )

    def share_of_largest(count: int, row: TotalsRow) -> Decimal | None:
        return layout.percent(figures.ratio(sum(energies[row.label][:count], Decimal(0)), row.totals.mwh))

    return _by_month(
        report,
        ("Concentración por mes", "Concentración", note),
        [
            layout.if_invoiced("Empresas", lambda row: len(energies[row.label])),
            layout.if_invoiced("HHI", lambda row: figures.hhi(energies[row.label])),
            layout.if_invoiced("La mayor (%)", partial(share_of_largest, 1), 1),
            layout.if_invoiced("Las tres mayores (%)", partial(share_of_largest, 3), 1),
        ],
        _chart(report, series.lines, {Style("HHI", NAVY, 2): map(figures.hhi, energies.values())}, "HHI"),
    )


def _by_month(
    report: MonthReport, wording: tuple[str, str, str], columns: Sequence[Column[TotalsRow]], chart: Chart
) -> Section:
    """`wording` is the title, the sheet and the note. Each row's label is its period, the newest first."""
    rows = [
        TotalsRow(period, totals, partial(report.changes, key=period))
        for period, totals in reversed(report.monthly.items())
    ]
    month = Column[TotalsRow]("Mes", lambda row: row.label, MONTH)
    return Section(*wording, [month, *columns, layout.COMPLETENESS], rows, chart)


def _chart(
    report: MonthReport, draw: Callable[..., str], values: Mapping[Style, Iterable[Decimal | None]], unit: str
) -> Chart:
    labels = [layout.short_month(period) for period in report.periods]
    drawn = {style: layout.floats(each) for style, each in values.items()}
    return lambda width: draw(width, labels, drawn, unit, report.incomplete_slots)
