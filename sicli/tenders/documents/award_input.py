"""The schema of an award's input, with its cross-field checks."""

from collections.abc import Iterator
from decimal import Decimal

from sicli.calculators.fields import Choice, Flag, Whole, quoted
from sicli.calculators.records import FieldError, Record, Rows
from sicli.tenders.award import Bidder, Category, Demand, Offer, Project, Tender
from sicli.tenders.documents.base import Document, Megawatts, Name, Price, Proportion

CATEGORIES = {Category.REGULATED: "Regulado", Category.FREE: "Libre"}

_MOST_VARIABLE = Decimal("0.2")


class TenderDemand(Record):
    model, noun, key = Demand, "Demanda", ("distributor", "point", "category")

    distributor = Name("Distribuidora")
    point = Name("Punto de suministro")
    category = Choice("Categoría", CATEGORIES)
    fixed_mw = Megawatts("Potencia fija (MW)", zero=True)
    variable_mw = Megawatts("Potencia variable (MW)", zero=True)

    def field_errors(self, loaded: Demand) -> Iterator[FieldError]:
        if loaded.variable_mw > _MOST_VARIABLE * loaded.fixed_mw:
            excess = f"{loaded.variable_mw} MW pasa del 20 % de la potencia fija, {loaded.fixed_mw} MW"
            yield FieldError(("variable_mw",), f"{excess} (art. 3.26)")


class TenderBidder(Record):
    model, noun, key = Bidder, "Postor", ("id",)

    id = Name("Postor")
    firm_mw = Megawatts("Potencia firme (MW)", zero=True)
    committed_mw = Megawatts("Potencia comprometida (MW)", zero=True, optional=True)


class TenderProject(Record):
    model, noun, key = Project, "Proyecto", ("id",)

    id = Name("Proyecto")
    bidder = Name("Postor")
    firm_mw = Megawatts("Potencia firme (MW)", zero=True)


class TenderOffer(Record):
    model, noun, key = Offer, "Oferta", ("id",)

    id = Name("Oferta")
    bidder = Name("Postor")
    mw = Megawatts("Potencia (MW)")
    peak_price = Price("Precio en punta (ctm/kWh)")
    off_peak_price = Price("Precio fuera de punta (ctm/kWh)")
    new_hydro = Flag("Nueva hidroeléctrica", optional=True)
    indivisible = Flag("Indivisible", optional=True)
    optional = Flag("Opcional", optional=True)
    start_month = Whole("Mes de inicio", 1, 600, optional=True)
    project = Name("Proyecto", optional=True)
    draw = Whole("Puesto en el sorteo", 1, 1000, optional=True)

    def field_errors(self, loaded: Offer) -> Iterator[FieldError]:
        if not loaded.optional and loaded.start_month != 1:
            yield FieldError(
                ("start_month",), "solo una oferta opcional puede empezar después del mes 1 (art. 3.22)"
            )


class TenderInput(Document):
    model = Tender

    peak_weight = Proportion("Factor de ponderación Fp", zero=True, places=3)
    price_cap = Price("Precio máximo (ctm/kWh)")
    hydro_discount = Proportion("Factor de descuento hidroeléctrico")
    lottery_seed = Whole("Semilla del sorteo", 0, 10**15)
    committed_mw = Megawatts("Potencia comprometida (MW)", zero=True, optional=True)
    demand = Rows("Demanda", TenderDemand, least=1, most=500)
    bidders = Rows("Postores", TenderBidder, most=300)
    projects = Rows("Proyectos", TenderProject, most=300, optional=True)
    offers = Rows("Ofertas", TenderOffer, most=300)

    def field_errors(self, loaded: Tender) -> Iterator[FieldError]:
        if not any(row.mw for row in loaded.demand):
            yield FieldError(("demand",), "suma 0 MW")
        yield from _unknown_owners(loaded)
        yield from _wrong_commitments(loaded)


def _unknown_owners(tender: Tender) -> Iterator[FieldError]:
    bidders = {bidder.id for bidder in tender.bidders}
    named = {"projects": [p.bidder for p in tender.projects], "offers": [o.bidder for o in tender.offers]}
    for rows, owners in named.items():
        for position, owner in enumerate(owners):
            if owner not in bidders:
                yield FieldError(
                    (rows, position, "bidder"), f"{quoted(owner)} no está en la lista de postores"
                )
    projects = {(project.bidder, project.id) for project in tender.projects}
    for position, offer in enumerate(tender.offers):
        if offer.project and (offer.bidder, offer.project) not in projects:
            message = f"{quoted(offer.project)} no está entre los proyectos del postor {quoted(offer.bidder)}"
            yield FieldError(("offers", position, "project"), message)


def _wrong_commitments(tender: Tender) -> Iterator[FieldError]:
    given = [bidder.committed_mw for bidder in tender.bidders if bidder.committed_mw is not None]
    if not given:
        return
    for position, bidder in enumerate(tender.bidders):
        firm = bidder.firm_mw + sum(p.firm_mw for p in tender.projects if p.bidder == bidder.id)
        place = ("bidders", position, "committed_mw")
        if bidder.committed_mw is None:
            yield FieldError(place, "falta: se indica para todos los postores o para ninguno")
        elif bidder.committed_mw > firm:
            yield FieldError(
                place, f"{bidder.committed_mw} MW supera su potencia firme, {firm} MW (art. 9.3)"
            )
    if tender.committed_mw not in (None, sum(given)):
        yield FieldError(("committed_mw",), f"no coincide con la suma de los postores, {sum(given)} MW")
