"""Computes each generator's invoice for the month."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import product

from catalogs.periods import days_in, first_day, last_day, shift
from sicli.common.business_days import BusinessDays
from sicli.common.exact import trimmed
from sicli.common.trace import Traced
from sicli.tenders.billing.lines import Tariffs, energy_lines, power_lines, reactive_lines
from sicli.tenders.billing.month import BillingMonth, SupplyContract
from sicli.tenders.billing.result import Billing, Concept, Invoice, Line
from sicli.tenders.billing.shares import shares
from sicli.tenders.billing.tariff import daily_charges, daily_prices, tariff
from sicli.tenders.indexation import History, draft_warnings, history, is_provisional, nodal_factors

_ENERGY = (Concept.PEAK_ENERGY, Concept.OFF_PEAK_ENERGY)


def billing(month: BillingMonth) -> Billing:
    contracts = sorted(month.contracts, key=lambda contract: contract.id)
    bars = sorted(month.bars, key=lambda bar: bar.id)
    energy = sorted(month.energy, key=lambda row: (row.bar, row.from_day))
    demand_mw = _total(bar.demand_mw for bar in bars)
    energy_mwh = _total(row.peak_mwh + row.off_peak_mwh for row in energy)
    histories = {contract.id: history(contract, month.indices, month.period) for contract in contracts}
    tariffs, shared = _tariffs(month, histories), shares(contracts, demand_mw)
    by_contract = dict(zip(histories, shared.value, strict=True))
    lines = [
        *power_lines(by_contract, bars, tariffs.value),
        *energy_lines(by_contract, energy, tariffs.value, days_in(month.period)),
        *reactive_lines(by_contract, bars, days_in(month.period)),
    ]
    lines.sort(key=lambda line: (line.contract, line.bar))
    invoices = [_invoice(c, [line for line in lines if line.contract == c.id]) for c in contracts]
    excess_mw = trimmed(max(demand_mw - _total(invoice.power_mw for invoice in invoices), Decimal(0)))
    excess_mwh = trimmed(energy_mwh - _total(invoice.energy_mwh for invoice in invoices))
    trace = (*(step for past in histories.values() for step in past.trace), *tariffs.trace, *shared.trace)
    return Billing(
        title=month.title,
        period=month.period,
        demand_mw=demand_mw,
        energy_mwh=energy_mwh,
        unallocated_mw=excess_mw,
        unallocated_mwh=excess_mwh,
        total_soles=_total(invoice.total_soles for invoice in invoices),
        due_date=_due_date(month),
        invoices=invoices,
        lines=lines,
        provisional=is_provisional(histories.values(), trace),
        warnings=[
            *(w for h in histories.values() for w in h.warnings),
            *_warnings(month, excess_mw, excess_mwh),
            *draft_warnings(trace),
        ],
        trace=trace,
    )


def _tariffs(month: BillingMonth, histories: dict[str, History]) -> Traced[Tariffs]:
    bars = sorted(month.bars, key=lambda bar: bar.id)
    nodal = {bar.id: nodal_factors(bar, last_day(month.period)) for bar in bars}
    charges = {bar: daily_charges(month, bar) for bar in nodal}
    prices = {contract: daily_prices(past, month.period) for contract, past in histories.items()}
    tariffs = {
        (contract, bar): tariff(contract, bar, prices[contract], nodal[bar].value, charges[bar])
        for contract, bar in product(prices, nodal)
    }
    steps = [step for factors in nodal.values() for step in factors.trace]
    return Traced(tariffs, (*steps, *(step for one in tariffs.values() for step in one.trace)))


def _invoice(contract: SupplyContract, lines: Sequence[Line]) -> Invoice:
    power = [line for line in lines if line.concept is Concept.POWER]
    energy = [line for line in lines if line.concept in _ENERGY]
    power_mw = _total(line.quantity for line in power)
    return Invoice(
        contract=contract.id,
        fixed_mw=contract.fixed_mw,
        variable_mw=power_mw - contract.fixed_mw,
        power_mw=power_mw,
        energy_mwh=_total(line.quantity for line in energy),
        power_soles=_total(line.soles for line in power),
        energy_soles=_total(line.soles for line in energy),
        reactive_soles=_total(line.soles for line in lines if line.concept is Concept.REACTIVE_ENERGY),
        total_soles=_total(line.soles for line in lines),
    )


def _total(values: Iterable[Decimal | None]) -> Decimal:
    return sum(filter(None, values), Decimal(0))


def _due_date(month: BillingMonth) -> date | None:
    """Clause 12.5.4. The delay is in calendar days."""
    if month.due_day is None:
        return None
    following = shift(month.period, 1)
    agreed = first_day(following).replace(day=min(month.due_day, days_in(following)))
    return BusinessDays().on_or_after(agreed + timedelta(days=month.delay_days))


def _warnings(month: BillingMonth, excess_mw: Decimal, excess_mwh: Decimal) -> Iterator[str]:
    if excess_mw:
        yield (
            f"La demanda supera en {excess_mw} MW la potencia contratada (cláusula 12.2.3). El Anexo B no "
            f"asigna esa potencia ni sus {excess_mwh} MWh a ningún generador."
        )
    if not month.charges:
        yield "No se indicaron cargos regulados: los precios no incluyen peajes (cláusula 11.1)."
