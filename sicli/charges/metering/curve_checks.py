"""Whether an invoice's energy and demand agree with its own curve."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from catalogs.periods import in_words
from sicli.charges.doubts import Doubt, DoubtId, Doubts
from sicli.charges.month import Key, MonthOnFile
from sicli.charges.served import MOST_MISSING_DAYS
from validators.model.curves import PER_DAY, CurveSummary, kw, kwh
from validators.model.layouts import INVOICES
from validators.model.records import Invoice
from validators.report.policy import Policy
from validators.rules.reconciliation import DEMAND_MISMATCH, ENERGY_MISMATCH, Discrepancy, discrepancies

_FEW_GAPS = MOST_MISSING_DAYS * PER_DAY
_FILLED_MARGIN = Decimal("1.05")
_RATIO_MARGIN = Decimal("0.1")  # wide, since the curve may also have gaps
_UNIT_SLIPS = {
    Decimal(4): "La curva da 4 veces lo facturado: parece estar en kW y no en kWh.",
    Decimal("0.25"): "Lo facturado es 4 veces lo que da la curva: parece una confusión entre kW y kWh.",
    Decimal(1000): "La curva da 1,000 veces lo facturado: parece estar en Wh y no en kWh.",
    Decimal(
        "0.001"
    ): "Lo facturado es 1,000 veces lo que da la curva: parece una confusión entre kilo y mega.",
}


@dataclass(frozen=True, slots=True)
class CurveCheck:
    """The doubts on an invoice's `energy` and `demand`, and those on its `curve`."""

    energy: Doubts = ()
    demand: Doubts = ()
    curve: Doubts = ()


_AGREES = CurveCheck()


class CurveChecks:
    def __init__(self, month: MonthOnFile, policy: Policy) -> None:
        self._month, self._policy = month, policy
        self.of = cache(self._check)

    def _check(self, key: Key, period: str) -> CurveCheck:
        invoice, curve = self._month.invoice(key, period), self._month.curve(key, period)
        if not (invoice and curve) or not (found := discrepancies(invoice, curve, self._policy)):
            return _AGREES
        month, highest = in_words(period), max(curve.every_day.peak_max, curve.every_day.off_peak_max)
        billed_kw = max(invoice.required(INVOICES.peak_mw), invoice.required(INVOICES.off_peak_mw)) * 1000
        energy = (_doubt(f"La energía de {month}", curve.kwh, invoice.mwh * 1000),)
        demand = (_doubt(f"La demanda de {month}", kw(highest), billed_kw),)
        if is_only_unconfirmed := _may_lie_in_gaps(found, invoice, curve, highest):
            cause = f"A la curva de {month} le faltan lecturas, y no confirma la"
            energy = (Doubt(DoubtId.CURVE_MISMATCH, f"{cause} energía facturada."),)
            demand = (Doubt(DoubtId.CURVE_MISMATCH, f"{cause} demanda facturada."),)
        broken = {each.rule for each in found}
        on_energy: Doubts = energy if ENERGY_MISMATCH.id in broken else ()
        on_demand: Doubts = demand if DEMAND_MISMATCH.id in broken else ()
        return CurveCheck(on_energy, on_demand, () if is_only_unconfirmed else on_energy + on_demand)


def _may_lie_in_gaps(
    found: Iterable[Discrepancy], invoice: Invoice, curve: CurveSummary, highest: int
) -> bool:
    """Whether the invoice only exceeds a curve with a few gaps, and so its readings are not in doubt."""
    filled = curve.kwh + curve.missing * kwh(highest)
    return (
        0 < curve.missing <= _FEW_GAPS
        and invoice.mwh * 1000 <= filled * _FILLED_MARGIN
        and all(Decimal(each.value) > Decimal(each.expected) for each in found)
    )


def _doubt(what: str, metered: Decimal, billed: Decimal) -> Doubt:
    slips = [
        text
        for ratio, text in _UNIT_SLIPS.items()
        if abs(metered - billed * ratio) < billed * ratio * _RATIO_MARGIN
    ]
    return Doubt(
        DoubtId.CURVE_MISMATCH, " ".join([f"{what} no es la misma en la factura y en la curva.", *slips])
    )
