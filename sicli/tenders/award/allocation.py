"""Each winner's power, month by month, by supply point and user category (Anexo 2, E)."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from sicli.common.errors import TooLargeError
from sicli.common.trace import Step, Traced
from sicli.tenders.award.demand import kept_fractions
from sicli.tenders.award.result import Allotment, OfferOutcome
from sicli.tenders.award.tender import Category, Demand
from sicli.tenders.citations import cite
from sicli.tenders.rounding import nearest, round_table

MOST_SHARES = 100_000

# Making the shares add up can move a last digit. Three spare decimals keep that well below a watt.
_PLACES = 9
_USERS = {Category.REGULATED: "regulados", Category.FREE: "libres"}


def allocate(outcomes: Sequence[OfferOutcome], demand: Sequence[Demand]) -> Traced[list[Allotment]]:
    """The whole allocation is stated again in each month in which an offer starts."""
    winners = [outcome for outcome in outcomes if outcome.awarded_mw]
    months = sorted({winner.offer.start_month for winner in winners})
    supplying = {month: [w for w in winners if w.offer.start_month <= month] for month in months}
    if (size := sum(map(len, supplying.values())) * len(demand)) > MOST_SHARES:
        raise TooLargeError(
            f"La asignación tendría {size} filas y el límite es {MOST_SHARES}. Agrupe la demanda en menos "
            "puntos de suministro."
        )
    rows = sorted(demand, key=lambda row: (row.distributor, row.point, row.category is Category.FREE))
    parts = [_from_month(month, supplying[month], rows) for month in months]
    return Traced(
        [share for part in parts for share in part.value], tuple(s for part in parts for s in part.trace)
    )


def _from_month(
    month: int, winners: Sequence[OfferOutcome], demand: Sequence[Demand]
) -> Traced[list[Allotment]]:
    delta = sum((winner.awarded_mw for winner in winners), Decimal(0))
    kept = kept_fractions(demand, delta)
    factors = [
        (Fraction(row.fixed_mw) * scale, Fraction(row.variable_mw) * scale)
        for row in demand
        for scale in [kept[row.category] / Fraction(delta)]
    ]
    awarded = [Fraction(winner.awarded_mw) for winner in winners]
    table = round_table([[mw * part for pair in factors for part in pair] for mw in awarded], _PLACES)
    shares = [
        Allotment(
            from_month=month,
            offer=winner.offer.id,
            distributor=row.distributor,
            point=row.point,
            category=row.category,
            fixed_mw=fixed,
            variable_mw=variable,
        )
        for winner, line in zip(winners, table, strict=True)
        for row, fixed, variable in zip(demand, line[::2], line[1::2], strict=True)
    ]
    since = f"Desde el mes {month}"
    steps = [Step(f"{since}: potencia adjudicada δ, MW", delta, cite("Anexo 2, E.1"))]
    for category, fraction in kept.items():
        what = f"{since}: parte atendida de la demanda de usuarios {_USERS[category]}"
        steps.append(Step(what, nearest(fraction), cite("Anexo 2, E.2")))
    for row, (fixed, variable) in zip(demand, factors, strict=True):
        what = f"{since}: f = demanda atendida / δ, {row.distributor}, {row.point}, {_USERS[row.category]}"
        steps.append(Step(what, nearest(fixed + variable), cite("Anexo 2, E.3")))
    return Traced(shares, tuple(steps))
