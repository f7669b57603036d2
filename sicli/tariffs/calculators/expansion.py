"""Calculators that carry prices from a reference bar to another point of the grid (Res. 024-2020)."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from math import prod
from types import MappingProxyType
from typing import Annotated

from catalogs.kinds import STAGES
from catalogs.resolutions.bar_prices import UserClass
from catalogs.snapshot import Catalogs
from sicli.calculators.fields import Choice
from sicli.calculators.parameters import Pairs
from sicli.common.exact import plain, rounded
from sicli.common.trace import Step, Traced
from sicli.tariffs.calculators.bars import BarName, BarVoltage, reference_bar, sein_on
from sicli.tariffs.calculators.inputs import Amount, Date, Factor
from sicli.tariffs.calculators.results import Origin, OriginField
from sicli.tariffs.sein import CLASS_NAMES, updated_prices
from sicli.tariffs.updates import PRICE_PLACES
from sicli.tariffs.worksheet import ONE, Worksheet

_ANNEX_1 = "Res. 024-2020-OS/CD, Anexo 1"
_ANNEX_2 = "Res. 024-2020-OS/CD, Anexo 2"
_LEVEL_AT_POINT = ("MAT", "MAT", "AT", "AT", "MT")
_PLACE_OF_POINT = ("BRG", *STAGES)
_NO_LOSSES: Mapping[str, Decimal] = MappingProxyType({})


def _by_stage(label: str) -> Pairs:
    return Pairs(Factor(f"{label} de cada tramo", help="El que se omite vale 1."), STAGES)


_AT_BAR = "En la barra de referencia."
_CLASSES: dict[str, str] = {name: label.capitalize() for name, label in CLASS_NAMES.items()}

Peak = Annotated[Decimal, Amount("Precio de energía en punta (ctm por kWh)", help=_AT_BAR)]
OffPeak = Annotated[Decimal, Amount("Precio de energía fuera de punta (ctm por kWh)", help=_AT_BAR)]
Power = Annotated[Decimal, Amount("Precio de potencia, sin peajes (S/ por kW-mes)", help=_AT_BAR)]
MainToll = Annotated[Decimal, Amount("Peaje principal (S/ por kW-mes)", help="PCSPT + PTSGT.")]
EnergyLosses = Annotated[Mapping[str, Decimal], _by_stage("FPMdE")]
PowerLosses = Annotated[Mapping[str, Decimal], _by_stage("FPMdP")]


@dataclass(frozen=True)
class ExpandedPrices:
    peak: Annotated[Decimal, "Energía en punta (ctm por kWh)"]
    off_peak: Annotated[Decimal, "Energía fuera de punta (ctm por kWh)"]
    power: Annotated[Decimal, "Potencia (S/ por kW-mes)"]


@dataclass(frozen=True)
class GridPoint:
    point: Annotated[int, "Punto"]
    after: Annotated[str, "Después de"]


@dataclass(frozen=True)
class Point(ExpandedPrices, GridPoint):
    pass


@dataclass(frozen=True)
class Expansion:
    points: Annotated[tuple[Point, ...], "Precios en cada punto"]


@dataclass(frozen=True)
class OtherBar(ExpandedPrices):
    origin: OriginField


def other_bar(
    catalogs: Catalogs,
    date: Date,
    bar: BarName,
    user_class: Annotated[UserClass, Choice("Clase de usuario", _CLASSES)],
    energy_factor: Annotated[
        Decimal, Factor("FPMdE", help="Pérdidas de energía desde la barra de referencia.")
    ],
    power_factor: Annotated[
        Decimal, Factor("FPMdP", help="Pérdidas de potencia desde la barra de referencia.")
    ],
    kv: BarVoltage = None,
    secondary_toll: Annotated[Decimal | None, Amount("PSSCT (ctm por kWh)", help="Si corresponde.")] = None,
) -> Traced[OtherBar]:
    """Precios en una barra que no es de referencia, a partir de una que sí lo es."""
    sheet, sein = Worksheet(), sein_on(catalogs, date)
    base, source = reference_bar(sein.resolution, bar, kv), sein.resolution.cite("Art. 1, numeral 1.2")
    step = f"PPM, PEMP y PEMF base de {base.name} {plain(base.kv)} kV"
    sheet.add(Step(step, f"{base.ppm}; {base.pemp}; {base.pemf}", base.source))
    ppm, pemp, pemf = updated_prices(base, *sein.price_factors(sheet))
    power = sum(sein.tolls(sheet, user_class), ppm)
    sheet.note(f"PPB0 = PPM {plain(ppm)} + PCSPT + PTSGT", power, source)
    return sheet.require(
        OtherBar(
            expanded_price(sheet, "PEBP1", source, pemp, [energy_factor], secondary_toll),
            expanded_price(sheet, "PEBF1", source, pemf, [energy_factor], secondary_toll),
            expanded_price(sheet, "PPB1", source, power, [power_factor]),
            Origin.of(sein.resolution, sein.applied),
        )
    )


def expand_distributor(
    peak: Peak,
    off_peak: OffPeak,
    power: Power,
    main_toll: MainToll,
    energy_factor: EnergyLosses = _NO_LOSSES,
    power_factor: PowerLosses = _NO_LOSSES,
) -> Traced[Expansion]:
    """Expansión de precios de generador a distribuidor."""
    sheet = Worksheet()
    with_toll = sheet.note(f"PPM {plain(power)} + peajes {plain(main_toll)}", power + main_toll, _ANNEX_1)
    points = tuple(
        Point(
            point,
            place,
            expanded_price(sheet, f"PEBP_{point}", _ANNEX_1, peak, _factors_to(point, energy_factor)),
            expanded_price(sheet, f"PEBF_{point}", _ANNEX_1, off_peak, _factors_to(point, energy_factor)),
            expanded_price(sheet, f"PPB_{point}", _ANNEX_1, with_toll, _factors_to(point, power_factor)),
        )
        for point, place in enumerate(_PLACE_OF_POINT)
    )
    return sheet.require(Expansion(points))


@dataclass(frozen=True)
class UserPoint(Point):
    power_as_printed: Annotated[Decimal, "Potencia según el texto impreso"]


@dataclass(frozen=True)
class UserExpansion:
    points: Annotated[tuple[UserPoint, ...], "Precios en cada punto"]
    missing: Annotated[tuple[str, ...], "Falta"]


def expand_user(
    peak: Peak,
    off_peak: OffPeak,
    power: Power,
    main_toll: MainToll,
    secondary_toll: Annotated[
        Mapping[str, Decimal],
        Pairs(Amount("PSSCT acumulado de cada nivel (ctm por kWh)"), ("MAT", "AT", "MT")),
    ],
    energy_factor: EnergyLosses = _NO_LOSSES,
    power_factor: PowerLosses = _NO_LOSSES,
) -> Traced[UserExpansion]:
    """Precios a un usuario regulado conectado al SST o al SCT.

    El Anexo 2 de la Res. 024-2020 pierde los peajes después del punto 0. Aquí se conservan, y se muestra
    también el resultado del texto impreso.
    """
    sheet = Worksheet()
    with_toll = sheet.note(f"PPN {plain(power)} + peajes {plain(main_toll)}", power + main_toll, _ANNEX_2)

    def at(point: int, toll: Decimal) -> UserPoint:
        energy_losses, power_losses = _factors_to(point, energy_factor), _factors_to(point, power_factor)
        return UserPoint(
            point,
            _PLACE_OF_POINT[point],
            expanded_price(sheet, f"PENP_{point}", _ANNEX_2, peak, energy_losses, toll),
            expanded_price(sheet, f"PENF_{point}", _ANNEX_2, off_peak, energy_losses, toll),
            expanded_price(sheet, f"PPN_{point}", _ANNEX_2, with_toll, power_losses),
            expanded_price(
                sheet, f"PPN_{point} impreso", _ANNEX_2, power if point else with_toll, power_losses
            ),
        )

    levels = dict(enumerate(_LEVEL_AT_POINT))
    points = tuple(
        at(point, secondary_toll[level]) for point, level in levels.items() if level in secondary_toll
    )
    missing = dict.fromkeys(f"PSSCT de {level}" for level in _LEVEL_AT_POINT if level not in secondary_toll)
    return sheet.require(UserExpansion(points, tuple(missing)))


def _factors_to(point: int, losses: Mapping[str, Decimal]) -> list[Decimal]:
    """The loss factors between the reference bar and a point. A stage that is not there loses nothing."""
    return [losses[stage] for stage in STAGES[:point] if stage in losses]


def expanded_price(
    sheet: Worksheet,
    name: str,
    source: str,
    price: Decimal,
    factors: list[Decimal],
    toll: Decimal | None = None,
) -> Decimal:
    """Price × loss factors + secondary toll, rounded once at the end."""
    written = " × ".join(map(plain, [price, *factors])) + ("" if toll is None else f" + {plain(toll)}")
    value = price * prod(factors, start=ONE) + (toll or 0)
    return sheet.note(f"{name} = {written}", rounded(value, PRICE_PLACES), source)
