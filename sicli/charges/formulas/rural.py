"""The contribution to rural electrification: 2/1000 of the UIT for each MWh."""

from collections.abc import Iterator
from decimal import Decimal

from sicli.charges.figures import Figure
from sicli.charges.formulas.calculation import Amount, Calculation, RegulatedCharge, product
from sicli.charges.metering.demands import Demands
from sicli.charges.rates.invoice_rates import InvoiceRates
from sicli.charges.results import Charge
from validators.model.layouts import INVOICES

_UIT_PER_MWH = Decimal("0.002")


def _formula(work: Calculation, rates: InvoiceRates, demands: Demands) -> Charge:
    factors = [_UIT_PER_MWH, work.take_main(rates.book.uit()), work.take(demands.energy("MWh"))]

    def practices() -> Iterator[Amount]:
        fpmde, pemt = rates.applied(INVOICES.fpmde), rates.applied(INVOICES.pemt)
        if isinstance(fpmde, Figure) and isinstance(pemt, Figure):
            yield product("Con pérdidas (FPMdE y PEMT)", [*factors, fpmde.value, pemt.value], [fpmde, pemt])

    return work.judge(product("Esperado (S/) = 2/1000 × UIT × MWh", factors), practices())


RURAL = RegulatedCharge(
    "rural", "Electrificación rural", INVOICES.rural, lambda _: "Ley 28749, Art. 7", _formula
)
