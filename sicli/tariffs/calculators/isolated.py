"""Calculators of the isolated systems' prices."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from catalogs.periods import days_in, period_of
from catalogs.resolutions import BarPriceResolution, Cited
from catalogs.resolutions.bar_prices import IsolatedSystem
from catalogs.snapshot import Catalogs
from sicli.common.exact import plain, rounded
from sicli.common.trace import Step, Traced
from sicli.tariffs.calculators.inputs import Amount, Date
from sicli.tariffs.calculators.results import Origin, OriginField
from sicli.tariffs.indices import indices_of
from sicli.tariffs.isolated import Isolated, effective_prices, limit_factor, mean_price
from sicli.tariffs.sein import updated_prices
from sicli.tariffs.updates import FACTOR_PLACES, PRICE_PLACES
from sicli.tariffs.worksheet import Unavailable, Worksheet, resolution_on

_AT_MT_BAR = "En la barra equivalente de MT."


@dataclass(frozen=True)
class SystemPrices:
    name: Annotated[str, "Empresa"]
    fapem: Annotated[Decimal, "FAPEM"]
    ppm: Annotated[Decimal, "PPM"]
    pemp: Annotated[Decimal, "PEMP"]
    pemf: Annotated[Decimal, "PEMF"]
    effective_ppm: Annotated[Decimal, "PPM efectivo"]
    effective_pemp: Annotated[Decimal, "PEMP efectivo"]
    effective_pemf: Annotated[Decimal, "PEMF efectivo"]


@dataclass(frozen=True)
class NotComputable:
    name: Annotated[str, "Empresa"]
    missing: Annotated[tuple[str, ...], "Falta"]


@dataclass(frozen=True)
class IsolatedPrices:
    systems: Annotated[tuple[SystemPrices, ...], "Sistemas aislados (S/ por kW-mes y ctm por kWh)"]
    not_computable: Annotated[tuple[NotComputable, ...], "No se pueden calcular"]
    origin: OriginField


def isolated_prices(catalogs: Catalogs, date: Date) -> Traced[IsolatedPrices]:
    """Precios referenciales y efectivos de los sistemas aislados.

    Se factura con los efectivos.
    """
    sheet, isolated = Worksheet(), _isolated_on(catalogs, date)
    systems, not_computable = [], []
    for system in isolated.resolution.isolated_systems:
        outcome = _system_prices(isolated, system)
        if isinstance(outcome, Unavailable):
            not_computable.append(NotComputable(system.name, outcome.missing))
        else:
            systems.append(outcome.value)
            sheet.add(*outcome.trace)
    if not systems:
        sheet.lack(*(name for system in not_computable for name in system.missing))
    origin = Origin.of(isolated.resolution, isolated.applied)
    return sheet.require(IsolatedPrices(tuple(systems), tuple(not_computable), origin))


@dataclass(frozen=True)
class CompanyCompensation:
    name: Annotated[str, "Empresa"]
    soles: Annotated[Decimal, "Compensación anual (S/)"]
    percent: Annotated[Decimal, "Participación (%)"]


@dataclass(frozen=True)
class Compensations:
    total: Annotated[Decimal, "Compensación anual total (S/)"]
    companies: Annotated[tuple[CompanyCompensation, ...], "Compensación por empresa"]
    origin: OriginField


def isolated_compensations(date: Date) -> Traced[Compensations]:
    """Compensación anual de los sistemas aislados y participación de cada distribuidora."""
    sheet, resolution = Worksheet(), resolution_on(BarPriceResolution, date)
    amounts = {system.name: system.compensation for system in resolution.isolated_systems}
    for name, amount in amounts.items():
        sheet.cite(f"Compensación anual de {name}", Cited(amount.soles, amount.source))
    total = sum((amount.soles for amount in amounts.values()), Decimal(0))
    sheet.note("Total = suma de las compensaciones", total, resolution.cite("Art. 3"))
    companies = []
    for name, amount in amounts.items():
        step = f"Participación de {name}, en % = 100 × {plain(amount.soles)} / {plain(total)}"
        percent = sheet.note(step, rounded(100 * amount.soles / total, FACTOR_PLACES), amount.source)
        companies.append(CompanyCompensation(name, amount.soles, percent))
    return sheet.require(Compensations(total, tuple(companies), Origin.of(resolution)))


@dataclass(frozen=True)
class TariffLimit:
    pmsa: Annotated[Decimal, "PMSA, precio medio del sistema aislado promedio (ctm por kWh)"]
    pmbemt: Annotated[Decimal, "PMBEMT, precio medio del sistema comparado (ctm por kWh)"]
    flt: Annotated[Decimal, "FLT"]
    origin: OriginField


def tariff_limit(
    catalogs: Catalogs,
    date: Date,
    power: Annotated[Decimal, Amount("Precio de potencia (S/ por kW-mes)", help=_AT_MT_BAR)],
    peak: Annotated[Decimal, Amount("Precio de energía en punta (ctm por kWh)", help=_AT_MT_BAR)],
    off_peak: Annotated[Decimal, Amount("Precio de energía fuera de punta (ctm por kWh)", help=_AT_MT_BAR)],
    hours: Annotated[
        Decimal | None, Amount("Horas del mes", help="Por omisión, las del calendario.", least=1, most=744)
    ] = None,
) -> Traced[TariffLimit]:
    """Factor límite tarifario (FLT) de un sistema del SEIN."""
    sheet, isolated = Worksheet(), _isolated_on(catalogs, date)
    limit, hours = isolated.resolution.tariff_limit, hours or Decimal(24 * days_in(period_of(date)))
    ceiling = isolated.average_price(sheet, hours)
    price = mean_price(sheet, "PMBEMT", limit, (power, peak, off_peak), hours)
    factor = sheet.note("FLT = el menor de 1 y PMSA / PMBEMT", limit_factor(ceiling, price), limit.source)
    origin = Origin.of(isolated.resolution, isolated.applied)
    return sheet.require(
        TariffLimit(rounded(ceiling, PRICE_PLACES), rounded(price, PRICE_PLACES), factor, origin)
    )


def _isolated_on(catalogs: Catalogs, day: Date) -> Isolated:
    return Isolated(resolution_on(BarPriceResolution, day), indices_of(catalogs), day)


def _system_prices(isolated: Isolated, system: IsolatedSystem) -> Traced[SystemPrices] | Unavailable:
    sheet = Worksheet()
    factor = isolated.factor(sheet, system)
    for kind, base, rule in (
        ("referenciales", system.reference, "base × FAPEM"),
        ("efectivos", system.effective, "base + referencial base × (FAPEM − 1)"),
    ):
        step = f"PPM, PEMP y PEMF {kind} de {system.name} = {rule}, con base"
        sheet.add(Step(step, f"{base.ppm}; {base.pemp}; {base.pemf}", base.source))
    prices = updated_prices(system.reference, factor, factor) + effective_prices(system, factor)
    return sheet.finish(SystemPrices(system.name, factor, *prices))
