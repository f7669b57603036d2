"""An invented year in which things change, and every invoice is right."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from decimal import Decimal
from functools import cache

import numpy as np

from catalogs.building import build, content_hash
from catalogs.periods import DAY, Days, first_day, shift
from catalogs.snapshot import Catalogs
from sicli.common.exact import rounded
from sicli.sample import billing, rates, registry
from sicli.sample.curves import INTERVAL, UNITS_PER_KW, LoadCurve, Meters
from sicli.sample.filing import Filing
from sicli.sample.parties import Site, Supplier, invent_suppliers
from sicli.sample.plants import Deal, Event, Plant, invent_plants, mid_month
from sicli.sample.registry import Table
from validators.model.curves import PER_DAY
from validators.model.layouts import CONTRACTS

_SUPPLIERS = 3


@dataclass(frozen=True, slots=True, eq=False)
class Delivery:
    """What one supplier delivered at one point in a month: a curve of Table 4 and a row of Table 5."""

    supplier: str
    plant: Plant
    site: Site
    days: Days
    load: LoadCurve

    @property
    def maxima_kw(self) -> tuple[Decimal, Decimal]:
        active, peak = self.load.active, self.load.in_peak_hours
        return rounded(_kw(active[peak].max()), 1), rounded(_kw(active[~peak].max()), 1)


class Year:
    """Twelve months of three suppliers, with billing cycles, sales, changes of level and of supplier.

    Rates change on the 4th of some months, and the last supplier merges into the first after `merged_on`.
    Load `catalog_rows`, and file each month's `filings` in order. `plants` says what happened to each supply.
    """

    def __init__(self, *, year: int = 2024, supplies: int = 9, seed: int = 1) -> None:
        rng = random.Random(seed)
        self.periods = tuple(shift(f"{year}01", months) for months in range(12))
        self.suppliers = invent_suppliers(_SUPPLIERS, supplies, seed)
        self.successor, self.predecessor = self.suppliers[0].code, self.suppliers[-1].code
        self.merged_on = mid_month(rng.choice(self.periods[1:]), rng)
        self.plants = invent_plants(self.suppliers, self.periods, rng)
        self._tariffs = _tariffs(self.periods, rng)
        self._meters = Meters([shift(self.periods[0], months) for months in range(-1, 13)], seed)
        self._readings, self.deliveries = cache(self._all_readings), cache(self._deliveries)
        self.catalog_rows = {
            **rates.catalog_rows(self.suppliers, self.periods, self._tariffs),
            "suppliers": list(map(self._supplier_row, self.suppliers)),
            "supplies": [row for plant in self.plants for row in _supply_rows(plant)],
        }

    def catalogs(self) -> Catalogs:
        return build(self.catalog_rows, content_hash(self.catalog_rows))

    def filings(self, period: str) -> list[Filing]:
        """The five tables of each supplier that served in the month, with the contracts begun by its end."""
        serving = {delivery.supplier for delivery in self.deliveries(period)}
        return [
            _YearFiling(self, each, period, self._meters) for each in self.suppliers if each.code in serving
        ]

    def contracts(self, supplier: Supplier, period: str) -> Iterator[tuple[Site, list[str]]]:
        """A supplier's rows of Table 3 by that month, each with its site. A successor files copies."""
        for plant in self.plants:
            until = plant.billed_days(period).last
            for number, deal in enumerate(plant.deals):
                if any(code == supplier.code and days.first <= until for code, days in self._served(deal)):
                    yield deal.site, _contract(supplier, plant, number)

    def invoice(self, delivery: Delivery, period: str) -> list[str]:
        plant, site = delivery.plant, delivery.site
        months = (self._meter_maxima(delivery, shift(period, -back)) for back in range(6))
        monthly = [maxima for maxima in months if maxima]
        at_peak = (rates.system_peak(period) - self._start) // INTERVAL - 1
        coincident, network = (
            _kw(self._readings(plant.site).active[at_peak]),
            billing.network_demands(monthly),
        )
        excess = (
            max(Decimal(0), max(delivery.maxima_kw) - plant.contracted_kw) if plant.exceeds else Decimal(0)
        )
        if excess:
            coincident = min(coincident, plant.contracted_kw)
            network = min(network[0], plant.contracted_kw), min(network[1], plant.contracted_kw)
        usage = billing.Usage(
            delivery.load,
            delivery.maxima_kw,
            max(coincident, plant.minimum_kw),
            (max(network[0], plant.minimum_kw), network[1]),
            Decimal(len(delivery.days)) / len(plant.billed_days(period)),
            excess,
        )
        daily = [self._rates_on(day, plant) for day in delivery.days]
        return billing.invoice_for(delivery.supplier, site, period, usage, billing.Rates.mean(daily))

    def _deliveries(self, period: str) -> list[Delivery]:
        deliveries = []
        for plant in self.plants:
            found: dict[tuple[str, str], tuple[Site, Days]] = {}
            for deal in plant.deals:
                for supplier, served in self._served(deal):
                    if days := served & plant.billed_days(period):
                        _, earlier = found.get((supplier, deal.site.point), (None, days))
                        found[supplier, deal.site.point] = deal.site, Days(earlier.first, days.last)
            deliveries += [
                Delivery(supplier, plant, site, days, self._load(plant, days))
                for (supplier, _), (site, days) in found.items()
            ]
        return deliveries

    def _served(self, deal: Deal) -> list[tuple[str, Days]]:
        """Who served a contract, and on which days."""
        if deal.supplier != self.predecessor:
            return [(deal.supplier, deal.days)]
        before, after = Days(date.min, self.merged_on), Days(self.merged_on + DAY, date.max)
        turns = ((self.predecessor, deal.days & before), (self.successor, deal.days & after))
        return [(supplier, days) for supplier, days in turns if days]

    def _meter_maxima(self, delivery: Delivery, period: str) -> tuple[Decimal, Decimal] | None:
        """The month's maxima at the delivery's point, whoever served it."""
        maxima = [
            each.maxima_kw
            for each in (self.deliveries(period) if period in self.periods else ())
            if each.plant is delivery.plant and each.site.point == delivery.site.point
        ]
        return (max(each[0] for each in maxima), max(each[1] for each in maxima)) if maxima else None

    def _rates_on(self, day: date, plant: Plant) -> billing.Rates:
        def site_of(each: Plant) -> Site:
            return next(deal.site for deal in each.deals if day in deal.days)

        site = site_of(plant)
        kw = sum(each.contracted_kw for each in self.plants if site_of(each).user.ruc == site.user.ruc)
        tariff = next(each for each in reversed(self._tariffs) if each.valid_from <= day)
        return billing.Rates.of(site, tariff, large=kw >= rates.LARGE_USER_MW * 1000)

    @property
    def _start(self) -> datetime:
        return datetime.combine(first_day(self._meters.periods[0]), time())

    def _all_readings(self, site: Site) -> LoadCurve:
        months = [self._meters.load(site, period) for period in self._meters.periods]
        return LoadCurve(
            np.concatenate([m.active for m in months]), np.concatenate([m.reactive for m in months])
        )

    def _load(self, plant: Plant, days: Days) -> LoadCurve:
        whole, first = self._readings(plant.site), (days.first - self._start.date()).days * PER_DAY
        part = slice(first, first + len(days) * PER_DAY)
        return LoadCurve(whole.active[part], whole.reactive[part])

    def _supplier_row(self, supplier: Supplier) -> dict[str, str]:
        row = rates.catalog_row("suppliers", (supplier.code, supplier.name, supplier.kind))
        merger = {"valid_to": str(self.merged_on), "succeeded_by": self.successor}
        return row | merger if supplier.code == self.predecessor else row


