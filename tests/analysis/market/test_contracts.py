"""Changes of supplier, and contracts that end."""

from decimal import Decimal

import pytest

from catalogs.snapshot import Catalogs
from sicli.analysis.market import months
from sicli.analysis.market.data import MarketData
from sicli.analysis.market.groupings import Grouping
from sicli.analysis.market.report.month import MonthReport
from sicli.analysis.market.stints import Run, handovers, stints
from tests.support.pages import signed_in, words

SUPPLY = "CL0001"  # the first supplier's, with no automatic renewal


@pytest.fixture
def rival_files(office):
    """The rival files a month with that supply alone, under a contract that starts on a given day."""

    def file(period, starts, tables=(1, 2, 3, 5)):
        filing = office.market.filing(office.rival, period, sites=office.market.suppliers[0].sites[:1])
        filing.set(3, 1, 7, starts)
        assert office.file(filing, tables)["status"] == "accepted"

    return file


def ending(day, *, last_month="201306"):
    def edit(filing):
        filing.set(3, 1, 8, day)
        if filing.period > last_month:
            del filing.table(5)[0]

    return edit


def switches(office, query="from=201306&to=201308"):
    found = office.api("analyst").get(f"/market/switches?{query}").json["switches"]
    return [(each["period"], each["supply"], each["from_supplier"], each["to_supplier"]) for each in found]


@pytest.mark.parametrize(
    ("ends", "last_month", "starts", "first_month"),
    [
        ("20130630", "201306", "20130701", "201307"),
        ("20130715", "201307", "20130716", "201307"),
        ("20130630", "201306", "20130801", "201308"),
        ("20401231", "201306", "20130701", "201307"),
    ],
    ids=["at a month's end", "in mid-month", "after a month unserved", "with the old contract left on file"],
)
def test_a_supply_that_passes_to_another_supplier_is_listed_once(
    office, file_months, rival_files, ends, last_month, starts, first_month
):
    file_months("201306", "201307", suppliers=[office.supplier], edit=ending(ends, last_month=last_month))
    rival_files(first_month, starts)
    assert switches(office) == [(first_month, SUPPLY, office.supplier, office.rival)]
    assert switches(office, "from=201306&to=201306") == switches(office, "supplier=OTRA") == []


def test_a_second_supplier_is_no_change_even_while_the_first_has_not_filed(office, file_months, rival_files):
    file_months("201306", suppliers=[office.supplier])
    rival_files("201307", "20130701")
    assert switches(office) == []


def test_a_supply_that_left_is_not_missing_though_its_old_contract_would_renew(
    office, file_months, rival_files
):
    def renewing(filing):
        ending("20130630")(filing)
        filing.table(3)[0][15:17] = ["AUT", "010000"]

    file_months("201306", "201307", suppliers=[office.supplier], edit=renewing)
    rival_files("201307", "20130701")
    assert office.api("analyst").get("/market").json["totals"]["missing_invoices"] == 0
    assert len(switches(office)) == 1


def test_a_contract_ends_when_its_last_addendum_says(office):
    filing = office.market.filing()
    filing.set(3, 1, 8, "20140131")
    filing.set(3, 2, 8, "20140228")
    extended = list(filing.table(3)[0])
    extended[3:5], extended[6:8] = ["20131220", "01"], ["20140201", "20140630"]
    filing.table(3).append(extended)
    office.file(filing, (1, 2, 3))
    found = office.api().get("/market/expiries?from=201401&to=201406").json["expiries"]
    assert [(each["ends_on"], each["supply"], each["renews"]) for each in found] == [
        *(("2014-02-28", "CL0002", True), ("2014-06-30", SUPPLY, False))
    ]
    assert office.api(office.rival).get("/market/expiries?from=201401").json["expiries"] == []


def test_only_staff_see_that_a_rival_holds_the_next_contract(office, file_months, rival_files):
    file_months("201306", suppliers=[office.supplier], edit=ending("20130630"))
    rival_files("201307", "20130701", tables=(1, 2, 3))
    answers = (office.api(who).get("/market/expiries?from=201306").json for who in ("analyst", None))
    assert [[each["next_supplier"] for each in answer["expiries"]] for answer in answers] == [
        [office.rival],
        [None],
    ]


