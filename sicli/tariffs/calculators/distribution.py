"""Calculators of distribution charges."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from catalogs import formats
from catalogs.resolutions import DistributionResolution, of_kind
from catalogs.resolutions.common import name_key
from catalogs.resolutions.distribution import LEVELS, Level
from catalogs.snapshot import Catalogs
from sicli.calculators.fields import Choice, Text
from sicli.calculators.parameters import Pairs
from sicli.common.errors import FieldInputError
from sicli.common.exact import plain, rounded
from sicli.common.trace import Traced
from sicli.tariffs.calculators.inputs import Amount, Date, Factor
from sicli.tariffs.calculators.results import Origin, OriginField
from sicli.tariffs.indices import indices_of
from sicli.tariffs.updates import FACTOR_PLACES
from sicli.tariffs.vad import Distribution, company_named, sector_named
from sicli.tariffs.vad_factors import vad_factor_name
from sicli.tariffs.worksheet import Worksheet, resolution_on

_SHOWN_PLACES = 3
_UNLISTED = "otra"
_FIXED_CHARGES = ("CFE", "CFS", "CFH", "CFEAP", "CFECO", "CFE_semestral")
_PARAMETER_PREFIXES = ("PE", "PP", "FC", "CMTPP", "CMTFP", "CBTPP", "CBTFP", "NHU")

_METERS = {"conventional": "Convencional", "prepaid": "Prepago"}
_ZONES = {"general": "Fuera de la Amazonía", "amazon": "Amazonía"}

Values = Mapping[str, Decimal]


def _sectors() -> list[str]:
    return sorted({sector for r in of_kind(DistributionResolution) for sector in r.sectors_with("VADMT")})


def _companies() -> list[str]:
    return [*sorted({company for r in of_kind(DistributionResolution) for company in r.companies}), _UNLISTED]


@dataclass(frozen=True)
class Sector:
    vad: Annotated[Values, "Valor agregado de distribución (S/ por kW-mes)"]
    fixed_charges: Annotated[Values, "Cargos fijos (S/ por mes)"]
    cer: Annotated[Decimal, "CER (S/ por kVARh)"]
    factors: Annotated[Values, "Factores de actualización aplicados"]
    parameters: Annotated[Values, "Pérdidas, coincidencia, contribución y horas de uso"]
    origin: OriginField


def sector(
    catalogs: Catalogs,
    date: Date,
    sector: Annotated[
        str,
        Text(
            "Sector típico", help="Como 1, especial, 2-amazonia o ser-estado-prepago.", suggestions=_sectors
        ),
    ],
) -> Traced[Sector]:
    """VAD, cargos fijos y parámetros de un sector típico en un día."""
    sheet, tariffs = Worksheet(), _tariffs_on(catalogs, date)
    sector = _known_sector(tariffs.resolution, sector, "sector")
    printed = tariffs.resolution.of_sector(sector, date)
    factor_names = {f"FAVAD{level}": vad_factor_name(level, sector) for level in LEVELS}
    factor_names |= {"FACF": "FACF", "FACER": "FACER"}
    return sheet.require(
        Sector(
            {f"VAD{level}": _shown(tariffs.sector_vad(sheet, level, sector)) for level in LEVELS},
            {n: _shown(tariffs.fixed_charge(sheet, n, sector)) for n in _FIXED_CHARGES if n in printed},
            rounded(tariffs.reactive_charge(sheet), FACTOR_PLACES),
            {short: tariffs.applied.factor(sheet, name) for short, name in factor_names.items()},
            {n: tariffs.parameter(sheet, n, sector) for n in printed if n.startswith(_PARAMETER_PREFIXES)},
            Origin.of(tariffs.resolution, tariffs.applied),
        )
    )


@dataclass(frozen=True)
class CompanyVad:
    vmtpp: Annotated[Decimal, "VMTPP (S/ por kW-mes)"]
    vmtfp: Annotated[Decimal, "VMTFP (S/ por kW-mes)"]
    vbtpp: Annotated[Decimal, "VBTPP (S/ por kW-mes)"]
    vbtfp: Annotated[Decimal, "VBTFP (S/ por kW-mes)"]
    vsedpp: Annotated[Decimal, "VSEDPP (S/ por kW-mes)"]
    origin: OriginField


def vad(
    catalogs: Catalogs,
    date: Date,
    company: Annotated[
        str,
        Text("Distribuidora", help=f"«{_UNLISTED}» si la resolución no la nombra.", suggestions=_companies),
    ],
    weight: Annotated[
        Values, Pairs(Amount("Peso de cada sector típico", help="Como 1=0.9. Suman 1.", most=1))
    ],
    bt_weight: Annotated[
        Values | None, Pairs(Amount("Pesos del VADBT", help="Si son otros.", most=1))
    ] = None,
    sed_weight: Annotated[
        Values | None, Pairs(Amount("Pesos del VADSED", help="Si son otros.", most=1))
    ] = None,
    fbp: Annotated[
        Decimal | None, Factor("FBP del sistema", help="1 si su demanda no pasa de 12 MW.")
    ] = None,
    bt_fbp: Annotated[Decimal | None, Factor("FBP en baja tensión", help="Si es otro.")] = None,
    system: Annotated[
        str | None, Text("Sistema eléctrico", help="Para usar el FBP de la resolución.")
    ] = None,
) -> Traced[CompanyVad]:
    """VAD de una distribuidora en punta y fuera de punta."""
    sheet, tariffs = Worksheet(), _tariffs_on(catalogs, date)
    listed = _listed_company(tariffs.resolution, company)

    def by_hours(
        level: Level, own_weights: Values | None, field: str, balance: Decimal | None
    ) -> tuple[Decimal, Decimal]:
        voltage = "MT" if level == "MT" else "BT"
        balance = (
            sheet.given(f"FBP en {voltage}", balance)
            if balance
            else _fbp(sheet, tariffs, listed, system, voltage)
        )
        printed = tariffs.resolution.of_company(listed, date).get(f"PTP{voltage}")
        correction = sheet.cite(f"PTP{voltage} de {listed}", printed or tariffs.resolution.default_correction)
        weights, field = (own_weights, field) if own_weights else (weight, "weight")
        value = tariffs.company_vad(sheet, level, _by_sector(tariffs.resolution, weights, field), field)
        peak, off_peak = tariffs.by_hours(sheet, level, value, balance, correction)
        return _shown(peak), _shown(off_peak)

    medium, low = by_hours("MT", weight, "weight", fbp), by_hours("BT", bt_weight, "bt_weight", bt_fbp or fbp)
    substations, _ = by_hours("SED", sed_weight, "sed_weight", bt_fbp or fbp)
    return sheet.require(
        CompanyVad(*medium, *low, substations, Origin.of(tariffs.resolution, tariffs.applied))
    )


@dataclass(frozen=True)
class Rural:
    ter: Annotated[Values, "Tarifa eléctrica rural (S/ por kW-mes)"]
    origin: OriginField


def rural(
    catalogs: Catalogs,
    date: Date,
    meter: Annotated[str, Choice("Tipo de medidor", _METERS)],
    zone: Annotated[str, Choice("Zona", _ZONES, help="Por omisión, fuera de la Amazonía.")] = "general",
    fp: Annotated[
        Decimal | None,
        Amount(
            "Factor de proporción fp", help="Parte de la inversión que hizo la empresa, de 0 a 1.", most=1
        ),
    ] = None,
    company: Annotated[
        str | None, Text("Distribuidora", help="Para usar el fp de la resolución.", suggestions=_companies)
    ] = None,
) -> Traced[Rural]:
    """Tarifa eléctrica rural (TER)."""
    sheet, tariffs = Worksheet(), _tariffs_on(catalogs, date)
    listed = _listed_company(tariffs.resolution, company or _UNLISTED)
    if fp is not None:
        share = sheet.given("fp", fp)
    elif printed := tariffs.resolution.of_company(listed, date).get("fp"):
        share = sheet.cite(f"fp de {listed}, en %", printed) / 100
    else:
        share = sheet.lack(
            f"fp, que la resolución no fija para esa empresa el {formats.day(date)}", field="fp"
        )
    kind = ("prepago" if meter == "prepaid" else "convencional") + ("-amazonia" if zone == "amazon" else "")
    ter = {f"VAD{level}": _shown(tariffs.rural_tariff(sheet, level, kind, share)) for level in LEVELS}
    return sheet.require(Rural(ter, Origin.of(tariffs.resolution, tariffs.applied)))


def _tariffs_on(catalogs: Catalogs, day: Date) -> Distribution:
    return Distribution(resolution_on(DistributionResolution, day), indices_of(catalogs), day)


def _shown(value: Decimal) -> Decimal:
    return rounded(value, _SHOWN_PLACES)


def _known_sector(resolution: DistributionResolution, text: str, field: str) -> str:
    sectors = resolution.sectors_with("VADMT")
    if found := sector_named(text, sectors):
        return found
    raise FieldInputError(
        field, f"«{text}» no es un sector típico de {resolution.name}. Use: {', '.join(sectors)}."
    )


def _by_sector(resolution: DistributionResolution, weights: Values, field: str) -> Values:
    by_sector = {_known_sector(resolution, name, field): weight for name, weight in weights.items()}
    if len(by_sector) < len(weights):
        raise FieldInputError(field, "Un sector típico tiene más de un peso.")
    return by_sector


def _listed_company(resolution: DistributionResolution, text: str) -> str:
    """A misspelt name is refused, since it would silently get the factors of the unlisted companies."""
    if listed := company_named(resolution, text):
        return listed
    if name_key(text) == _UNLISTED:
        return "una empresa no listada"
    raise FieldInputError(
        "company",
        f"{resolution.name} no nombra a «{text}». Escriba «{_UNLISTED}» (PTPMT y PTPBT de "
        f"{plain(resolution.default_correction.value)}) o una de estas: {', '.join(resolution.companies)}.",
    )


def _fbp(sheet: Worksheet, tariffs: Distribution, company: str, system: str | None, voltage: str) -> Decimal:
    systems = tariffs.resolution.systems_of(company, tariffs.day)
    for name, printed in systems.items():
        if name_key(name) == name_key(system or ""):
            return sheet.cite(f"FBP en {voltage} de {name}", printed[f"FBP_{voltage}"])
    if systems:
        return sheet.lack(
            f"el FBP, o uno de los sistemas que lo tienen fijado: {', '.join(systems)}", field="fbp"
        )
    return sheet.lack(
        f"el FBP, que la resolución no fija para {company} el {formats.day(tariffs.day)}", field="fbp"
    )
