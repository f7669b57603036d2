"""What one invoice says about each rate that it uses."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from decimal import Decimal

import numpy as np

from catalogs.periods import days_in, first_day
from catalogs.rate_names import DISTRIBUTION, RateName
from sicli.charges.figures import Figure
from sicli.charges.formulas.surcharges import SURCHARGES, base_of
from sicli.charges.proposals.voting import SAME_VALUE
from sicli.charges.rates.invoice_rates import InvoiceRates
from sicli.charges.rates.keys import DECLARED_IN, RateKey
from sicli.common.exact import rounded
from validators.model.curves import INTERVAL, PER_DAY, Curve, kw
from validators.model.layouts import INVOICES

_EVENING = np.arange(17 * 4 + 1, 23 * 4 + 1)  # the stamps from 17:15 to 23:00, in intervals since midnight
_SOLES_PER_KWH_PLACES = 6  # four of a céntimo
_SURCHARGE_PLACES = 6


def declared_value(key: RateKey, rates: InvoiceRates) -> Decimal | None:
    invoice = rates.invoice
    if key.name is RateName.SECONDARY_TOLL:  # its own field has too few digits
        pemt, billed, kwh = (
            rates.applied(INVOICES.pemt),
            invoice.optional(INVOICES.secondary_toll),
            invoice.mwh * 1000,
        )
        if billed is None or billed < 0 or not (kwh and isinstance(pemt, Figure) and pemt.value):
            return None
        return rounded(billed / (kwh * pemt.value), _SOLES_PER_KWH_PLACES)
    if key.name is RateName.MAIN_TOLL and sum(other.name is key.name for other in rates.keys) > 1:
        return None  # its class is unknown, or changed within the month
    if key.name in DISTRIBUTION and not invoice.uses_distribution:
        return None
    return rates.declared(DECLARED_IN[key.name])


def surcharge_shares(rates: InvoiceRates) -> list[Decimal]:
    """F − 1 by each field that may hold a surcharge. A field of 0 says nothing of it."""
    base = base_of(rates)
    if not isinstance(base, Figure) or base.value <= 0:
        return []
    amounts = filter(None, (rates.invoice.optional(surcharge.usual_field) for surcharge in SURCHARGES))
    return [share for amount in amounts if (share := rounded(amount / base.value, _SURCHARGE_PLACES)) > 0]


def likeliest_shares(candidates: Sequence[tuple[str, Sequence[Decimal]]]) -> Iterator[tuple[str, Decimal]]:
    """Chooses one share for each invoice. A field that also holds other items gives a rare share."""
    every = sorted(share for _, shares in candidates for share in shares)

    def support(share: Decimal) -> int:
        return bisect_right(every, share * (1 + SAME_VALUE)) - bisect_left(every, share * (1 - SAME_VALUE))

    return ((supplier, max(shares, key=support)) for supplier, shares in candidates if shares)


def billed_demand_kw(rates: InvoiceRates) -> Decimal | None:
    """The demand that the main toll was billed on, by the invoice's own figures."""
    billed, toll, losses = map(
        rates.invoice.optional, (INVOICES.main_toll, INVOICES.main_toll_rate, INVOICES.fpmdp)
    )
    ppmt = rates.invoice.optional(INVOICES.ppmt) or (None if rates.on_network else Decimal(1))
    return billed / (toll * losses * ppmt) if billed and billed > 0 and toll and losses and ppmt else None


def evening_stamps_at(curve: Curve, period: str, demand_kw: Decimal) -> list[str]:
    """The curve's intervals that may be that month's system peak, if this is the demand in it."""
    reading = demand_kw / kw(1)
    midnight = datetime.combine(first_day(period), time())
    stamps = (np.arange(days_in(period))[:, None] * PER_DAY + _EVENING).ravel()
    positions = stamps - (curve.summary.first - midnight) // INTERVAL
    filed = (positions >= 0) & (positions < len(curve.active))
    readings = curve.active[positions[filed]]
    fits = (readings >= math.ceil(reading * (1 - SAME_VALUE))) & (readings <= int(reading * (1 + SAME_VALUE)))
    return [f"{midnight + stamp * INTERVAL:%Y%m%d%H%M}" for stamp in stamps[filed][fits].tolist()]
