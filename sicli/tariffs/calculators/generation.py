"""Calculators of the average generation price (PPEG) and of the cost of rationing."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from catalogs.resolutions import BarPriceResolution
from catalogs.resolutions.bar_prices import Prices
from catalogs.snapshot import Catalogs
from sicli.common.errors import InputError
from sicli.common.exact import plain, rounded
from sicli.common.trace import Traced
from sicli.tariffs.calculators.bars import reference_bar
from sicli.tariffs.calculators.inputs import Amount, Date, Grid
from sicli.tariffs.calculators.results import Origin, OriginField
from sicli.tariffs.indices import indices_of
from sicli.tariffs.isolated import Isolated
from sicli.tariffs.sein import Sein
from sicli.tariffs.updates import PRICE_PLACES
from sicli.tariffs.worksheet import Worksheet, resolution_on


@dataclass(frozen=True)
class Ppeg:
    ppeg: Annotated[Decimal, "PPEG (ctm por kWh)"]
    origin: OriginField


def ppeg(catalogs: Catalogs, date: Date, grid: Grid = "sein") -> Traced[Ppeg]:
    """Precio promedio de la energía a nivel generación (PPEG)."""
    sheet, resolution, indices = Worksheet(), resolution_on(BarPriceResolution, date), indices_of(catalogs)
    if (rule := resolution.average_price) is None:
        raise InputError(f"{resolution.name} no define el PPEG.")
    base: Prices
    if grid == "sein":
        name, base = f"{rule.bar} {plain(rule.kv)} kV", reference_bar(resolution, rule.bar, rule.kv)
        applied = Sein(resolution, indices, date).applied
        factor = applied.factor(sheet, "FAPEM")
    else:
        system = next(one for one in resolution.isolated_systems if one.name == rule.isolated_system)
        name, base, isolated = system.name, system.reference, Isolated(resolution, indices, date)
        applied, factor = isolated.applied, isolated.factor(sheet, system)
    sheet.note(f"PEMF base de {name}", base.pemf, base.source)
    step = f"PPEG = PEMF base × FAPEM = {plain(base.pemf)} × {plain(factor)}"
    price = sheet.note(step, rounded(base.pemf * factor, PRICE_PLACES), rule.source, applied.basis)
    return sheet.require(Ppeg(price, Origin.of(resolution, applied)))


@dataclass(frozen=True)
class RationingCost:
    cost: Annotated[Decimal, "Costo de racionamiento (ctm por kWh)"]
    amount: Annotated[Decimal | None, "Energía valorizada a ese costo (S/)"]
    origin: OriginField


def rationing_cost(
    date: Date,
    kwh: Annotated[
        Decimal | None, Amount("Energía racionada (kWh)", help="Para valorizarla.", most=10**12)
    ] = None,
) -> Traced[RationingCost]:
    """Costo de racionamiento, igual para todos los sistemas eléctricos."""
    sheet, resolution = Worksheet(), resolution_on(BarPriceResolution, date)
    if (cited := resolution.rationing_cost) is None:
        raise InputError(f"{resolution.name} no fija el costo de racionamiento.")
    cost, amount = sheet.cite("Costo de racionamiento", cited), None
    if kwh is not None:
        step = f"Importe = {plain(kwh)} kWh × {plain(cost)} / 100"
        amount = sheet.note(step, rounded(kwh * cost / 100, PRICE_PLACES), cited.source)
    return sheet.require(RationingCost(cost, amount, Origin.of(resolution)))
