"""Two properties of the invented year, whose invoices are all right and billed without `sicli.charges`."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from functools import cache

import pytest

from catalogs.building import build
from catalogs.periods import DAY, last_day, shift
from sicli.analysis.charges import inputs
from sicli.charges import FiledInvoice, MonthOnFile, recompute, system_peak
from sicli.charges.month import key_of
from sicli.charges.served import Served
from sicli.sample import Year
from sicli.sample.plants import Event
from tests.support.office import Office, rules_of
from validators.context.load.month import MonthSlots
from validators.context.load.summary import curve_of
from validators.model.layouts import INVOICES
from validators.model.records import Contract, Invoice
from validators.model.timeline import Timeline, rucs_of

SEEDS = (1, 2, 3, 4, 5, 6, 39)  # in the last, a class and a toll change within one month
DIFFERENCES = {("over", "firm"), ("under", "firm")}


class Filed:
    """A whole year as it is on file, with no database."""

    def __init__(self, seed):
        self.year = year = Year(seed=seed)
        self.catalogs, self.filings = year.catalogs(), {p: year.filings(p) for p in year.periods}
        self.curves = {p: dict(self._curve(each, p) for each in year.deliveries(p)) for p in year.periods}

    @staticmethod
    def _curve(delivery, period):
        key = delivery.supplier, delivery.site.code, delivery.site.point
        curve = curve_of(key, slots(period, delivery.days), delivery.load.active, delivery.load.reactive)
        return key_of(curve.summary), curve

    def rows(self, table, periods):
        return [
            tuple(row) for period in periods for each in self.filings[period] for row in each.table(table)
        ]

    def month(self, period, registers_until=None):
        """Tables 2 and 3 are those on file at the year's end, or after the month `registers_until`."""
        periods = self.year.periods
        known = [each for each in periods if each <= (registers_until or periods[-1])]
        others = [
            each for each in periods if shift(period, -5) <= each <= shift(period, 1) and each != period
        ]
        month = MonthOnFile(
            period,
            [FiledInvoice(Invoice(row)) for row in self.rows(5, [period])],
            other_invoices=list(map(Invoice, self.rows(5, others))),
            contracts=Contract.from_rows(dict.fromkeys(self.rows(3, known))),
            rucs=rucs_of(self.rows(2, known)),
            curves=[curve.summary for curve in self.curves[period].values()],
            other_curves=[curve.summary for each in others for curve in self.curves[each].values()],
            whole_curves=self.curves[period],
        )
        served, peak = Served(month, self.catalogs), system_peak(self.catalogs, period)
        at_peak = {
            key: self.curves.get(served.period_of_peak(key, peak), {}).get(key) for key in month.whole_curves
        }
        readings = {key: curve.reading_at_peak(peak) for key, curve in at_peak.items() if curve}
        return replace(
            month, peak_readings={key: units for key, units in readings.items() if units is not None}
        )


filed = cache(Filed)
slots = cache(lambda period, days: MonthSlots(period, 0, days))


def verdicts(results):
    return {
        (*each.key, each.period, charge.charge): (str(charge.verdict), str(charge.certainty), charge.expected)
        for each in results
        for charge in each.charges
    }


def accused(judged):
    return {key: verdict for key, verdict in judged.items() if verdict[:2] in DIFFERENCES}


