"""Why a verdict may not be firm, and what would settle it."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Certainty(StrEnum):
    FIRM = "firm"
    PROVISIONAL = "provisional"
    UNVERIFIED = "unverified"  # the bill fits, but only the supplier's own rate


class DoubtId(StrEnum):
    MISSING_INPUT = "missing-input"
    DECLARED_RATE = "declared-rate"
    CONSENSUS_RATE = "consensus-rate"
    DRAFT_RATE = "draft-rate"
    UNINDEXED_RATE = "unindexed-rate"
    SHORT_HISTORY = "short-history"
    CURVE_MISMATCH = "curve-mismatch"
    NETWORK_USE = "network-use"
    SHARED_METER = "shared-meter"
    CLASS_UNCERTAIN = "class-uncertain"
    PART_MONTH = "part-month"
    AMOUNT_UNIT = "amount-unit"
    INFERRED_FIELD = "inferred-field"
    AREA_15_MISSING = "area-15-missing"


_REMEDIES = {
    DoubtId.MISSING_INPUT: "Se despeja cuando se cuente con ese dato.",
    DoubtId.DECLARED_RATE: "Se despeja cuando un analista cargue el valor publicado.",
    DoubtId.CONSENSUS_RATE: "Se despeja cuando un analista cargue el valor publicado.",
    DoubtId.DRAFT_RATE: "Se despeja cuando un analista cargue la tarifa definitiva.",
    DoubtId.UNINDEXED_RATE: "Se despeja cuando un analista cargue los índices o la tarifa publicada.",
    DoubtId.SHORT_HISTORY: "Se despeja cuando la empresa tenga seis meses seguidos de Tabla 5.",
    DoubtId.CURVE_MISMATCH: "Se despeja al corregir o completar la Tabla 4 o la Tabla 5.",
    DoubtId.NETWORK_USE: "Se despeja al corregir el campo 7 o el catálogo de suministros.",
    DoubtId.SHARED_METER: "Lo aclara el acuerdo de reparto entre los suministradores.",
    DoubtId.CLASS_UNCERTAIN: "Se despeja al poner al día la Tabla 3, o al marcar al gran usuario en el "
    "catálogo de suministros.",
    DoubtId.PART_MONTH: "Lo aclara la tarifa que la factura aplica a cada día.",
    DoubtId.AMOUNT_UNIT: "Lo aclara la factura: la Tabla 5 lleva soles, MWh y MW.",
    DoubtId.INFERRED_FIELD: "Solo lo aclara el detalle de la factura.",
    DoubtId.AREA_15_MISSING: "Se despeja cuando un analista cargue ese peaje, con 0 si ya no rige.",
}


@dataclass(frozen=True, slots=True)
class Doubt:
    """`cause` is one or more Spanish sentences. It never names another supplier."""

    id: DoubtId
    cause: str

    @property
    def text(self) -> str:
        return f"{self.cause} {_REMEDIES[self.id]}"

    def to_json(self) -> dict[str, str]:
        return {"id": self.id, "text": self.text}


Doubts = tuple[Doubt, ...]


def one_per_id(doubts: Iterable[Doubt]) -> Doubts:
    causes: dict[DoubtId, dict[str, None]] = {}
    for doubt in doubts:
        causes.setdefault(doubt.id, {})[doubt.cause] = None
    return tuple(Doubt(doubt_id, " ".join(sentences)) for doubt_id, sentences in causes.items())
