"""Whether an invoice's energy and demand agree with its own curve."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

from catalogs.periods import days_of, in_words
from sicli.charges.doubts import Doubt, DoubtId, Doubts
from sicli.charges.month import Key, MonthOnFile
from validators.model.curves import INTERVAL, CurveSummary, kw, kwh
from validators.model.layouts import INVOICES
from validators.model.records import Invoice
from validators.report.policy import Policy
from validators.rules.reconciliation import DEMAND_MISMATCH, ENERGY_MISMATCH, discrepancies

MOST_MISSING_DAYS = 3

_SHORT_CURVE_MARGIN = Decimal("1.05")
_GAP_MARGIN = Decimal(2)  # a gap is believed to hold up to twice the mean reading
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
    """What an invoice's curve contradicts, and what its gaps leave unconfirmed."""

    energy: Doubts = ()
    demand: Doubts = ()
    unconfirmed_energy: Doubts = ()
    unconfirmed_demand: Doubts = ()

    @property
    def doubts(self) -> Doubts:
        """On the curve itself."""
        return self.energy + self.demand

    @property
    def on_energy(self) -> Doubts:
        return self.energy or self.unconfirmed_energy

    @property
    def on_demand(self) -> Doubts:
        return self.demand or self.unconfirmed_demand


class CurveChecks:
    def __init__(self, month: MonthOnFile, policy: Policy) -> None:
        self._month, self._policy = month, policy
        self.of = cache(self._check)

    def _check(self, key: Key, period: str) -> CurveCheck:
        invoice, curve = self._month.invoice(key, period), self._month.curve(key, period)
        if not (invoice and curve):
            return CurveCheck()
        broken = {found.rule for found in discrepancies(invoice, curve, self._policy)}
        energy_differs = ENERGY_MISMATCH.id in broken or _gaps_cannot_explain(invoice, curve)
        if not (energy_differs or broken):
            return self._with_gaps(invoice, curve) if curve.missing else CurveCheck()
        blocks, month = curve.every_day, in_words(period)
        energy = _doubt(f"La energía de {month}", _metered_kwh(curve), billed_kwh(invoice))
        demand = _doubt(
            f"La demanda de {month}", kw(max(blocks.peak_max, blocks.off_peak_max)), _billed_kw(invoice)
        )
        return CurveCheck((energy,) * energy_differs, (demand,) * (DEMAND_MISMATCH.id in broken))

    def _with_gaps(self, invoice: Invoice, curve: CurveSummary) -> CurveCheck:
        """The rules excuse any excess once a reading is missing, which would hide an overstatement."""
        gapless = replace(curve, missing=0)
        exceeded = {found.rule for found in discrepancies(invoice, gapless, self._policy)}
        likely_kwh = _metered_kwh(curve) * (1 + _GAP_MARGIN * curve.missing / curve.rows)
        energy_exceeds = billed_kwh(invoice) > likely_kwh * (
            1 + ENERGY_MISMATCH.tolerance_under(self._policy)
        )
        cause = f"A la curva de {in_words(curve.period)} le faltan lecturas, y no confirma la"
        return CurveCheck(
            unconfirmed_energy=(Doubt(DoubtId.CURVE_MISMATCH, f"{cause} energía facturada."),)
            * energy_exceeds,
            unconfirmed_demand=(Doubt(DoubtId.CURVE_MISMATCH, f"{cause} demanda facturada."),)
            * (DEMAND_MISMATCH.id in exceeded),
        )


def billed_kwh(invoice: Invoice) -> Decimal:
    return invoice.mwh * 1000


def bills_more_than(invoice: Invoice, curve: CurveSummary) -> bool:
    """Whether the invoice is for more days than a short curve has."""
    return billed_kwh(invoice) > _metered_kwh(curve) * _SHORT_CURVE_MARGIN


def unmetered_ends(curve: CurveSummary) -> frozenset[date]:
    """Whole days before its first reading and after its last. A billing cycle a month long has none."""
    days, start = days_of(curve.period), curve.first - INTERVAL
    if curve.last - start > timedelta(days=len(days) - 1):
        return frozenset()
    return frozenset(day for day in days if not start.date() <= day <= (curve.last - INTERVAL).date())


def _gaps_cannot_explain(invoice: Invoice, curve: CurveSummary) -> bool:
    """The rule lets a curve with gaps fall short of the invoice. One in the wrong unit falls too far."""
    if not bills_more_than(invoice, curve):
        return False
    largest_reading = kwh(max(curve.every_day.peak_max, curve.every_day.off_peak_max))
    filled = _metered_kwh(curve) + curve.missing * largest_reading
    is_short = len(unmetered_ends(curve)) > MOST_MISSING_DAYS
    return bool(curve.missing) and (is_short or billed_kwh(invoice) > filled * _SHORT_CURVE_MARGIN)


def _metered_kwh(curve: CurveSummary) -> Decimal:
    return kwh(curve.every_day.peak_energy + curve.every_day.off_peak_energy)


def _billed_kw(invoice: Invoice) -> Decimal:
    return max(invoice.required(INVOICES.peak_mw), invoice.required(INVOICES.off_peak_mw)) * 1000


def _doubt(what: str, metered: Decimal, billed: Decimal) -> Doubt:
    slips = [
        text
        for ratio, text in _UNIT_SLIPS.items()
        if abs(metered - billed * ratio) < billed * ratio * _RATIO_MARGIN
    ]
    return Doubt(
        DoubtId.CURVE_MISMATCH, " ".join([f"{what} no es la misma en la factura y en la curva.", *slips])
    )
