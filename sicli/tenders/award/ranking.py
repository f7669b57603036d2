"""Screens out invalid offers and ranks the others (Anexo 2, A and B)."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from sicli.calculators.messages import JsonHint, worded
from sicli.common.exact import rounded
from sicli.tenders.award.result import OfferOutcome, Status
from sicli.tenders.award.tender import Offer, Tender

MOST_OFFERS_PER_ENVELOPE = 3
LAST_START_MONTH = 25


@dataclass(frozen=True)
class Bid:
    """An offer with the figures that rank it."""

    offer: Offer
    weighted_price: Decimal
    ranking_price: Decimal
    ticket: str

    @property
    def merit(self) -> tuple[Decimal, Decimal]:
        return self.ranking_price, -self.offer.mw

    @property
    def order(self) -> tuple[tuple[Decimal, Decimal], float, str]:
        return self.merit, self.offer.draw or math.inf, self.ticket

    def refused(self, status: Status, reason: str) -> OfferOutcome:
        return OfferOutcome(
            offer=self.offer, weighted_price=self.weighted_price, status=status, reason=reason
        )


def bid(offer: Offer, tender: Tender) -> Bid:
    """The discount applies to the rounded price, and is not rounded again."""
    weight = tender.peak_weight
    weighted = rounded(weight * offer.peak_price + (1 - weight) * offer.off_peak_price, 2)
    # A ticket depends on the seed and the offer alone, so neither order nor other offers move it.
    ticket = hashlib.sha256(f"{tender.lottery_seed}:{offer.id}".encode()).hexdigest()
    return Bid(offer, weighted, weighted * tender.hydro_discount if offer.new_hydro else weighted, ticket)


def screen(
    bids: Sequence[Bid], tender: Tender, earlier: Sequence[OfferOutcome]
) -> tuple[list[Bid], list[OfferOutcome]]:
    """The valid bids of one kind of envelope, best first, and the outcome of the others."""
    refused = {outcome.offer.id: outcome for outcome in _disqualified(bids)}
    formal = [bid for bid in bids if bid.offer.id not in refused]
    refused |= {outcome.offer.id: outcome for outcome in _above_firm_power(formal, tender, earlier)}
    acceptable = [bid for bid in formal if bid.offer.id not in refused]
    refused |= {outcome.offer.id: outcome for outcome in _above_cap(acceptable, tender.price_cap)}
    valid = sorted((bid for bid in acceptable if bid.offer.id not in refused), key=lambda bid: bid.order)
    return valid, [refused[offer_id] for offer_id in sorted(refused)]


def _disqualified(bids: Sequence[Bid]) -> Iterator[OfferOutcome]:
    for bid in bids:
        count = sum(other.offer.bidder == bid.offer.bidder for other in bids)
        if reason := _disqualification(bid.offer, count):
            yield bid.refused(Status.DISQUALIFIED, worded("Descalificada: {}.", reason))


def _disqualification(offer: Offer, in_envelope: int) -> str | None:
    if in_envelope > MOST_OFFERS_PER_ENVELOPE:
        return (
            f"el sobre del postor {offer.bidder} trae {in_envelope} ofertas y se admiten "
            f"{MOST_OFFERS_PER_ENVELOPE} (arts. 9.4 y 12.2)"
        )
    if offer.off_peak_price > offer.peak_price:
        template = "su precio fuera de punta{}, {}, supera al de punta, {} (art. 3.21)"
        return worded(template, JsonHint(" (off_peak_price)"), offer.off_peak_price, offer.peak_price)
    if offer.start_month > LAST_START_MONTH:
        template = "su mes de inicio{}, {}, cae más de 24 meses después del inicio del contrato (art. 3.22)"
        return worded(template, JsonHint(" (start_month)"), offer.start_month)
    return None


def _firm_power_owner(offer: Offer) -> tuple[str, str]:
    return ("proyecto", offer.project) if offer.project else ("postor", offer.bidder)


def _above_firm_power(
    bids: Sequence[Bid], tender: Tender, earlier: Sequence[OfferOutcome]
) -> Iterator[OfferOutcome]:
    firm = {("postor", bidder.id): bidder.firm_mw for bidder in tender.bidders}
    firm |= {("proyecto", project.id): project.firm_mw for project in tender.projects}
    available = dict(firm)
    for outcome in earlier:
        available[_firm_power_owner(outcome.offer)] -= outcome.awarded_mw
    by_owner: dict[tuple[str, str], list[Bid]] = defaultdict(list)
    for bid in sorted(bids, key=lambda bid: (bid.weighted_price, bid.order)):
        by_owner[_firm_power_owner(bid.offer)].append(bid)
    for owner, kept in by_owner.items():
        while (offered := sum(bid.offer.mw for bid in kept)) > available[owner]:
            costliest = kept.pop()
            left = "" if available[owner] == firm[owner] else " que dejan sus ofertas ya adjudicadas"
            yield costliest.refused(
                Status.ABOVE_FIRM_POWER,
                f"Eliminada: con ella, las ofertas del {' '.join(owner)} suman {offered} MW y superan los "
                f"{available[owner]} MW de potencia firme{left} ({_clause(costliest, 2)}).",
            )


def _above_cap(bids: Sequence[Bid], cap: Decimal) -> Iterator[OfferOutcome]:
    for bid in bids:
        if bid.weighted_price > cap:
            undiscounted = ", antes del descuento," if bid.offer.new_hydro else ","
            yield bid.refused(
                Status.ABOVE_CAP,
                f"Rechazada: su precio ponderado, {bid.weighted_price}{undiscounted} supera el precio "
                f"máximo, {cap} ({_clause(bid, 3)}).",
            )


def _clause(bid: Bid, number: int) -> str:
    return f"Anexo 2, {'B' if bid.offer.optional else 'A'}.{number}"
