"""Calculators of the weighted energy price at a distributor's medium-voltage bar.

Ep is the share of peak hours in the energy of users with a single meter, and PE is the price that it gives.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from catalogs.resolutions import DistributionResolution
from sicli.calculators.parameters import Series
from sicli.common.errors import FieldInputError
from sicli.common.exact import plain, rounded
from sicli.common.trace import Traced
from sicli.tariffs.calculators.inputs import Amount, Date
from sicli.tariffs.updates import FACTOR_PLACES
from sicli.tariffs.worksheet import Worksheet, resolution_on

_YEAR_LABELS = ("Año 1", "Año 2")
_YEARS = len(_YEAR_LABELS)

ByYear = tuple[Decimal, ...]


def _energy(label: str) -> Series:
    return Series(Amount(label, help="Todas las energías en la misma unidad.", most=10**12), _YEAR_LABELS)


def _losses(name: str) -> Series:
    return Series(Amount(name, least=1, most=10), _YEAR_LABELS)


@dataclass(frozen=True)
class EnergyWeight:
    ep: Annotated[Decimal, "Ep"]


def energy_weight(
    date: Date,
    delivered_peak: Annotated[ByYear, _energy("Energía entregada en barras de MT, en punta")],
    delivered_off_peak: Annotated[ByYear, _energy("Energía entregada en barras de MT, fuera de punta")],
    mt_peak: Annotated[ByYear, _energy("Ventas en MT2, MT3 y a libres en MT, en punta")],
    mt_off_peak: Annotated[ByYear, _energy("Ventas en MT2, MT3 y a libres en MT, fuera de punta")],
    bt_peak: Annotated[ByYear, _energy("Ventas en BT2, BT3, BT5A y a libres en BT, en punta")],
    bt_off_peak: Annotated[ByYear, _energy("Ventas en BT2, BT3, BT5A y a libres en BT, fuera de punta")],
    pemt: Annotated[ByYear, _losses("PEMT")],
    pebt: Annotated[ByYear, _losses("PEBT")],
) -> Traced[EnergyWeight]:
    """Factor de ponderación de la energía (Ep), con los dos últimos años calendario."""
    sheet, source = Worksheet(), _source(date)
    series = {
        "delivered_peak": delivered_peak, "delivered_off_peak": delivered_off_peak,
        "mt_peak": mt_peak, "mt_off_peak": mt_off_peak, "bt_peak": bt_peak, "bt_off_peak": bt_off_peak,
        "pemt": pemt, "pebt": pebt,
    }  # fmt: skip
    for name, values in series.items():
        if len(values) != _YEARS:
            message = "Indique cada energía y cada factor dos veces: una por año, en el mismo orden."
            raise FieldInputError(name, message)

    def remainder(year: int, hours: str, *energies: str) -> Decimal:
        """The energy delivered, less the sales to users metered by block and their losses."""
        delivered, sold_mt, sold_bt = (series[name][year] for name in energies)
        if (left := delivered - sold_mt * pemt[year] - sold_bt * pemt[year] * pebt[year]) < 0:
            raise FieldInputError(
                energies[0], f"En el año {year + 1}, las ventas {hours} con pérdidas superan lo entregado."
            )
        terms = map(plain, (delivered, sold_mt, sold_bt, pemt[year], pebt[year]))
        step = "{0} − {1} × {3} − {2} × {3} × {4}".format(*terms)
        return sheet.note(f"Resto {hours} del año {year + 1} = {step}", left, source)

    def share(year: int) -> Decimal:
        peak = remainder(year, "en punta", "delivered_peak", "mt_peak", "bt_peak")
        total = peak + remainder(year, "fuera de punta", "delivered_off_peak", "mt_off_peak", "bt_off_peak")
        if not total:
            raise FieldInputError(
                "delivered_peak", f"En el año {year + 1} no queda energía que ponderar después de las ventas."
            )
        return sheet.note(
            f"Ep del año {year + 1} = resto en punta / suma de los restos", peak / total, source
        )

    mean = sheet.note(
        "Ep = promedio de los dos años", sum(map(share, range(_YEARS)), Decimal(0)) / _YEARS, source
    )
    return sheet.require(EnergyWeight(rounded(mean, FACTOR_PLACES)))


@dataclass(frozen=True)
class EnergyPrice:
    pe: Annotated[Decimal, "PE (S/ por kWh)"]


def energy_price(
    date: Date,
    pepp: Annotated[
        Decimal, Amount("Precio de energía en punta (S/ por kWh)", help="En la barra equivalente de MT.")
    ],
    pefp: Annotated[
        Decimal, Amount("Precio de energía fuera de punta (S/ por kWh)", help="En la misma barra.")
    ],
    ep: Annotated[
        Decimal | None, Amount("Ep", help="Por omisión, el de un sistema aislado de hasta 12 MW.", most=1)
    ] = None,
) -> Traced[EnergyPrice]:
    """Precio ponderado de la energía (PE)."""
    sheet, default = Worksheet(), resolution_on(DistributionResolution, date).default_energy_weight
    ep = (
        sheet.cite("Ep de un sistema aislado de hasta 12 MW", default)
        if ep is None
        else sheet.given("Ep", ep)
    )
    step = f"PE = Ep × {plain(pepp)} + (1 − Ep) × {plain(pefp)}"
    return sheet.require(EnergyPrice(sheet.note(step, ep * pepp + (1 - ep) * pefp, _source(date))))


def _source(day: Date) -> str:
    return resolution_on(DistributionResolution, day).cite("Art. 1, numeral 3.6")
