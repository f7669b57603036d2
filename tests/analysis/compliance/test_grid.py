from datetime import UTC, date, datetime

import pytest
from sqlalchemy import select

from sicli.analysis import refreshing
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.compliance import grid
from sicli.common import clock
from sicli.store.summaries import Summary
from tests.support.failing import fail_next
from tests.support.moments import LAST_MOMENT, TOO_LATE

REGISTERS = (1, 2, 3)


@pytest.fixture
def obliged_since_2012(environment):
    environment["SICLI_FIRST_PERIOD"] = "201201"


def month(office, period="201307"):
    return office.api().get(f"/compliance/supplies?period={period}").json


def status(office, period="201307"):
    """As the grid and the month's own page both give it."""
    (row,) = office.api().get(f"/compliance?from={period}&to={period}").json["suppliers"]
    assert row["months"] == [month(office, period)["standing"]]
    return row["months"][0]["status"]


def lacking(office):
    return [
        (due["supply"], table["table"])
        for due in month(office)["supplies"]
        for table in due["tables"]
        if table["missing"]
    ]


def spoiled(office):
    filing = office.market.filing()
    filing.set(5, 1, 33, "1.0000")
    return filing


@pytest.mark.parametrize(("at", "expected"), [(LAST_MOMENT, "on_time"), (TOO_LATE, "late")])
def test_the_deadline_is_the_end_of_the_twentieth_day_in_lima(office, at, expected):
    office.file(at=at)
    assert status(office) == expected


@pytest.mark.parametrize(("now", "expected"), [(LAST_MOMENT, "not_due"), (TOO_LATE, "missing")])
def test_a_month_is_missing_only_once_it_is_due(obliged_since_2012, office, monkeypatch, now, expected):
    monkeypatch.setattr(clock, "now", lambda: now.astimezone(UTC))
    assert status(office) == expected


def test_neither_a_later_correction_nor_a_rejected_one_spoils_a_timely_month(office):
    office.file(at=LAST_MOMENT)
    office.file(tables=(4, 5), at=TOO_LATE, replace=True)
    assert office.file(spoiled(office), tables=(5,))["status"] == "rejected"
    assert status(office) == "on_time"


def test_a_month_is_partial_until_its_last_table_comes_and_then_late(office):
    office.file(tables=(1, 2, 3, 4), at=LAST_MOMENT)
    assert (status(office), lacking(office)) == ("partial", [("CL0001", 5), ("CL0002", 5)])
    office.file(tables=(5,), at=TOO_LATE)
    assert (status(office), lacking(office)) == ("late", [])


def test_a_withdrawn_curve_is_missing_again(office):
    office.file(at=LAST_MOMENT)
    assert status(office) == "on_time"
    office.withdraw(4, [["CL0002", office.in_force(5)[1][4], "201307"]])
    assert (status(office), lacking(office)) == ("partial", [("CL0002", 4)])


def test_a_point_that_only_the_invoice_has_leaves_the_curve_missing(office):
    filing = office.market.filing()
    second_point = list(filing.table(5)[0])
    second_point[4] = second_point[3]
    filing.table(5).append(second_point)
    assert office.file(filing)["status"] == "accepted"
    assert lacking(office) == [("CL0001", 4)]


def test_a_rejection_counts_and_a_dry_run_does_not(obliged_since_2012, office):
    office.file(spoiled(office), dry_run=True)
    office.file(dry_run=True)
    assert status(office) == "missing"
    rejected = office.file(spoiled(office))
    assert (status(office), month(office)["standing"]["last_submission"]) == ("rejected", rejected["id"])


def test_the_portals_own_failure_is_not_held_against_the_supplier(office):
    office.send(period="201307")
    fail_next(office.portal)
    assert status(office) == "in_process"


