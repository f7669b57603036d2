"""The results' words in Spanish, for the terminal, the pages and the exports."""

from catalogs import kinds
from sicli.charges import formulas
from sicli.charges.doubts import Certainty, DoubtId
from sicli.charges.rates.keys import KIND_IN_FIELD
from sicli.charges.results import RateVerdict, Verdict
from sicli.charges.totalling import Judged, Tally, Totals
from sicli.common.trace import Basis

CHARGES = {each.id: each.label for each in (*formulas.CHARGES, *formulas.SURCHARGES)}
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
DOUBTS: dict[str, str] = {doubt: doubt.label for doubt in DoubtId}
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
RATES = {field.number: kind.heading for field, kind in KIND_IN_FIELD.items()}


def verdict(charge: Judged) -> str:
    """Nothing is called «Conforme» for fitting the supplier's own rate."""
    return UNVERIFIED if charge.certainty == Certainty.UNVERIFIED else VERDICTS[charge.verdict]


def tallies(totals: Totals) -> dict[str, Tally]:
    return {
        "Firmes": totals.firm,
        "Provisionales": totals.provisional,
        "Por usar otra fórmula": totals.alternative,
    }
