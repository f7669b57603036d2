"""The schema of an award's result."""

from sicli.calculators.fields import Choice, Count, Figure, Flag, Text
from sicli.calculators.records import Record, Rows
from sicli.tenders.award import Status
from sicli.tenders.documents.award_input import CATEGORIES
from sicli.tenders.documents.base import Result

_STATUSES = {
    Status.AWARDED: "Adjudicada",
    Status.PARTIAL: "Adjudicada en parte",
    Status.WITHDRAWN: "Retirada por indivisible",
    Status.NOT_NEEDED: "Demanda ya cubierta",
    Status.NOT_OPENED: "Sobre sin abrir",
    Status.ABOVE_CAP: "Supera el precio máximo",
    Status.ABOVE_FIRM_POWER: "Supera la potencia firme",
    Status.DISQUALIFIED: "Descalificada",
}


class AwardOffer(Record):
    key = ("id",)

    id = Text("Oferta", attribute="offer.id")
    rank = Count("Orden", optional=True)
    bidder = Text("Postor", attribute="offer.bidder", on_screen=False)
    optional = Flag("Opcional", attribute="offer.optional")
    start_month = Count("Mes de inicio", attribute="offer.start_month", on_screen=False)
    mw = Figure("Ofrece (MW)", attribute="offer.mw")
    peak_price = Figure("Precio en punta (ctm/kWh)", attribute="offer.peak_price", on_screen=False)
    off_peak_price = Figure(
        "Precio fuera de punta (ctm/kWh)", attribute="offer.off_peak_price", on_screen=False
    )
    weighted_price = Figure("Ponderado (ctm/kWh)")
    ranking_price = Figure("Precio para el orden (ctm/kWh)", optional=True, on_screen=False)
    awarded_mw = Figure("Adjudicado (MW)")
    status = Choice("Resultado", _STATUSES)
    reason = Text("Motivo")


class AwardShare(Record):
    from_month = Count("Desde el mes")
    offer = Text("Oferta")
    distributor = Text("Distribuidora")
    point = Text("Punto")
    category = Choice("Categoría", CATEGORIES)
    fixed_mw = Figure("Fija (MW)")
    variable_mw = Figure("Variable (MW)")


class AwardResult(Result):
    price_cap = Figure("Precio máximo (ctm/kWh)")
    lottery_seed = Count("Semilla del sorteo")
    required_mw = Figure("Demanda requerida (MW)")
    auctioned_mw = Figure("Demanda subastada (MW)")
    awarded_mw = Figure("Potencia adjudicada (MW)")
    uncovered_mw = Figure("Demanda sin cubrir, con todas las ofertas en servicio (MW)")
    new_call_mw = Figure("Demanda máxima de una nueva convocatoria (MW)", attribute="new_call.max_demand_mw")
    above_cap_mw = Figure("Rechazado por el precio máximo (MW)", attribute="new_call.above_cap_mw")
    new_call_repeatable = Flag(
        "Cabe más de una nueva convocatoria (art. 13.3)", attribute="new_call.repeatable"
    )
    offers = Rows("Ofertas", AwardOffer)
    allocation = Rows("Asignación", AwardShare)