@pytest.mark.parametrize(("at", "expected"), [(LAST_MOMENT, "on_time"), (TOO_LATE, "late")])
def test_a_nil_return_settles_the_month_until_data_comes(office, at, expected):
    office.file(nil=True, period="201307", at=at)
    assert (status(office), month(office)["standing"]["nil"]) == (expected, True)
    office.file(tables=(1, 2, 3, 5))
    assert (status(office), month(office)["standing"]["nil"]) == ("partial", False)


def test_a_late_change_to_the_registers_does_not_make_a_nil_month_late(office):
    assert office.file(tables=(1, 2, 3, 5), effective_on=date(2013, 6, 1), at=LAST_MOMENT)["late"]
    office.file(nil=True, replace=True, period="201307", at=LAST_MOMENT)
    assert (status(office), month(office)["standing"]["nil"]) == ("on_time", True)


def test_a_large_user_owes_no_table_5(office):
    office.file(tables=(1, 2, 3, 4), at=LAST_MOMENT)
    assert status(office) == "partial"
    office.load_catalogs({"suppliers": [{"code": office.supplier, "name": "Mina", "kind": "large_user"}]})
    assert status(office) == "on_time"


def test_supplies_are_expected_while_their_contracts_run_or_renew(office):
    filing = office.market.filing()
    for line in (1, 2):  # only the second renews itself
        filing.set(3, line, 8, "20130701")
    office.file(filing, tables=REGISTERS)
    expected = {
        period: [due["supply"] for due in month(office, period)["supplies"]]
        for period in ("200001", "201307", "201308")
    }
    assert expected == {"200001": [], "201307": ["CL0001", "CL0002"], "201308": ["CL0002"]}


def test_a_supply_with_no_contract_on_file_is_expected_and_says_so(office):
    office.file(tables=(1, 2))
    assert [due["has_contract"] for due in month(office)["supplies"]] == [False, False]


def test_nothing_is_required_outside_the_suppliers_dates_in_the_catalog(obliged_since_2012, office):
    office.load_catalogs({"suppliers": [{"code": "NUEVA", "name": "Nueva", "valid_from": "2013-08-10"}]})
    (row,) = office.api("analyst").get("/compliance?from=201307&to=201308&supplier=nueva").json["suppliers"]
    assert [each["status"] for each in row["months"]] == ["not_required", "missing"]


def test_an_open_range_starts_at_the_first_month_filed_within_a_year(office, monkeypatch):
    office.file(nil=True, period="201307")
    monkeypatch.setattr(clock, "now", lambda: datetime(2013, 10, 5, tzinfo=UTC))
    with office.portal.db.read() as session:
        assert grid.span(session, None, None) == ["201307", "201308", "201309"]
        assert grid.span(session, None, "201407") == ["201407"]
        assert grid.span(session, "201001", None)[-1] == "201012"


def test_a_range_or_a_supplier_that_makes_no_sense_is_refused(office):
    expected = {
        "/compliance?from=201308&to=201307": 422,
        "/compliance?from=201001&to=201301": 422,
        "/compliance?from=201001&to=201212": 200,
        "/compliance?to=190001": 200,
        "/compliance?from=209912": 200,
        "/compliance?supplier=NADIE": 404,
        "/compliance/supplies?period=201307": 422,
    }
    analyst = office.api("analyst")
    assert {path: analyst.get(path).status_code for path in expected} == expected


def test_a_supplier_cannot_see_anothers_standing(office):
    for path in ("/compliance", "/compliance/supplies"):
        assert office.api().get(f"{path}?period=201307&supplier={office.rival}").status_code == 404


def test_the_chore_gives_way_to_filings_and_then_leaves_every_summary_current(office):
    office.file()
    waiting = office.send(office.market.filing(office.rival))
    refreshing.refresh(office.portal)
    with office.portal.db.read() as session:
        assert session.scalars(select(Summary)).all() == []
    office.outcome(waiting)
    refreshing.refresh(office.portal)
    viewers = (None, office.supplier, office.rival)
    kept = [MonthCharges(office.portal, "201307", viewer).summary.last() for viewer in viewers]
    assert [len(entry.value.lines) for entry in kept if entry.is_current] == [16, 8, 8]
