"""The energy and the demands that an invoice's charges are worked out from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from heapq import nlargest
from typing import Literal

from catalogs import formats
from catalogs.periods import in_words, last_day
from sicli.charges.doubts import Doubt, DoubtId, Place
from sicli.charges.figures import Figure, Input, Missing, missing
from sicli.charges.metering.curve_checks import CurveChecks
from sicli.charges.metering.sharing import SharedMeters
from sicli.charges.month import (
    HISTORY_MONTHS,
    FiledInvoice,
    Key,
    Meter,
    history_periods,
    key_of,
    system_peak,
)
from sicli.charges.rates.book import CONSENSUS_SOURCE
from sicli.charges.served import Served
from sicli.common.exact import plain, trimmed
from sicli.common.trace import Basis, Step
from validators.model.curves import INTERVAL, PEAK_HOURS, kw
from validators.model.layouts import INVOICES, Field
from validators.model.records import Contract, Invoice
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

    def __init__(self, served: Served, policy: Policy, viewer: str | None) -> None:
        month, catalogs = served.month, served.timeline.catalogs
        self.served, self.checks = served, CurveChecks(month, policy)
        self.shared = SharedMeters(served, self.checks, viewer)
        self.peak = system_peak(catalogs, month.period)
        self.peak_is_adopted = not catalogs.system_peaks.latest(month.period)
        self.past: defaultdict[Meter, list[Invoice]] = defaultdict(list)
        window = history_periods(month.period)
        for invoice in month.other_invoices:
            if invoice.period in window and (not viewer or self.continues(viewer, invoice.supplier)):
                self.past[invoice.supply, invoice.point].append(invoice)

    def continues(self, supplier: str, earlier: str) -> bool:
        """Whether a supplier is that earlier one, or has inherited its months of demand in a merger."""
        return self.served.timeline.continues(supplier, earlier, last_day(self.served.month.period))


class Demands:
    """The demands of one invoice, in kW. Where suppliers took turns, they are the whole meter's."""

    def __init__(self, filed: FiledInvoice, meters: Meters) -> None:
        self.filed, self._invoice, self._key = filed, filed.invoice, key_of(filed.invoice)
        self._meters, self._served = meters, meters.served
        self._month, self._period = meters.served.month, filed.invoice.period
        self.sharing = meters.shared.of(filed.invoice)
        self.curve_check = meters.checks.of(self._key, self._period)
        self.contracts = self._served.contracts(self._key)
        self._turns = (self._key, *self.sharing.in_turn)

    @property
    def has_curve(self) -> bool:
        return self._month.curve(self._key) is not None

    @property
    def is_part_month(self) -> bool:
        """Whether this supplier served only some of the days, whoever served the rest."""
        days = self._served.days(self._key, self._period)
        if len(days) < len(self.contracts.cycle) and not self.sharing.in_turn:
            days |= self._served.metered_days(self._key)
        return len(days) < len(self.contracts.cycle)

    @property
    def system_peaks_off_peak(self) -> bool:
        """Whether the system's peak fell outside the peak hours, as it may in a summer's noon."""
        return bool(self._meters.peak and (self._meters.peak - INTERVAL).hour not in PEAK_HOURS)

    def lack_of_days(self) -> Missing | None:
        """What keeps the charges per kW from being known, where some days had no supplier."""
        if not self.is_part_month:
            return None
        served, whole = self._served, len(self.contracts.cycle)
        days = {
            day for key in self._turns for day in served.days(key, self._period) | served.metered_days(key)
        }
        if len(days) < whole:
            return missing(f"un mes completo de suministro: solo constan {len(days)} de los {whole} días")
        return None

    def doubts_if_underbilled(self) -> Iterator[Doubt]:
        """The reasons why a supplier may have prorated a month that counts as whole."""
        served, key = self._served, self._key
        if days := len(served.unmetered_ends(key, self._period) & served.days(key, self._period)):
            cause = (
                f"La curva no cubre el mes por sus extremos (días: {days}): el cobro puede estar prorrateado."
            )
            yield Doubt(DoubtId.CURVE_MISMATCH, cause)
        if not self.sharing.in_turn and (days := len(served.metered_days(key))):
            cause = (
                f"La curva tiene consumo fuera del contrato (días: {days}): el cobro puede estar prorrateado."
            )
            yield Doubt(DoubtId.PART_MONTH, cause)

    def minimum_was_filed(self, contract: Contract) -> bool:
        """Whether the contract gave its minimum power no later than the invoice, and so not as an excuse."""
        return self._month.minimum_filed.get(contract, 0) <= self.filed.order

    def energy(self, unit: Literal["kWh", "MWh"]) -> Figure:
        """The invoice's own energy, even where the meter is shared."""
        peak, off_peak = (
            plain(self._invoice.required(field)) for field in (INVOICES.peak_mwh, INVOICES.off_peak_mwh)
        )
        value, arithmetic = self._invoice.mwh, f"{peak} + {off_peak}"
        if unit == "kWh":
            value, arithmetic = value * 1000, f"({arithmetic}) × 1000"
        step = Step(f"Energía ({unit}) = {arithmetic}", trimmed(value), "Tabla 5, campos 11 y 12")
        return Figure(trimmed(value), (step,), self.curve_check.energy + self.sharing.doubts)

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
        is_in_cycle = day in self.contracts.cycle
        serving = [key for key in keys if not is_in_cycle or day in self._served.days(key, self._period)]
        key = max((key for key in serving or keys if key in readings), key=readings.__getitem__, default=None)
        period = self._served.period_of_peak(key or self._key, meters.peak)
        if key is None:
            has_curve = all(self._month.curve(key, period) for key in serving)
            curve = "la curva de carga" if period == self._period else f"la curva de {in_words(period)}"
            return missing(f"{f'la lectura del {when}' if has_curve else curve} en la Tabla 4", Place.FILINGS)
        value, whose = trimmed(kw(readings[key])), "" if key == self._key else f" de {key.supplier}"
        whose += f" de {in_words(period)}" if period != self._period else ""
        step = Step(
            f"Demanda en la máxima del SEIN, {when} (kW)", value, f"Tabla 4{whose}: kWh del intervalo × 4"
        )
        doubts = meters.checks.of(key, period).curve
        if not meters.peak_is_adopted:
            return Figure(value, (step,), doubts)
        adopted = Step("Intervalo de máxima demanda del SEIN", when, CONSENSUS_SOURCE, Basis.CONSENSUS)
        return Figure(value, (adopted, step), (*doubts, _ADOPTED_PEAK))

    def maximum(self, field: Field) -> Figure:
        """This month's declared maximum, at peak or off it."""
        return self._declared(self._largest(self._this_month(), field), field)

    def metered_maximum(self, field: Field) -> Figure:
        """This month's declared maximum, unless it is above the curve's own, which then stands for it."""
        invoice = self._largest(self._this_month(), field)
        declared, curve = self._declared(invoice, field), self._month.curve(key_of(invoice))
        if curve is None or not declared.doubts:
            return declared
        units = curve.every_day.peak_max if field is INVOICES.peak_mw else curve.working_days.off_peak_max
        if (metered := trimmed(kw(units))) >= declared.value:
            return declared
        step = Step(
            f"Máxima demanda {_BLOCKS[field]} de la curva (kW)", metered, "Tabla 4: kWh del intervalo × 4"
        )
        return Figure(metered, (*declared.trace, step), declared.doubts)

    def six_month(self, field: Field, symbol: str, cap: Decimal | None = None) -> Figure:
        """The mean of the two highest monthly maxima, each cut to `cap` if there is one."""
        months, was_shared = self._history()
        monthly = [self._largest(invoices, field) for invoices in months]
        highest = nlargest(2, monthly, key=lambda invoice: (invoice.required(field), invoice.period))
        figures = [self._declared(invoice, field) for invoice in highest]
        values = [figure.value if cap is None else min(figure.value, cap) for figure in figures]
        mean = trimmed(sum(values, Decimal(0)) / len(values))
        how = "promedio de las dos mayores" if len(figures) > 1 else "la del único mes"
        how += "" if cap is None else f", hasta {plain(cap)} kW cada una"
        source = f"Meses con Tabla 5 entre los últimos {HISTORY_MONTHS}: {len(months)}"
        steps = (
            *(step for figure in figures for step in figure.trace),
            Step(f"{symbol} (kW) = {how}", mean, source),
        )

        # A month whose demand is wrong may be among the highest, or be left out of them, for that reason.
        doubts = [d for each in monthly for d in self._meters.checks.of(key_of(each), each.period).demand]
        if len(months) < HISTORY_MONTHS:
            cause = f"Solo hay demandas de {len(months)} de los últimos {HISTORY_MONTHS} meses."
            doubts.append(Doubt(DoubtId.SHORT_HISTORY, cause))
        if not all(self._meters.continues(self._key.supplier, invoice.supplier) for invoice in highest):
            doubts.append(_FORMER_SUPPLIER)
        return Figure(mean, steps, (*doubts, *[_SHARED_HISTORY] * was_shared))

    def _this_month(self) -> list[Invoice]:
        return [invoice for key in self._turns if (invoice := self._month.invoice(key))]

    def _history(self) -> tuple[list[Sequence[Invoice]], bool]:
        """The invoices that give each month's demand, and whether suppliers ever served the meter at once."""
        meters, by_period = self._meters, defaultdict(list)
        for invoice in meters.past[self._key.meter]:
            key = key_of(invoice)
            if meters.continues(self._key.supplier, key.supplier) or meters.shared.same_customer(
                self._key, key, invoice.period
            ):
                by_period[invoice.period].append(invoice)
        months: list[Sequence[Invoice]] = [self._this_month()]
        was_shared = bool(self.sharing.alongside)
        for period, (first, *others) in by_period.items():
            at_once = any(
                not meters.served.took_turns(key_of(first), key_of(each), period) for each in others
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
        doubts = self._meters.checks.of(key_of(invoice), invoice.period).demand
        return Figure(value, (Step(name, value, f"Tabla 5{whose}, campo {field.number} × 1000"),), doubts)
