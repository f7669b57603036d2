"""The results' words in Spanish, for the terminal, the pages and the exports."""

from catalogs import formats, kinds
from catalogs.rate_names import DISTRIBUTION, LOSSES, RateName
from sicli.charges.doubts import Certainty, DoubtId
from sicli.charges.rates.keys import FIELDS, RateKey
from sicli.charges.results import ChargeKind, RateVerdict, SurchargeKind, Verdict
from sicli.charges.totalling import Judged, Tally, Totals
from sicli.common.trace import Basis

CHARGES: dict[str, str] = {
    ChargeKind.MAIN_TOLL: "Peaje principal",
    ChargeKind.SECONDARY_TOLL: "Peaje secundario",
    ChargeKind.DISTRIBUTION: "Distribución",
    ChargeKind.RURAL: "Electrificación rural",
    SurchargeKind.FISE: "Recargo FISE",
    SurchargeKind.FOSE: "Recargo FOSE",
}
VERDICTS: dict[str, str] = {
    Verdict.OK: "Conforme",
    Verdict.ALTERNATIVE: "Otra fórmula",
    Verdict.OVER: "Facturado de más",
    Verdict.UNDER: "Facturado de menos",
    Verdict.NOT_COMPUTABLE: "No calculable",
}
UNVERIFIED = "Sin tarifa para comparar"
CERTAINTIES: dict[str, str] = {
    Certainty.FIRM: "Firme",
    Certainty.PROVISIONAL: "Provisional",
    Certainty.UNVERIFIED: UNVERIFIED,
}
DOUBTS: dict[str, str] = {
    DoubtId.MISSING_INPUT: "Falta un dato",
    DoubtId.DECLARED_RATE: "Usa un valor declarado",
    DoubtId.CONSENSUS_RATE: "Usa una tarifa adoptada de las facturas",
    DoubtId.DRAFT_RATE: "Usa un proyecto de resolución",
    DoubtId.UNINDEXED_RATE: "Usa una tarifa sin actualizar",
    DoubtId.SHORT_HISTORY: "Menos de seis meses de demandas",
    DoubtId.CURVE_MISMATCH: "La curva no cuadra con la factura",
    DoubtId.NETWORK_USE: "El uso de la red no es el del catálogo",
    DoubtId.SHARED_METER: "Reparto incierto del medidor",
    DoubtId.CLASS_UNCERTAIN: "Clase de usuario incierta",
    DoubtId.PART_MONTH: "Mes parcial con cambio de tarifa",
    DoubtId.AMOUNT_UNIT: "Parece un error de unidad",
    DoubtId.INFERRED_FIELD: "El formulario no tiene un campo para el recargo",
    DoubtId.AREA_15_MISSING: "Falta el peaje del área 15",
}
COVERAGE = {
    "firm": "Comprobado",
    "provisional": "Comprobado con dudas",
    "unverified": UNVERIFIED,
    "not_computable": "No calculable",
}
RATE_VERDICTS = {
    RateVerdict.OK: "Coincide",
    RateVerdict.DIFFERS: "Difiere",
    RateVerdict.UNKNOWN: "Sin comparar",
}
BASES = {
    Basis.PUBLISHED: "Publicada",
    Basis.INDEXED: "Resolución indexada",
    Basis.RESOLUTION: "Resolución sin indexar",
    Basis.CONSENSUS: "Adoptada de las facturas",
    Basis.DECLARED: "Declarada",
}
USER_CLASSES = kinds.USER_CLASSES
COVERAGE_COLUMNS = ("Cargos regulados", "Facturado (S/)")
TALLY_COLUMNS = ("Diferencias", "Cargos", "De más (S/)", "De menos (S/)", "Neto (S/)")
_PER_KW = "S/ por kW-mes"
_RATES = {
    RateName.MAIN_TOLL: ("Peaje principal", _PER_KW),
    RateName.SECONDARY_TOLL: ("Peaje secundario", "S/ por kWh"),
    RateName.VAD_PEAK: ("Cargo de distribución en punta", _PER_KW),
    RateName.VAD_OFF_PEAK: ("Cargo de distribución fuera de punta", _PER_KW),
    RateName.POWER_LOSSES: ("Factor de pérdidas medias de potencia (FPMdP)", None),
    RateName.ENERGY_LOSSES: ("Factor de pérdidas medias de energía (FPMdE)", None),
    RateName.PPMT: ("Factor de pérdidas de potencia de distribución (PPMT)", None),
    RateName.PEMT: ("Factor de pérdidas de energía de distribución (PEMT)", None),
    RateName.FOSE_FACTOR: ("Factor de recargo del FOSE", None),
    RateName.SYSTEM_PEAK: ("Intervalo de máxima demanda del SEIN", None),
}
RATE_NAMES = {rate: name for rate, (name, _) in _RATES.items()}
RATE_UNITS = {rate: unit for rate, (_, unit) in _RATES.items()}
FIELD_NAMES = {field: RATE_NAMES[rate] for rate, field in FIELDS.items()}


def rate_scope(key: RateKey) -> str:
    if key.name is RateName.MAIN_TOLL:
        return USER_CLASSES[key.parts[0]].lower()
    if key.name is RateName.SECONDARY_TOLL:
        return "área {} en {}".format(*key.parts)
    if key.name in LOSSES:
        return f"área {key.parts[0]}, etapas {key.parts[1].replace('+', ' + ')}"
    return ", sector ".join(key.parts) if key.name in DISTRIBUTION else ""


def rate_name(key: RateKey) -> str:
    return ", ".join(filter(None, (RATE_NAMES[key.name], rate_scope(key))))


def rate_heading(key: RateKey) -> str:
    """Its name and its unit."""
    return rate_name(key) + (f" ({unit})" if (unit := RATE_UNITS[key.name]) else "")


def rate_value(key: RateKey, value: str) -> str:
    return formats.stamp(kinds.parse_stamp(value)) if key.name is RateName.SYSTEM_PEAK else value


RATES = {
    field: RATE_NAMES[rate] + (f" ({RATE_UNITS[rate]})" if RATE_UNITS[rate] else "")
    for rate, field in FIELDS.items()
}


def verdict(charge: Judged) -> str:
    """Nothing is called «Conforme» for fitting the supplier's own rate."""
    return UNVERIFIED if charge.certainty == Certainty.UNVERIFIED else VERDICTS[charge.verdict]


def tallies(totals: Totals) -> dict[str, Tally]:
    return {
        "Firmes": totals.firm,
        "Provisionales": totals.provisional,
        "Por usar otra fórmula": totals.alternative,
    }
