"""The columns of the lists about one month's charges."""

from sicli.analysis.comparison import Mismatch
from sicli.charges import labels
from sicli.charges.conflicts import Conflict, ConflictKind
from sicli.charges.proposals.survey import NeededRate
from sicli.common.columns import COUNT, FIGURE, SOLES, SUPPLY, TEXT, Column
from sicli.web.presenters.formats import rule_title
from sicli.web.presenters.list_exports import ListExport

CONFLICT_KINDS = {
    ConflictKind.SAME_READINGS: "Las mismas lecturas en dos empresas",
    ConflictKind.TWO_RUCS: "Un suministro con dos RUC",
    ConflictKind.NO_CONTRACT: "Declarado sin contrato",
    ConflictKind.UNSERVED: "Días sin suministrador",
}


DISCREPANCIES = ListExport[Mismatch](
    "Discrepancias",
    [
        Column("Empresa", lambda found: found.supplier),
        Column("Suministro", lambda found: found.supply, SUPPLY),
        Column("Punto", lambda found: found.point),
        Column("Discrepancia", lambda found: rule_title(found.rule), TEXT),
        Column("Detalle", lambda found: found.message, TEXT),
    ],
)
CONFLICTS = ListExport[Conflict](
    "Conflictos",
    [
        Column("Suministro", lambda conflict: conflict.supply, SUPPLY),
        Column("Punto", lambda conflict: conflict.point),
        Column("Empresas", lambda conflict: ", ".join(conflict.suppliers)),
        Column("Conflicto", lambda conflict: CONFLICT_KINDS[conflict.kind], TEXT),
        Column("Detalle", lambda conflict: conflict.message, TEXT),
        Column("Energía (MWh)", lambda conflict: conflict.mwh, FIGURE),
        Column("Importe (S/)", lambda conflict: conflict.soles, SOLES),
    ],
)
RATES = ListExport[NeededRate](
    "Tarifas",
    [
        Column("Tarifa", lambda rate: rate.key.published_heading, TEXT),
        Column("Origen", lambda rate: labels.BASES[rate.basis] if rate.basis else "Falta"),
        Column("Valor vigente", lambda rate: rate.value and rate.key.as_published(rate.value)),
        Column("Propuesta", lambda rate: rate.proposal and rate.key.as_published(rate.proposal.value)),
        Column("Empresas de acuerdo", lambda rate: rate.proposal and rate.proposal.suppliers, COUNT),
        Column("Facturas", lambda rate: rate.invoices, COUNT),
        Column("Facturado (S/)", lambda rate: rate.soles, SOLES),
    ],
)
