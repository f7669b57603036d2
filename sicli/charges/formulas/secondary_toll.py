"""The secondary toll: a rate per kWh, by demand area and voltage level."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from math import prod

from sicli.charges.figures import Figure
from sicli.charges.formulas.calculation import Amount, Bill, Calculation, RegulatedCharge, matches, product
from sicli.charges.rates.book import RES_056_FROM
from sicli.charges.results import Charge, Verdict
from sicli.common.trace import Step
from validators.model.layouts import INVOICES

_REFUND_SOURCE = "Res. 056-2020-OS/CD, numeral 5.1.b.v; Ley de Concesiones Eléctricas, Art. 79"
_SLIPS = {Decimal(100): "100 veces lo esperado", Decimal("0.01"): "la centésima parte de lo esperado"}


def _formula(work: Calculation, bill: Bill) -> Charge:
    rates = bill.rates
    toll, pemt = (
        work.take_main(rates.applied(INVOICES.secondary_toll_rate)),
        work.take(rates.applied(INVOICES.pemt)),
    )
    kwh = work.take_energy(bill.demands, "kWh")
    work.doubts += rates.level_doubts

    def practices() -> Iterator[Amount]:
        yield product("Sin PEMT", [toll, kwh])
        fpmde = rates.applied(INVOICES.fpmde)
        if rates.invoice.row[INVOICES.billing_point] == "BRG" and isinstance(fpmde, Figure):
            yield product(
                "Con la energía reflejada a la BRG (FPMdE)", [toll, kwh, pemt, fpmde.value], [fpmde]
            )

    charge = work.judge(
        product("Esperado (S/) = peaje × kWh × PEMT", [toll, kwh, pemt]),
        practices(),
        bill.explanations((INVOICES.secondary_toll_rate, INVOICES.pemt), lambda *rates: kwh * prod(rates)),
    )
    if not charge.billed or charge.verdict not in (Verdict.OVER, Verdict.UNDER):
        return charge
    remarks = [
        Step("Lo facturado es", words, "Confusión entre soles y céntimos por kWh")
        for factor, words in _SLIPS.items()
        if any(matches(charge.billed, toll * kwh * loss * factor) for loss in (pemt, Decimal(1)))
    ]
    if charge.verdict is Verdict.OVER and rates.invoice.period >= RES_056_FROM:
        remarks.append(Step("Lo cobrado de más al usuario libre", "se devuelve actualizado", _REFUND_SOURCE))
    return replace(charge, trace=(*charge.trace, *remarks))


def _source(period: str) -> str:
    return "Res. 056-2020-OS/CD, numeral 5.6.c" if period >= RES_056_FROM else "Práctica de facturación"


SECONDARY_TOLL = RegulatedCharge(
    "secondary_toll", "Peaje secundario", INVOICES.secondary_toll, _source, _formula
)
