"""The main toll: a national rate per kW of the demand at the system's monthly peak."""

from collections.abc import Iterator
from decimal import Decimal

from catalogs.periods import first_day
from catalogs.resolutions import BarPriceResolution, in_force
from sicli.charges.figures import Figure, Missing
from sicli.charges.formulas.calculation import Amount, Calculation, RegulatedCharge, product
from sicli.charges.metering.demands import Demands
from sicli.charges.rates.invoice_rates import InvoiceRates
from sicli.charges.results import Charge
from validators.model.layouts import INVOICES


def _formula(work: Calculation, rates: InvoiceRates, demands: Demands) -> Charge:
    toll = work.take_main(rates.applied(INVOICES.main_toll_rate))
    losses = [work.take(rates.applied(INVOICES.fpmdp)), work.take(rates.applied(INVOICES.ppmt))]
    work.doubts += demands.curve_check.doubts
    if not work.take_meter(demands):
        return work.not_computable()

    def on_own_peak() -> Iterator[Amount]:
        peak = demands.maximum(INVOICES.peak_mw)
        yield product("Con la máxima demanda propia en punta", [toll, peak.value, *losses], [peak])
        yield product("Con la máxima demanda propia en punta, sin pérdidas", [toll, peak.value], [peak])

    def on_demand(kw: Decimal) -> Amount:
        return product("Esperado (S/) = peaje × kW × FPMdP × PPMT", [toll, kw, *losses])

    coincident, field = demands.coincident(), MAIN_TOLL.billed_in
    whole_meter = demands.coincident_of_sharer()
    if isinstance(whole_meter, Figure) and demands.sharing.split_for(
        on_demand(whole_meter.value).value, field
    ):
        coincident = whole_meter
    if isinstance(coincident, Missing):
        largest = max(
            map(demands.maximum, (INVOICES.peak_mw, INVOICES.off_peak_mw)), key=lambda demand: demand.value
        )
        name = "Tope de lo esperado, con la mayor de sus máximas demandas (S/)"
        work.split = demands.sharing.by_days
        return work.judge_by_ceiling(
            coincident, product(name, [toll, largest.value, *losses], [largest]), on_own_peak()
        )

    def practices() -> Iterator[Amount]:
        yield product("Con la demanda coincidente, sin pérdidas", [toll, kw])
        yield from on_own_peak()

    kw = work.take(coincident)
    expected = on_demand(kw)
    work.split = demands.sharing.split_for(expected.value, field)
    return work.judge(expected, practices())


def _source(period: str) -> str:
    regulation = "D.S. 009-93-EM, Arts. 111 y 137"
    resolution = in_force(BarPriceResolution, first_day(period))
    if resolution and "028-2013" in resolution.name:
        return f"Res. 028-2013-OS/CD, Art. 1, numeral 1.2, fórmula 6; {regulation}"
    return regulation


MAIN_TOLL = RegulatedCharge("main_toll", "Peaje principal", INVOICES.main_toll, _source, _formula)
