"""The energy and the demands that an invoice's charges are worked out from."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from heapq import nlargest
from typing import Literal

from catalogs import formats
from catalogs.periods import days_in, in_words
from catalogs.snapshot import Catalogs
from sicli.charges.doubts import Doubt, DoubtId, Doubts, Lack, Place
from sicli.charges.figures import Figure, Input, missing
from sicli.charges.metering.curve_checks import CurveChecks
from sicli.charges.metering.service_days import ServiceDays
from sicli.charges.metering.sharing import SharedMeters
from sicli.charges.month import HISTORY_MONTHS, Key, Meter, MonthOnFile, history_periods, key_of, system_peak
from sicli.charges.rates.book import CONSENSUS_SOURCE
from sicli.common.exact import plain, trimmed
from sicli.common.trace import Basis, Step
from validators.model.curves import INTERVAL, kw
from validators.model.layouts import INVOICES, Field
from validators.model.records import Invoice
from validators.report.policy import Policy

_BLOCKS = {INVOICES.peak_mw: "en punta", INVOICES.off_peak_mw: "fuera de punta"}
_ADOPTED_PEAK = Doubt(
    DoubtId.CONSENSUS_RATE, "Intervalo de máxima demanda del SEIN: se usa el que factura la mayoría."
)
_SHARED_HISTORY = Doubt(
    DoubtId.SHARED_METER, "El medidor fue compartido en los últimos seis meses, y su demanda se supone."
)
_FORMER_SUPPLIER = Doubt(
    DoubtId.SHORT_HISTORY, "La demanda viene de meses de otro suministrador, que la empresa puede no conocer."
)


class Meters:
    """A month's meters as one viewer knows them: a supplier by its own filings, an analyst by everyone's."""

    def __init__(self, month: MonthOnFile, catalogs: Catalogs, policy: Policy, viewer: str | None) -> None:
        self.month = month
        self.service = ServiceDays(month, catalogs)
        self.checks = CurveChecks(month, policy)
        self.shared = SharedMeters(month, self.service, self.checks, viewer)
        self.peak = system_peak(catalogs, month.period)
        self.peak_is_adopted = not catalogs.system_peaks.latest(month.period)
        self.past: defaultdict[Meter, list[Invoice]] = defaultdict(list)
        window = history_periods(month.period)
        for invoice in month.past_invoices:
            if invoice.period in window and viewer in (None, invoice.supplier):
                self.past[invoice.supply, invoice.point].append(invoice)


class Demands:
    """The demands of one invoice, in kW. Where suppliers took turns, they are the whole meter's."""

    def __init__(self, invoice: Invoice, meters: Meters) -> None:
        self._invoice, self._key, self._meters = invoice, key_of(invoice), meters
        self._month, self._period = meters.month, invoice.period
        self.sharing = meters.shared.of(invoice)
        self.curve_check = meters.checks.of(self._key, self._period)
        self._turns = (self._key, *self.sharing.in_turn)

    def obstacles(self) -> list[Lack]:
        """What is missing for any charge per kW."""
        if self.sharing.is_hidden:
            return [Lack("la facturación conjunta: otro suministrador declara el mismo medidor en el mes")]
        served = len(
            frozenset().union(*(self._meters.service.days(key, self._period) for key in self._turns))
        )
        if served < (whole := days_in(self._period)):
            return [Lack(f"un mes completo de suministro: solo constan {served} de los {whole} días")]
        return []

    def doubts_if_underbilled(self) -> Doubts:
        if not (days := self._meters.service.unmetered_days(self._key)):
            return ()
        cause = f"La curva no cubre el mes por sus extremos (días: {days}): el cobro puede estar prorrateado."
        return (Doubt(DoubtId.CURVE_MISMATCH, cause),)

    @property
    def is_part_month(self) -> bool:
        return len(self._meters.service.days(self._key, self._period)) < days_in(self._period)

    def energy(self, unit: Literal["kWh", "MWh"]) -> Figure:
        """The invoice's own energy, even where the meter is shared."""
        peak, off_peak = (
            plain(self._invoice.required(field)) for field in (INVOICES.peak_mwh, INVOICES.off_peak_mwh)
        )
        value, arithmetic = self._invoice.mwh, f"{peak} + {off_peak}"
        if unit == "kWh":
            value, arithmetic = value * 1000, f"({arithmetic}) × 1000"
        step = Step(f"Energía ({unit}) = {arithmetic}", trimmed(value), "Tabla 5, campos 11 y 12")
        return Figure(trimmed(value), (step,), self.curve_check.on_energy + self.sharing.doubts)

    def coincident(self) -> Input:
        """The demand in the interval of the SEIN's peak."""
        return self._at_peak(self._turns)

    def coincident_of_sharer(self) -> Input | None:
        """For an invoice with no curve, where another supplier's may be the whole meter's."""
        has_none = self.sharing.by_power and not self._month.curve(self._key)
        return self._at_peak(list(self.sharing.bills)) if has_none else None

    def _at_peak(self, keys: Sequence[Key]) -> Input:
        meters, readings = self._meters, self._month.peak_readings
        if meters.peak is None:
            return missing(
                f"el intervalo de máxima demanda del SEIN de {in_words(self._period)}", Place.RATES
            )
        when, day = formats.stamp(meters.peak), (meters.peak - INTERVAL).date()
        serving = [key for key in keys if day in meters.service.days(key, self._period)]
        key = max((key for key in serving if key in readings), key=readings.__getitem__, default=None)
        if key is None:
            has_curve = all(map(self._month.curve, serving))
            what = f"la lectura del {when}" if has_curve else "la curva de carga"
            return missing(f"{what} en la Tabla 4", Place.FILINGS)
        value, whose = trimmed(kw(readings[key])), "" if key == self._key else f" de {key.supplier}"
        step = Step(
            f"Demanda en la máxima del SEIN, {when} (kW)", value, f"Tabla 4{whose}: kWh del intervalo × 4"
        )
        doubts = meters.checks.of(key, self._period).doubts
        if not meters.peak_is_adopted:
            return Figure(value, (step,), doubts)
        adopted = Step("Intervalo de máxima demanda del SEIN", when, CONSENSUS_SOURCE, Basis.CONSENSUS)
        return Figure(value, (adopted, step), (*doubts, _ADOPTED_PEAK))

    def maximum(self, field: Field) -> Figure:
        """This month's declared maximum, at peak or off it."""
        return self._declared(self._largest(self._this_month(), field), field)

    def six_month(self, field: Field, symbol: str) -> Figure:
        """The mean of the two highest monthly maxima."""
        months, was_shared = self._history()
        monthly = [self._largest(invoices, field) for invoices in months]
        highest = nlargest(2, monthly, key=lambda invoice: (invoice.required(field), invoice.period))
        figures = [self._declared(invoice, field) for invoice in highest]
        mean = trimmed(sum((figure.value for figure in figures), Decimal(0)) / len(figures))
        how = "promedio de las dos mayores" if len(figures) > 1 else "la del único mes"
        source = f"Meses con Tabla 5 entre los últimos {HISTORY_MONTHS}: {len(months)}"
        steps = (
            *(step for figure in figures for step in figure.trace),
            Step(f"{symbol} (kW) = {how}", mean, source),
        )

        # A month whose demand is wrong may be among the highest, or be left out of them, for that reason.
        doubts = [d for each in monthly for d in self._meters.checks.of(key_of(each), each.period).on_demand]
        if len(months) < HISTORY_MONTHS:
            cause = f"Solo hay demandas de {len(months)} de los últimos {HISTORY_MONTHS} meses."
            doubts.append(Doubt(DoubtId.SHORT_HISTORY, cause))
        if any(invoice.supplier != self._key.supplier for invoice in highest):
            doubts.append(_FORMER_SUPPLIER)
        return Figure(mean, steps, (*doubts, *[_SHARED_HISTORY] * was_shared))

    def _this_month(self) -> list[Invoice]:
        return [invoice for key in self._turns if (invoice := self._month.invoice(key))]

    def _history(self) -> tuple[list[Sequence[Invoice]], bool]:
        """The invoices that give each month's demand, and whether suppliers ever served the meter at once."""
        meters, by_period = self._meters, defaultdict(list)
        for invoice in meters.past[self._key.meter]:
            key = key_of(invoice)
            if key == self._key or meters.shared.same_customer(self._key, key, invoice.period):
                by_period[invoice.period].append(invoice)
        months: list[Sequence[Invoice]] = [self._this_month()]
        was_shared = bool(self.sharing.alongside)
        for period, (first, *others) in by_period.items():
            at_once = any(
                not meters.service.took_turns(key_of(first), key_of(each), period) for each in others
            )
            own = self._month.invoice(self._key, period)
            months.append([own] if own and at_once else [first, *others])
            was_shared |= at_once
        return months, was_shared

    def _largest(self, invoices: Sequence[Invoice], field: Field) -> Invoice:
        return max(
            invoices, key=lambda invoice: (invoice.required(field), invoice.supplier == self._key.supplier)
        )

    def _declared(self, invoice: Invoice, field: Field) -> Figure:
        value = trimmed(invoice.required(field) * 1000)
        whose = "" if invoice.supplier == self._key.supplier else f" de {invoice.supplier}"
        name = f"Máxima demanda {_BLOCKS[field]} de {in_words(invoice.period)} (kW)"
        doubts = self._meters.checks.of(key_of(invoice), invoice.period).on_demand
        return Figure(value, (Step(name, value, f"Tabla 5{whose}, campo {field.number} × 1000"),), doubts)
