"""Why a verdict may not be firm, and what would settle it."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import Self


class Certainty(StrEnum):
    FIRM = "firm"
    PROVISIONAL = "provisional"
    UNVERIFIED = "unverified"  # the bill fits, but only the supplier's own rate


class Place(Enum):
    """Where a missing or doubtful input is mended. Pages link there."""

    RATES = auto()
    SUPPLIES_CATALOG = auto()
    FILINGS = auto()


_LOAD_IT = "Se despeja cuando un analista cargue el valor publicado."


class DoubtId(StrEnum):
    """A kind of doubt: its id, its name on a page, the sentence that says what settles it, and where."""

    label: str
    remedy: str
    mended_in: Place | None

    def __new__(cls, value: str, label: str = "", remedy: str = "", mended_in: Place | None = None) -> Self:
        member = str.__new__(cls, value)
        member._value_, member.label, member.remedy, member.mended_in = value, label, remedy, mended_in
        return member

    MISSING_INPUT = "missing-input", "Falta un dato", "Se despeja cuando se cuente con ese dato."
    DECLARED_RATE = "declared-rate", "Usa un valor declarado", _LOAD_IT, Place.RATES
    CONSENSUS_RATE = "consensus-rate", "Usa una tarifa adoptada de las facturas", _LOAD_IT, Place.RATES
    DRAFT_RATE = (
        "draft-rate",
        "Usa un proyecto de resolución",
        "Se despeja cuando un analista cargue la tarifa definitiva.",
        Place.RATES,
    )
    UNINDEXED_RATE = (
        "unindexed-rate",
        "Usa una tarifa sin actualizar",
        "Se despeja cuando un analista cargue los índices o la tarifa publicada.",
        Place.RATES,
    )
    SHORT_HISTORY = (
        "short-history",
        "Menos de seis meses de demandas",
        "Se despeja cuando la empresa tenga seis meses seguidos de Tabla 5.",
    )
    CURVE_MISMATCH = (
        "curve-mismatch",
        "La curva no cuadra con la factura",
        "Se despeja al corregir o completar la Tabla 4 o la Tabla 5.",
    )
    NETWORK_USE = (
        "network-use",
        "El uso de la red no es el del catálogo",
        "Se despeja al corregir el campo 7 o el catálogo de suministros.",
        Place.SUPPLIES_CATALOG,
    )
    SHARED_METER = (
        "shared-meter",
        "Reparto incierto del medidor",
        "Lo aclara el acuerdo de reparto entre los suministradores.",
    )
    CLASS_UNCERTAIN = (
        "class-uncertain",
        "Clase de usuario incierta",
        "Se despeja al poner al día la Tabla 3, o al marcar al gran usuario en el catálogo de suministros.",
        Place.SUPPLIES_CATALOG,
    )
    PART_MONTH = (
        "part-month",
        "Mes parcial o con un cambio a medio mes",
        "Lo aclara la tarifa que la factura aplica a cada día.",
    )
    AMOUNT_UNIT = (
        "amount-unit",
        "Parece un error de unidad",
        "Lo aclara la factura: la Tabla 5 lleva soles, MWh y MW.",
    )
    INFERRED_FIELD = (
        "inferred-field",
        "El formulario no tiene un campo para el recargo",
        "Solo lo aclara el detalle de la factura.",
    )
    AREA_15_MISSING = (
        "area-15-missing",
        "Falta el peaje del área 15",
        "Se despeja cuando un analista cargue ese peaje, con 0 si ya no rige.",
        Place.RATES,
    )
    NO_CURVE = (
        "no-curve",
        "Sin curva que confirme la factura",
        "Se despeja cuando la empresa presente la Tabla 4.",
        Place.FILINGS,
    )
    BILLING_PERIOD = (
        "billing-period",
        "Cuadra con otro periodo de facturación",
        "Lo aclaran las fechas de lectura de la factura.",
    )
    SUPERSEDED_RATE = (
        "superseded-rate",
        "La tarifa cambió después de presentada la factura",
        "Corresponde una liquidación, y no hubo error al facturar.",
    )
    LEVEL_MISMATCH = (
        "level-mismatch",
        "El punto es de otro nivel de tensión",
        "Se despeja al corregir el punto de suministro o el catálogo de suministros.",
        Place.SUPPLIES_CATALOG,
    )


@dataclass(frozen=True, slots=True)
class Doubt:
    """Why a charge is not firm. `cause` is in Spanish sentences, and never names another supplier."""

    id: DoubtId
    cause: str

    @property
    def text(self) -> str:
        return f"{self.cause} {self.id.remedy}"

    def to_json(self) -> dict[str, str]:
        return {"id": self.id, "text": self.text}


Doubts = tuple[Doubt, ...]


@dataclass(frozen=True, slots=True)
class Lack:
    """A missing input. `what` completes the sentence «Falta…». Some lacks can be mended nowhere."""

    what: str
    mended_in: Place | None = None


def one_per_id(doubts: Iterable[Doubt]) -> Doubts:
    causes: dict[DoubtId, dict[str, None]] = {}
    for doubt in doubts:
        causes.setdefault(doubt.id, {})[doubt.cause] = None
    return tuple(Doubt(doubt_id, " ".join(sentences)) for doubt_id, sentences in causes.items())
