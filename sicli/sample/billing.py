"""Generates Table 5: a correct invoice for each invented supply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import prod
from typing import NamedTuple

from sicli.common.exact import plain, rounded
from sicli.sample import rates
from sicli.sample.curves import INTERVAL, UNITS_PER_KW, LoadCurve, Meters, month_start
from sicli.sample.parties import Site
from validators.model.layouts import INVOICES, Field, Layout

_ZERO, _ONE = Decimal(0), Decimal(1)
_UNITS_PER_MWH = 10**7
_SERVICE_FEE = Decimal("85.40")


def figure(value: Decimal) -> str:
    return plain(rounded(value, 4))


def row_of(layout: Layout, values: Mapping[Field, str]) -> list[str]:
    """A row with these values, and its other fields empty."""
    return [values.get(field, "") for field in layout.fields]


class Rates(NamedTuple):
    """The regulated rates that change with time, in soles per kW-month or, for `pssct`, per kWh."""

    toll: Decimal
    pssct: Decimal
    vad_peak: Decimal
    vad_off_peak: Decimal

    @classmethod
    def of(cls, site: Site, tariff: rates.Tariff, *, large: bool) -> "Rates":
        cents = sum(tariff.secondary_toll(n, site.level) for n in (site.area.number, rates.NATIONAL_AREA))
        vad = tariff.vad(site.area) if site.level == "MT" else (_ZERO, _ZERO)
        return cls(tariff.main_toll(large), cents / Decimal(100), *vad)

    @classmethod
    def mean(cls, daily: Sequence["Rates"]) -> "Rates":
        columns = zip(zip(*daily, strict=True), (2, 6, 2, 2), strict=True)
        return cls(*(rounded(sum(values, _ZERO) / len(daily), places) for values, places in columns))


@dataclass(frozen=True, slots=True)
class Usage:
    """What one invoice bills. Demands are in kW, and pairs are in peak hours and out of them.

    `share` is the supplier's part of the month's charges per kW.
    """

    load: LoadCurve
    maxima: tuple[Decimal, Decimal]
    coincident: Decimal
    network: tuple[Decimal, Decimal]
    share: Decimal = _ONE
    excess: Decimal = _ZERO


def invoice(supplier: str, site: Site, period: str, meters: Meters, *, large: bool) -> list[str]:
    """The invoice of a whole calendar month."""
    load, (peak, off_peak) = meters.load(site, period), meters.maxima_kw(site, period)
    at_system_peak = (rates.system_peak(period) - month_start(period)) // INTERVAL - 1
    usage = Usage(
        load,
        (Decimal(peak), Decimal(off_peak)),
        Decimal(int(load.active[at_system_peak])) / UNITS_PER_KW,
        network_demands([meters.maxima_kw(site, month) for month in meters.billing_window(period)]),
    )
    return invoice_for(supplier, site, period, usage, Rates.of(site, rates.tariff_of(period), large=large))


def invoice_for(supplier: str, site: Site, period: str, usage: Usage, regulated: Rates) -> list[str]:
    load, peak = usage.load, usage.load.in_peak_hours
    peak_mwh, off_peak_mwh, mvarh = (
        rounded(Decimal(int(readings.sum())) / _UNITS_PER_MWH, 4)
        for readings in (load.active[peak], load.active[~peak], load.reactive)
    )
    mwh = peak_mwh + off_peak_mwh
    peak_mw, off_peak_mw = (kw / 1000 for kw in usage.maxima)

    area, on_network = site.area, site.level == "MT"
    losses = [rates.stage_losses(area, stage) for stage in site.stages]
    fpmde, fpmdp = (prod((stage[which] for stage in losses), start=_ONE) for which in (0, 1))
    pemt, ppmt = rates.distribution_losses(area) if on_network else (_ONE, _ONE)
    toll, pssct, vad_peak, vad_off_peak = regulated
    peak_price, off_peak_price, power_price = site.prices

    kw_at_brg = usage.coincident * usage.share * fpmdp * ppmt
    network_peak, network_off_peak = (kw * usage.share for kw in usage.network)
    energy = (peak_price * peak_mwh + off_peak_price * off_peak_mwh) * 10 * fpmde * pemt
    network_excess = max(_ZERO, network_off_peak - network_peak)
    amounts = {
        INVOICES.generation: energy + power_price * kw_at_brg,
        INVOICES.main_toll: toll * kw_at_brg,
        INVOICES.secondary_toll: pssct * mwh * 1000 * pemt,
        INVOICES.distribution: vad_peak * network_peak + vad_off_peak * network_excess,
        INVOICES.excess_power: (power_price + toll) * usage.excess * usage.share,
        INVOICES.rural: rates.uit(int(period[:4])) * mwh / 500,
        INVOICES.other_taxed: _SERVICE_FEE,
        INVOICES.other_untaxed: _ZERO,
    }
    billed = {field: rounded(amount, 2) for field, amount in amounts.items()}
    figures = {
        INVOICES.peak_energy_price: peak_price,
        INVOICES.off_peak_energy_price: off_peak_price,
        INVOICES.power_price: power_price,
        INVOICES.peak_mwh: peak_mwh,
        INVOICES.off_peak_mwh: off_peak_mwh,
        INVOICES.reactive_mvarh: mvarh,
        INVOICES.peak_mw: peak_mw,
        INVOICES.off_peak_mw: off_peak_mw,
        INVOICES.main_toll_rate: toll,
        INVOICES.secondary_toll_rate: pssct,
        INVOICES.peak_vad: vad_peak,
        INVOICES.off_peak_vad: vad_off_peak,
        INVOICES.fpmdp: fpmdp,
        INVOICES.fpmde: fpmde,
        INVOICES.ppmt: ppmt,
        INVOICES.pemt: pemt,
        **billed,
        INVOICES.total: sum(billed.values(), _ZERO),
    }
    texts = {
        INVOICES.supplier: supplier,
        INVOICES.period: period,
        INVOICES.supply: site.code,
        INVOICES.brg: area.bar(),
        INVOICES.point: site.point,
        INVOICES.demand_area: str(area.number),
        INVOICES.uses_distribution: "S" if on_network else "N",
        INVOICES.billing_point: "PSU",
    }
    return row_of(INVOICES, texts | {field: figure(value) for field, value in figures.items()})


def network_demands(maxima: Sequence[tuple[Decimal | int, Decimal | int]]) -> tuple[Decimal, Decimal]:
    """The means of the two highest of those monthly maxima."""
    peak, off_peak = (sorted(block)[-2:] for block in zip(*maxima, strict=True))
    return Decimal(sum(peak)) / len(peak), Decimal(sum(off_peak)) / len(off_peak)
