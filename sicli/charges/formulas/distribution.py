"""The distribution charge (VAD): a distributor's rates on the highest demands of the last six months."""

from collections.abc import Iterator
from decimal import Decimal

from sicli.charges.figures import Figure, published
from sicli.charges.formulas.calculation import Amount, Calculation, RegulatedCharge, product
from sicli.charges.metering.demands import Demands
from sicli.charges.rates.invoice_rates import InvoiceRates
from sicli.charges.results import Charge
from sicli.common.exact import plain, rounded
from validators.model.layouts import INVOICES


def _formula(work: Calculation, rates: InvoiceRates, demands: Demands) -> Charge:
    work.doubts += rates.network_doubts
    if not rates.on_network:
        work.doubts += demands.sharing.doubts
        nothing = work.take_main(published("Cargo de distribución", Decimal(0), rates.off_network_source))
        work.source = rates.off_network_source
        return work.judge(product("Esperado (S/)", [nothing]))

    peak_rate, off_peak_rate = (
        work.take_main(rates.applied(INVOICES.peak_vad)),
        work.take(rates.applied(INVOICES.off_peak_vad)),
    )
    if not work.take_meter(demands):
        return work.not_computable()

    def amount(name: str, peak: Decimal, off_peak: Decimal, *inputs: Figure) -> Amount:
        value = peak_rate * peak + off_peak_rate * max(Decimal(0), off_peak - peak)
        p, f = plain(peak), plain(off_peak)
        arithmetic = f"{plain(peak_rate)} × {p} + {plain(off_peak_rate)} × máx(0; {f} − {p})"
        return Amount(name, arithmetic, rounded(value, 2), inputs)

    def practices() -> Iterator[Amount]:
        peak, off_peak = demands.maximum(INVOICES.peak_mw), demands.maximum(INVOICES.off_peak_mw)
        yield amount("Con las máximas demandas de este mes", peak.value, off_peak.value, peak, off_peak)

    name = "Esperado (S/) = cargo en punta × P + cargo fuera de punta × máx(0; F − P)"
    expected = amount(
        name,
        work.take(demands.six_month(INVOICES.peak_mw, "P")),
        work.take(demands.six_month(INVOICES.off_peak_mw, "F")),
    )
    if demands.sharing.same_maxima:  # otherwise each declares the demand of its own part
        work.split = demands.sharing.split_for(expected.value, DISTRIBUTION.billed_in)
    return work.judge(expected, practices())


DISTRIBUTION = RegulatedCharge(
    "distribution",
    "Distribución",
    INVOICES.distribution,
    lambda _: "Práctica de facturación, sin factor de pérdidas",
    _formula,
)