def test_the_seeds_mix_in_every_kind_of_change():
    plants = [plant for seed in SEEDS for plant in filed(seed).year.plants]
    assert {deal.event for plant in plants for deal in plant.deals} == {None, *Event}
    assert all(
        any(getattr(plant, trait) for plant in plants)
        for trait in ("billing_day", "drift", "exceeds", "has_minimum")
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_no_right_invoice_has_a_firm_difference_and_most_are_firmly_right(seed):
    on_file, judged, wrongly = filed(seed), {}, {}
    for period in on_file.year.periods:
        month = on_file.month(period)
        judged |= verdicts(recompute(month, on_file.catalogs))
        for filing in on_file.filings[period]:
            wrongly |= accused(verdicts(recompute(month, on_file.catalogs, viewer=filing.supplier.code)))

    assert (accused(judged), wrongly) == ({}, {})
    assert Counter(verdict[:2] for verdict in judged.values())["ok", "firm"] > 0.6 * len(judged)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plain_overcharge_on_a_firmly_right_charge_is_firm(seed):
    on_file = filed(seed)
    month = on_file.month(on_file.year.periods[seed % 12])

    def raised(invoice):
        row = list(invoice.row)
        for field in (INVOICES.main_toll, INVOICES.secondary_toll, INVOICES.distribution, INVOICES.rural):
            row[field] = f"{Decimal(row[field]) * Decimal('2.3') + 50:.4f}"
        return FiledInvoice(Invoice(tuple(row)))

    before = verdicts(recompute(month, on_file.catalogs))
    after = verdicts(
        recompute(replace(month, invoices=[raised(f.invoice) for f in month.invoices]), on_file.catalogs)
    )
    assert {after[key][:2] for key in before if before[key][:2] == ("ok", "firm")} == {("over", "firm")}


def as_known_on(day, year):
    """The catalogs before any later level or merger. Every area is then said to change, from the next day."""
    rows = dict(year.catalog_rows)
    begun = [row for row in rows["supplies"] if row["valid_from"] <= str(day)]
    running = [row for row in begun if not row["valid_to"] or row["valid_to"] >= str(day)]
    rows["supplies"] = [
        *({**row, "valid_to": str(day)} if row in running else row for row in begun),
        *({**row, "valid_from": str(day + DAY), "valid_to": "", "demand_area": "14"} for row in running),
    ]
    if year.merged_on > day:
        rows["suppliers"] = [{**row, "valid_to": "", "succeeded_by": ""} for row in rows["suppliers"]]
    return build(rows, "entonces")


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_dated_after_a_month_changes_its_verdicts_or_obligations(seed):
    on_file = filed(seed)
    year = on_file.year

    def judged(month, catalogs):
        timeline = Timeline(catalogs, month.contracts, month.rucs)
        owed = [pair for pair in timeline.supplies() if timeline.is_owed(*pair, month.period)]
        return verdicts(recompute(month, catalogs)), owed

    for period in year.periods[seed % 2 :: 2]:
        now = judged(on_file.month(period), on_file.catalogs)
        # Every contract that begins within the calendar month is on file by the next.
        month, end = on_file.month(period, shift(period, 1)), last_day(period) + 3 * DAY
        contracts = [each for each in month.contracts if each.starts_on <= end]
        if year.merged_on > end:
            theirs = {c.reference for c in contracts if c.supplier == year.predecessor}
            contracts = [c for c in contracts if c.supplier != year.successor or c.reference not in theirs]
        rucs = {(c.supplier, c.supply): c.ruc for c in sorted(contracts, key=lambda c: c.starts_on)}

        assert judged(replace(month, contracts=contracts, rucs=rucs), as_known_on(end, year)) == now
        assert now[1] == sorted({(each.supplier, each.site.code) for each in year.deliveries(period)})


def test_a_portal_accepts_the_year_and_accuses_none_of_it(portal):
    year = Year(supplies=3, seed=3)
    office, found = Office(portal, year), set()
    for period in year.periods:
        for filing in year.filings(period):
            sent = office.file(filing)
            assert sent["status"] == "accepted", sent["report"]["findings"]
            found |= rules_of(sent)
    with portal.db.read() as session:
        months = [inputs.load(session, period) for period in year.periods]
    judged = verdicts(each for month in months for each in recompute(month, year.catalogs()))

    assert found <= {"billing-cycle", "interval-gap"}  # both of cycles that the catalog does not list
    assert accused(judged) == {}
    assert Counter(verdict[:2] for verdict in judged.values())["ok", "firm"] > 0.6 * len(judged)