def test_a_customer_whose_new_supplier_has_not_filed_is_no_fall_in_the_market(
    office, file_months, rival_files
):
    file_months("201306", "201307", suppliers=[office.supplier], edit=ending("20130630"))
    rival_files("201307", "20130701", tables=(1, 2, 3))
    june, july = (
        sum(Decimal(row[10]) + Decimal(row[11]) for row in office.in_force(5, period) if row[2] != SUPPLY)
        for period in ("201306", "201307")
    )
    with office.portal.db.read() as session:
        report = MonthReport(MarketData(office.portal.db, session), "201307")
        percent, is_partial = report.changes("mwh", "201307")[0]
        assert (round(percent, 10), is_partial) == (round((july / june - 1) * 100, 10), True)
        assert not report.changes("mwh", office.supplier, Grouping.SUPPLIER)[0].partial


def test_months_before_the_first_invoice_or_still_to_come_lack_nothing(office, file_months):
    file_months("201307", suppliers=[office.supplier])
    analyst, pages = office.api("analyst"), signed_in(office, "analyst")
    for period in ("190001", "201001", "203912", "209912"):
        assert analyst.get(f"/market?from={period}&to={period}").json["months"] == []
        for topic in ("summary", "contracts"):
            assert "No hay facturas vigentes" in words(pages.get(f"/market?period={period}&topic={topic}"))


@pytest.mark.parametrize(
    ("runs", "changes"),
    [
        ([("A", 0, 11), ("B", 10, 30)], [("A", "B", 10)]),
        ([("A", 0, 22), ("B", 10, 30)], [("A", "B", 10)]),
        ([("A", 0, 23), ("B", 10, 30)], []),
        ([("A", 0, 5), ("B", 18, 30)], []),
        ([("A", 0, 5), ("B", 6, 8), ("C", 9, 30)], [("A", "B", 6), ("B", "C", 9)]),
        ([("A", 0, 5), ("B", 6, 8), ("A", 9, 30)], [("A", "B", 6), ("B", "A", 9)]),
        ([("A", 0, 15), ("A", 17, 30), ("B", 10, 30)], []),
        ([("A", 0, 30), ("B", 10, 14)], []),
    ],
    ids=["overlap", "a year's overlap", "longer", "long after", "in turn", "and back", "a slip", "a visitor"],
)
def test_a_change_is_a_stop_within_a_year_of_anothers_start(runs, changes):
    zero = months.number_of("201301")
    invoiced = [Run(supplier, zero + first, zero + last, None) for supplier, first, last in runs]
    served = stints(invoiced, dict.fromkeys("ABC", range(zero, zero + 31)), zero + 31)
    found = [(old.supplier, new.supplier, new.first - zero) for old, new in handovers(served, Catalogs())]
    assert sorted(found) == changes


def test_a_renewal_lapses_for_every_viewer_once_its_supplier_files_a_month_without_it(office, file_months):
    def renewing(filing):
        ending("20130630")(filing)
        filing.table(3)[0][15:17] = ["AUT", "010000"]

    def missing():
        answers = (office.api(who).get("/market?from=201308&to=201308").json for who in ("analyst", None))
        return [answer["totals"]["missing_invoices"] for answer in answers]

    def ends():
        found = office.api().get("/market/expiries?from=201401&to=201412").json["expiries"]
        return [each["ends_on"] for each in found if each["supply"] == SUPPLY]

    file_months("201306", suppliers=[office.supplier], edit=renewing)
    assert (missing(), ends()) == ([3, 3], ["2014-06-30"])
    file_months("201307", suppliers=[office.supplier], edit=renewing)
    assert (missing(), ends()) == ([2, 2], [])


@pytest.mark.parametrize(("starts", "follows"), [("20140401", True), ("20130101", False)])
def test_the_next_contract_starts_near_the_end_and_an_old_parallel_one_is_none(
    office, file_months, rival_files, starts, follows
):
    file_months("201306", suppliers=[office.supplier], edit=ending("20140531"))
    rival_files("201307", starts, tables=(1, 2, 3))
    (expiry,) = office.api("analyst").get("/market/expiries?from=201405&to=201405").json["expiries"]
    assert expiry["next_supplier"] == (office.rival if follows else None)
