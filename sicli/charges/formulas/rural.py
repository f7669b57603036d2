"""The contribution to rural electrification: 2/1000 of the UIT for each MWh."""

from collections.abc import Iterator
from decimal import Decimal

from catalogs.periods import first_day
from sicli.charges.figures import Figure
from sicli.charges.formulas.calculation import Amount, Bill, Calculation, RegulatedCharge, product
from sicli.charges.rates.other_rates import SUPERSEDED, Explanation
from sicli.charges.results import Charge
from validators.model.layouts import INVOICES

_UIT_PER_MWH = Decimal("0.002")


def _formula(work: Calculation, bill: Bill) -> Charge:
    rates = bill.rates
    uit, mwh = work.take_main(rates.book.uit()), work.take_energy(bill.demands, "MWh")
    factors = [_UIT_PER_MWH, uit, mwh]

    def practices() -> Iterator[Amount]:
        fpmde, pemt = rates.applied(INVOICES.fpmde), rates.applied(INVOICES.pemt)
        if isinstance(fpmde, Figure) and isinstance(pemt, Figure):
            yield product("Con pérdidas (FPMdE y PEMT)", [*factors, fpmde.value, pemt.value], [fpmde, pemt])
        # December is invoiced in January.
        if first_day(rates.invoice.period).month == 12 and isinstance(later := rates.book.uit(1), Figure):
            yield product("Con la UIT del año siguiente", [_UIT_PER_MWH, later.value, mwh], [later])

    def explanations() -> Iterator[Explanation]:
        book = bill.other_rates.when_filed(bill.demands.filed)
        if book and isinstance(former := book.uit(), Figure):
            soles = _UIT_PER_MWH * former.value * mwh
            yield Explanation(SUPERSEDED, soles, soles)

    return work.judge(product("Esperado (S/) = 2/1000 × UIT × MWh", factors), practices(), explanations())


RURAL = RegulatedCharge(
    "rural", "Electrificación rural", INVOICES.rural, lambda _: "Ley 28749, Art. 7", _formula
)
