"""The main toll: a national rate per kW of the demand at the system's monthly peak."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import prod

from catalogs.periods import first_day
from catalogs.resolutions import BarPriceResolution, in_force
from sicli.charges.figures import Figure, Missing
from sicli.charges.formulas.calculation import Amount, Bill, Calculation, RegulatedCharge, product
from sicli.charges.metering import contracted
from sicli.charges.metering.demands import Demands
from sicli.charges.results import Charge
from validators.model.layouts import INVOICES

_RATES = (INVOICES.main_toll_rate, INVOICES.fpmdp, INVOICES.ppmt)


def _formula(work: Calculation, bill: Bill) -> Charge:
    rates, demands = bill.rates, bill.demands
    toll = work.take_main(rates.applied(INVOICES.main_toll_rate))
    losses = [work.take(rates.applied(INVOICES.fpmdp)), work.take(rates.applied(INVOICES.ppmt))]
    work.doubts += demands.curve_check.curve + rates.level_doubts
    if not work.take_meter(demands):
        return work.not_computable()

    def on_demand(kw: Decimal) -> Amount:
        return product("Esperado (S/) = peaje × kW × FPMdP × PPMT", [toll, kw, *losses])

    coincident, field = demands.coincident(), MAIN_TOLL.billed_in
    whole_meter = demands.coincident_of_sharer()
    if isinstance(whole_meter, Figure) and demands.sharing.split_for(
        on_demand(whole_meter.value).value, field
    ):
        coincident = whole_meter
    if isinstance(coincident, Missing):
        maxima = map(demands.metered_maximum, (INVOICES.peak_mw, INVOICES.off_peak_mw))
        largest = max(maxima, key=lambda demand: demand.value)
        name = "Tope de lo esperado, con la mayor de sus máximas demandas (S/)"
        ceiling = product(name, [toll, largest.value, *losses], [largest])
        work.split = demands.sharing.by_days
        return work.judge_by_ceiling(coincident, ceiling, _practices(demands, toll, losses, None))

    kw = work.take(coincident)
    expected = on_demand(kw)
    work.split = demands.sharing.split_for(expected.value, field)
    practices = _practices(demands, toll, losses, kw)
    return work.judge(expected, practices, bill.explanations(_RATES, lambda *rates: kw * prod(rates)))


def _practices(
    demands: Demands, toll: Decimal, losses: Sequence[Decimal], kw: Decimal | None
) -> Iterator[Amount]:
    """`kw` is the coincident demand. If unknown, it may have been any up to the curve's maximum."""

    def on(name: str, demand: Figure) -> Amount:
        return product(name, [toll, demand.value, *losses], [demand])

    if kw is not None:
        yield product("Con la demanda coincidente, sin pérdidas", [toll, kw])
    peak = demands.metered_maximum(INVOICES.peak_mw)
    yield on("Con la máxima demanda propia en punta", peak)
    yield product("Con la máxima demanda propia en punta, sin pérdidas", [toll, peak.value], [peak])
    for peak_cap, off_peak_cap in contracted.caps(demands):
        if peak_cap.value < max(kw or 0, peak.value):
            yield on(contracted.CAPPED, peak_cap)
        if kw and off_peak_cap.value < kw and demands.system_peaks_off_peak:
            yield on(contracted.CAPPED, off_peak_cap)
    for minimum in contracted.minimums(demands):
        if minimum.value > (kw or 0):
            yield on(contracted.AT_MINIMUM, minimum)


def _source(period: str) -> str:
    regulation = "D.S. 009-93-EM, Arts. 111 y 137"
    resolution = in_force(BarPriceResolution, first_day(period))
    if resolution and "028-2013" in resolution.name:
        return f"Res. 028-2013-OS/CD, Art. 1, numeral 1.2, fórmula 6; {regulation}"
    return regulation


MAIN_TOLL = RegulatedCharge("main_toll", "Peaje principal", INVOICES.main_toll, _source, _formula)
