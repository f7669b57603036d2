"""The report's topics, each of which is a page, and the sections in each."""

from enum import StrEnum
from typing import NamedTuple

from catalogs import formats
from sicli.analysis.market.figures import Variation
from sicli.analysis.market.groupings import Grouping
from sicli.analysis.market.report import breakdowns, contracts, layout, load_curve, trends
from sicli.analysis.market.report.layout import PRICE_UNIT, Section
from sicli.analysis.market.report.month import MonthReport
from sicli.common import clock


class Topic(StrEnum):
    SUMMARY = "summary"
    GROUPS = "groups"
    PRICES = "prices"
    LOAD = "load"
    CONTRACTS = "contracts"

    @property
    def label(self) -> str:
        return {
            Topic.SUMMARY: "Resumen",
            Topic.GROUPS: "Participación",
            Topic.PRICES: "Precios",
            Topic.LOAD: "Curva de carga",
            Topic.CONTRACTS: "Contratos",
        }[self]


class Headline(NamedTuple):
    """A main figure of the month, and its changes in words."""

    label: str
    value: str
    unit: str
    changes: list[str]


def groupings(report: MonthReport) -> list[Grouping]:
    """The groupings that break a month down. One supplier's customers are not grouped by supplier."""
    left_out = {Grouping.MONTH, Grouping.SUPPLIER} if report.data.supplier else {Grouping.MONTH}
    return [each for each in Grouping if each not in left_out]


def sections(report: MonthReport, topic: Topic, grouping: Grouping | None = None) -> list[Section]:
    """A topic's sections. With no `grouping`, the topic of groups has those of every grouping."""
    match topic:
        case Topic.SUMMARY:
            return [trends.energy(report), trends.billing(report), breakdowns.doubtful_invoices(report)]
        case Topic.GROUPS:
            return [
                s for each in ([grouping] if grouping else groupings(report)) for s in _grouped(report, each)
            ]
        case Topic.PRICES:
            return [trends.prices(report), trends.price_parts(report), breakdowns.price_spread(report)]
        case Topic.LOAD:
            return [load_curve.section(report)]
        case Topic.CONTRACTS:
            changes = [] if report.data.supplier else [contracts.changes_of_supplier(report)]
            return [*changes, contracts.ending(report)]


def all_sections(report: MonthReport) -> list[Section]:
    return [section for topic in Topic for section in sections(report, topic)]


def headlines(report: MonthReport) -> list[Headline]:
    shown = (
        ("Energía", "mwh", 0, "MWh"),
        ("Facturación", "billed", 0, "soles, sin IGV"),
        ("Precio medio de generación", "generation_price", 2, PRICE_UNIT),
        ("Precio medio total", "total_price", 2, PRICE_UNIT),
    )
    return [
        Headline(label, formats.fixed(value, places), unit, _in_words(report.changes(name, report.period)))
        for label, name, places, unit in shown
        if report.totals.invoices and (value := getattr(report.totals, name)) is not None
    ]


def completeness(report: MonthReport) -> str:
    filed, missing = report.totals.invoices, report.totals.missing_invoices
    if missing:
        return (
            f"Mes incompleto: hay {filed:,} de las {filed + missing:,} facturas esperadas, así que sus sumas "
            "quedan cortas. Las variaciones con * dejan fuera los suministros que faltan."
        )
    if not filed:
        return "No hay facturas vigentes de este mes."
    return f"No falta ninguna factura esperada: el mes tiene {filed:,}."


def origin(report: MonthReport) -> str | None:
    count = report.totals.history_invoices
    return f"Facturas del mes tomadas del histórico publicado, sin validar: {count:,}." if count else None


def preface(report: MonthReport, demo: bool) -> list[str]:
    """What a file says first, since it is read away from the page."""
    return [
        *["Demostración: los datos son ficticios."] * demo,
        f"{report.scope}, con los datos vigentes el {formats.moment(clock.now())}.",
        completeness(report),
        *filter(None, [origin(report)]),
        f"Facturas del mes con unidad dudosa: {report.totals.doubtful_invoices:,}.",
    ]


def _grouped(report: MonthReport, grouping: Grouping) -> list[Section]:
    energy, prices = breakdowns.by_group(report, grouping)
    return (
        [energy, trends.concentration(report), prices] if grouping is Grouping.SUPPLIER else [energy, prices]
    )


def _in_words(changes: list[Variation | None]) -> list[str]:
    pairs = zip(changes, ("mes", "año"), strict=True)
    return [f"{layout.change_text(change)} frente al {unit} anterior" for change, unit in pairs if change]
