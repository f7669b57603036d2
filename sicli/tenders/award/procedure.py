"""Runs the award: screens and ranks the offers, accepts them, and allocates their power."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from sicli.calculators.messages import JsonHint, worded
from sicli.common.exact import trimmed
from sicli.common.trace import Step, Traced
from sicli.tenders.award.acceptance import accept
from sicli.tenders.award.allocation import allocate
from sicli.tenders.award.demand import auctioned_mw, total_mw
from sicli.tenders.award.ranking import Bid, bid, screen
from sicli.tenders.award.result import Award, NewCall, OfferOutcome, Status
from sicli.tenders.award.tender import Tender
from sicli.tenders.citations import DECLARED, cite

_REPEAT_MARGIN = Decimal("1.2")
_NOT_OPENED = "Su sobre no se abre: las ofertas no opcionales cubren la demanda (Anexo 2, D.1)."


def award(tender: Tender) -> Award:
    auctioned = auctioned_mw(tender)
    bids = [bid(offer, tender) for offer in sorted(tender.offers, key=lambda offer: offer.id)]
    outcomes = _outcomes(bids, tender, auctioned.value)
    allocation = allocate(outcomes, tender.demand)
    new_call = _new_call(outcomes, auctioned.value)
    awarded = _awarded_mw(outcomes)
    return Award(
        title=tender.title,
        price_cap=tender.price_cap,
        lottery_seed=tender.lottery_seed,
        required_mw=total_mw(tender.demand),
        auctioned_mw=auctioned.value,
        awarded_mw=trimmed(awarded),
        uncovered_mw=trimmed(auctioned.value - awarded),
        new_call=new_call.value,
        offers=outcomes,
        allocation=allocation.value,
        warnings=list(_warnings(tender, outcomes)),
        trace=(*auctioned.trace, *_price_steps(bids, tender), *allocation.trace, *new_call.trace),
    )


def _outcomes(bids: Sequence[Bid], tender: Tender, demand_mw: Decimal) -> list[OfferOutcome]:
    ranked, refused = screen([bid for bid in bids if not bid.offer.optional], tender, earlier=())
    ordinary = [*accept(ranked, demand_mw), *refused]
    optional = [bid for bid in bids if bid.offer.optional]
    uncovered = demand_mw - _awarded_mw(ordinary)
    if not uncovered:
        return ordinary + [bid.refused(Status.NOT_OPENED, _NOT_OPENED) for bid in optional]
    ranked, refused = screen(optional, tender, earlier=ordinary)
    return [*ordinary, *accept(ranked, uncovered), *refused]


def _awarded_mw(outcomes: Iterable[OfferOutcome]) -> Decimal:
    return sum((outcome.awarded_mw for outcome in outcomes), Decimal(0))


def _new_call(outcomes: Sequence[OfferOutcome], demand_mw: Decimal) -> Traced[NewCall]:
    """Offers only ever join, so the first month has the largest shortfall."""
    shortfall = trimmed(demand_mw - _awarded_mw(o for o in outcomes if o.offer.start_month == 1))
    above_cap = sum((o.offer.mw for o in outcomes if o.status is Status.ABOVE_CAP), Decimal(0))
    threshold = trimmed(_REPEAT_MARGIN * shortfall)
    steps = (
        Step("Mayor demanda mensual no cubierta, MW", shortfall, cite("art. 13.2")),
        Step("Ofertas aceptables rechazadas por el precio máximo, MW", above_cap, cite("art. 13.3")),
        Step("Cifra que deben superar: 1.2 × demanda no cubierta, MW", threshold, cite("art. 13.3")),
    )
    repeatable = 0 < threshold < above_cap
    return Traced(NewCall(max_demand_mw=shortfall, above_cap_mw=above_cap, repeatable=repeatable), steps)


def _price_steps(bids: Sequence[Bid], tender: Tender) -> Iterator[Step]:
    weight = tender.peak_weight
    yield Step("Factor de ponderación Fp", weight, DECLARED)
    yield Step("Precio máximo de adjudicación, ctm. S/ por kWh", tender.price_cap, DECLARED)
    for one in bids:
        offer = one.offer
        formula = f"{weight} × {offer.peak_price} + {1 - weight} × {offer.off_peak_price}"
        yield Step(f"{offer.id}: precio ponderado = {formula}", one.weighted_price, cite("art. 3.28"))
        if offer.new_hydro:
            formula = f"{one.weighted_price} × {tender.hydro_discount}"
            yield Step(f"{offer.id}: con descuento = {formula}", one.ranking_price, cite("Anexo 2, A.4"))
        if any(other is not one and other.merit == one.merit for other in bids):
            yield _lottery_step(one, tender.lottery_seed)


def _lottery_step(tied: Bid, seed: int) -> Step:
    offer = tied.offer
    if offer.draw:
        return Step(f"{offer.id}: puesto en el sorteo", Decimal(offer.draw), DECLARED)
    what = f"{offer.id}: boleto del sorteo = SHA-256 de «{seed}:{offer.id}»; gana el menor"
    return Step(what, tied.ticket, cite("Anexo 2, A.5"))


def _warnings(tender: Tender, outcomes: Sequence[OfferOutcome]) -> Iterator[str]:
    for outcome in outcomes:
        offer = outcome.offer
        if outcome.status is Status.DISQUALIFIED:
            yield worded("Oferta {}. {}", offer.id, outcome.reason)
        if offer.optional and offer.start_month == 1:
            yield worded(
                "La oferta opcional {} se cuenta desde el mes 1. Si su proyecto entra en servicio "
                "después (art. 3.22), indique el mes de inicio{}.",
                offer.id,
                JsonHint(" (start_month)"),
            )
        if offer.indivisible and not (offer.project or offer.new_hydro or offer.optional):
            yield (
                f"La oferta {offer.id} se trató como indivisible, aunque no indica un proyecto de nueva "
                "generación y el art. 3.21 reserva esa condición para ellos."
            )
    for bidder in sorted(tender.bidders, key=lambda bidder: bidder.id):
        offered = sum(offer.mw for offer in tender.offers if offer.bidder == bidder.id)
        if bidder.committed_mw and offered < bidder.committed_mw:
            yield (
                f"El postor {bidder.id} ofrece {offered} MW y se comprometió a {bidder.committed_mw} MW: "
                "corresponde ejecutar su garantía de seriedad de oferta (art. 11.2)."
            )
