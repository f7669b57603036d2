"""The distribution charge (VAD): a distributor's rates on the highest demands of the last six months."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from sicli.charges.figures import Figure, published
from sicli.charges.formulas.calculation import Amount, Bill, Calculation, RegulatedCharge, product
from sicli.charges.metering import contracted
from sicli.charges.metering.demands import Demands
from sicli.charges.results import Charge
from sicli.common.exact import plain, rounded
from validators.model.layouts import INVOICES

_PEAK, _OFF_PEAK = INVOICES.peak_mw, INVOICES.off_peak_mw


def _formula(work: Calculation, bill: Bill) -> Charge:
    rates, demands = bill.rates, bill.demands
    work.doubts += rates.network_doubts + rates.level_doubts
    if not rates.on_network:
        work.doubts += demands.sharing.doubts
        nothing = work.take_main(published("Cargo de distribución", Decimal(0), rates.off_network_source))
        work.source = rates.off_network_source
        return work.judge(product("Esperado (S/)", [nothing]))

    peak_rate = work.take_main(rates.applied(INVOICES.peak_vad))
    off_peak_rate = work.take(rates.applied(INVOICES.off_peak_vad))
    if not work.take_meter(demands):
        return work.not_computable()
    peak, off_peak = work.take(demands.six_month(_PEAK, "P")), work.take(demands.six_month(_OFF_PEAK, "F"))

    def amount(name: str, peak: Decimal, off_peak: Decimal, inputs: Sequence[Figure] = ()) -> Amount:
        p, f = plain(peak), plain(off_peak)
        arithmetic = f"{plain(peak_rate)} × {p} + {plain(off_peak_rate)} × máx(0; {f} − {p})"
        return Amount(name, arithmetic, rounded(_soles(peak, off_peak, peak_rate, off_peak_rate), 2), inputs)

    expected = amount(
        "Esperado (S/) = cargo en punta × P + cargo fuera de punta × máx(0; F − P)", peak, off_peak
    )
    if demands.sharing.same_maxima:  # otherwise each declares the demand of its own part
        work.split = demands.sharing.split_for(expected.value, DISTRIBUTION.billed_in)
    fields = (INVOICES.peak_vad, INVOICES.off_peak_vad)
    practices = (amount(*each) for each in _other_demands(demands, peak, off_peak))
    return work.judge(expected, practices, bill.explanations(fields, partial(_soles, peak, off_peak)))


def _other_demands(
    demands: Demands, peak: Decimal, off_peak: Decimal
) -> Iterator[tuple[str, Decimal, Decimal, Sequence[Figure]]]:
    """Each other practice: its name, the kW that it takes for P and for F, and the inputs behind those."""
    maxima = [demands.maximum(_PEAK), demands.maximum(_OFF_PEAK)]
    this_month = maxima[0].value, maxima[1].value, maxima
    yield "Con las máximas demandas de este mes", *this_month
    for p, f, inputs in ((peak, off_peak, []), this_month):
        for p_cap, f_cap in contracted.caps(demands):
            yield contracted.CAPPED, min(p, p_cap.value), min(f, f_cap.value), [*inputs, p_cap, f_cap]
        for minimum in contracted.minimums(demands):
            yield contracted.AT_MINIMUM, max(p, minimum.value), f, [*inputs, minimum]
    for p_cap, f_cap in contracted.caps(demands):
        p_mean, f_mean = (
            demands.six_month(_PEAK, "P", p_cap.value),
            demands.six_month(_OFF_PEAK, "F", f_cap.value),
        )
        yield contracted.CAPPED, p_mean.value, f_mean.value, [p_mean, f_mean]


def _soles(peak_kw: Decimal, off_peak_kw: Decimal, peak_rate: Decimal, off_peak_rate: Decimal) -> Decimal:
    return peak_rate * peak_kw + off_peak_rate * max(Decimal(0), off_peak_kw - peak_kw)


DISTRIBUTION = RegulatedCharge(
    "distribution",
    "Distribución",
    INVOICES.distribution,
    lambda _: "Práctica de facturación, sin factor de pérdidas",
    _formula,
)
