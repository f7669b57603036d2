"""What the store must read, beyond the month's own rows in force, for a verdict to be fair."""

from datetime import datetime, timedelta
from decimal import Decimal

from sicli.sample import Market
from tests.support.office import Office
from validators.model.layouts import CONTRACTS, INVOICES, LOAD


def main_toll(office, period="201307"):
    answer = office.api("analyst").get("/charges", query_string={"period": period, "supply": "CL0001"}).json
    return answer["supplies"][0]["charges"][0]


def judged(charge):
    return charge["verdict"], [doubt["id"] for doubt in charge["doubts"]]


def on_a_minimum(office):
    """A filing that bills the main toll on a minimum of 9 MW, and whose contract says so."""
    filing = office.market.filing()
    row = filing.invoice(1)
    toll, *losses = (
        Decimal(row[each] or 1) for each in (INVOICES.main_toll_rate, INVOICES.fpmdp, INVOICES.ppmt)
    )
    filing.overbill(1, 26, round(toll * 9000 * losses[0] * losses[1], 2) - Decimal(row[INVOICES.main_toll]))
    for field in (CONTRACTS.peak_mw, CONTRACTS.off_peak_mw, CONTRACTS.minimum_mw):
        filing.set(3, 1, field, "9.0000")
    return filing


def test_a_minimum_filed_after_the_invoice_does_not_excuse_it(office):
    late = on_a_minimum(office)
    late.set(3, 1, CONTRACTS.minimum_mw, "")
    office.file(late)
    office.file(on_a_minimum(office), tables=(3,))
    assert judged(main_toll(office)) == ("over", [])


def test_a_minimum_still_counts_after_another_field_of_its_contract_is_corrected(office):
    filing = on_a_minimum(office)
    office.file(filing)
    filing.set(3, 1, CONTRACTS.ends_on, "20301231")
    assert office.file(filing, tables=(3,))["status"] == "accepted"
    assert judged(main_toll(office)) == ("alternative", [])


def test_a_toll_lowered_after_the_filing_asks_for_a_settlement(office):
    office.file()
    lowered = [
        {**row, "soles_per_kw_month": str(Decimal(row["soles_per_kw_month"]) - 1)}
        for row in office.market.catalog_rows["main_tolls"]
    ]
    office.load_catalogs({"main_tolls": lowered})
    assert judged(main_toll(office)) == ("over", ["superseded-rate"])


def test_a_meter_that_was_down_at_the_peak_is_not_accused(office):
    filing, peak = office.market.filing(), office.market.catalog_rows["system_peaks"][0]["stamp"]
    next(row for row in filing.table(4) if row[LOAD.stamp] == peak)[LOAD.active] = "0.0000"
    office.file(filing)
    toll = main_toll(office)
    assert toll["verdict"] == "not_computable"
    assert toll["missing"][0].startswith("la lectura del")


def test_a_peak_after_the_curve_closes_is_read_from_the_next_months_curve(portal):
    office = Office(portal, Market(supplies=1, periods=["201307", "201308"]))
    office.load_catalogs({"system_peaks": [{"period": "201307", "stamp": "201307311900"}]})

    def two_days_earlier(period):
        filing = office.market.filing(period=period)
        for row in filing.table(4):
            row[LOAD.stamp] = f"{datetime.strptime(row[LOAD.stamp], '%Y%m%d%H%M') - timedelta(2):%Y%m%d%H%M}"
        assert office.file(filing)["status"] == "accepted"
        return {row[LOAD.stamp]: Decimal(row[LOAD.active]) for row in filing.table(4)}

    two_days_earlier("201307")
    assert main_toll(office)["missing"] == ["la curva de agosto de 2013 en la Tabla 4"]
    august = two_days_earlier("201308")
    (step,) = (step for step in main_toll(office)["trace"] if step["source"].startswith("Tabla 4 de agosto"))
    assert Decimal(step["value"]) == august["201307311900"] * 4