class _YearFiling(Filing):
    """Its `supplier.sites` are the supplies that it has had, as they last were."""

    def __init__(self, year: Year, supplier: Supplier, period: str, meters: Meters) -> None:
        self._year, self._contracts = year, list(year.contracts(supplier, period))
        self._deliveries = [each for each in year.deliveries(period) if each.supplier == supplier.code]
        latest = {site.code: site for site, _ in self._contracts}
        super().__init__(replace(supplier, sites=tuple(latest.values())), period, meters)

    def _generate(self, number: int) -> Table:
        generators = {
            1: lambda: registry.users(
                replace(self.supplier, sites=tuple(site for site, _ in self._contracts))
            ),
            3: lambda: [row for _, row in self._contracts],
            5: lambda: [self._year.invoice(each, self.period) for each in self._deliveries],
        }
        return generators[number]() if number in generators else super()._generate(number)

    def _curve_pieces(self) -> Iterator[str]:
        for each in self._deliveries:
            yield self._curves([each.site], [each.load], each.days)


def _kw(units: int | np.int64) -> Decimal:
    return Decimal(int(units)) / UNITS_PER_KW


def _tariffs(periods: tuple[str, ...], rng: random.Random) -> list[rates.Tariff]:
    changes = [first_day(period).replace(day=4) for period in sorted(rng.sample(periods, 3))]
    starts, ends = [rates.TARIFFS[0].valid_from, *changes], [*(day - DAY for day in changes), None]
    scales = (Decimal(tenths) / 10 for tenths in rng.sample(range(23, 29), len(starts)))
    return list(map(rates.Tariff, starts, ends, scales))


def _supply_rows(plant: Plant) -> Iterator[dict[str, str]]:
    deals = [deal for deal in plant.deals if deal.event in (None, Event.NEW_LEVEL)]
    for deal, following in zip(deals, [*deals[1:], None], strict=True):
        yield rates.catalog_row("supplies", ()) | {
            **rates.supply_cells(deal.site),
            "billing_day": str(plant.billing_day or ""),
            "valid_from": str(deal.days.first) if deal.event else "",
            "valid_to": str(following.days.first - DAY) if following else "",
        }


def _contract(supplier: Supplier, plant: Plant, number: int) -> list[str]:
    deal = plant.deals[number]
    row = registry.contract(
        supplier, deal.site, 0, deal.days.first, deal.days.last, plant.contracted_kw / 1000
    )
    row[CONTRACTS.reference] += f"-{number}"
    row[CONTRACTS.minimum_mw] = billing.figure(plant.minimum_kw / 1000) if plant.has_minimum else ""
    row[CONTRACTS.penalizes_excess] = "S" if plant.exceeds else "N"
    if deal is not plant.deals[-1]:
        row[CONTRACTS.renewal], row[CONTRACTS.renewal_period] = "NO", ""
    return row
