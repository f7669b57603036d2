"""When obligations start, doubtful nil returns, a supplier's record and the grid's export."""

from datetime import UTC, datetime

import pytest

from sicli.common import clock
from sicli.common.errors import SetupError
from sicli.settings import Settings
from tests.support.cases import sheets
from tests.support.moments import LAST_MOMENT
from tests.support.pages import signed_in, words


@pytest.fixture
def on_day(monkeypatch):
    """Of 2013."""
    return lambda month, day: monkeypatch.setattr(
        clock, "now", lambda: datetime(2013, month, day, 17, tzinfo=UTC)
    )


@pytest.fixture
def since_june(environment):
    environment["SICLI_FIRST_PERIOD"] = "201306"


def may_to_july(office, supplier):
    (row,) = office.api(supplier).get("/compliance?from=201305&to=201307").json["suppliers"]
    return [month["status"] for month in row["months"]]


def test_a_new_portal_accuses_nobody_of_the_months_before_its_first_filing(office):
    office.file(nil=True, period="201305", dry_run=True)
    assert may_to_july(office, office.rival) == ["not_required"] * 3

    office.file()
    assert may_to_july(office, office.rival) == ["not_required", "not_required", "missing"]

    office.file(nil=True, period="201305")
    assert may_to_july(office, office.rival) == ["not_required", "not_required", "missing"]
    assert may_to_july(office, office.supplier) == ["late", "not_required", "late"]


def test_a_rejection_does_not_make_a_month_required(office):
    office.file()
    office.file(files={"tabla5.txt": b"x"}, period="201305")

    assert may_to_july(office, office.supplier) == ["not_required", "not_required", "late"]


def test_a_month_that_was_open_when_the_portal_came_into_use_is_required(office):
    office.file(tables=[1], at=LAST_MOMENT)

    assert may_to_july(office, office.rival) == ["not_required", "not_required", "missing"]


def test_the_operator_sets_the_first_month(since_june, office):
    assert may_to_july(office, office.rival) == ["not_required", "missing", "missing"]
    with pytest.raises(SetupError, match="SICLI_FIRST_PERIOD vale «2013-06»"):
        Settings.from_env({"SICLI_FIRST_PERIOD": "2013-06"})


def test_a_nil_return_under_contract_keeps_its_status_and_stays_on_the_analysts_list(office, on_day):
    on_day(8, 10)
    for supplier, tables in ((office.supplier, (1, 2, 3)), (office.rival, (1, 2))):
        office.file(office.market.filing(supplier), tables)
        office.file(office.market.filing(supplier), nil=True, period="201307")

    rows = office.api("analyst").get("/compliance?from=201307&to=201307").json["suppliers"]
    assert [(m["status"], m["doubtful"]) for row in rows for m in row["months"]] == [
        ("on_time", True),
        ("on_time", False),
    ]
    home = signed_in(office, "analyst").get("/")
    assert "A tiempo: 1 Por aclarar: 1" in words(home)
    assert [f"/compliance/201307?supplier={row['supplier']}" in home.text for row in rows] == [True, False]

    office.file(tables=(4, 5))
    assert "Por aclarar" not in words(signed_in(office, "analyst").get("/"))
    assert office.api("analyst").get("/submissions?pending_review=true&period=201307").json["total"] == 0


def test_a_suppliers_record_and_the_export_give_its_contacts_and_days_overdue(since_june, office, on_day):
    on_day(9, 5)
    office.file(at=LAST_MOMENT)
    analyst, path = office.api("analyst"), f"/compliance/suppliers/{office.supplier}"

    record = analyst.get(path).json
    assert (record["contacts"], record["days_overdue"]) == ([office.account().email], 45)
    assert [month["status"] for month in record["months"]] == ["not_due", "on_time", "missing"]
    assert "Lleva 45 días de retraso" in words(signed_in(office, "analyst").get(path))
    assert analyst.get("/compliance/suppliers/NADIE").status_code == 404

    book = sheets(office.api().get("/compliance.xlsx?from=201306&to=201307").data)
    assert [(row[0], *row[2:]) for row in book["Cumplimiento"]] == [
        ("Empresa", "Junio de 2013", "Julio de 2013"),
        (office.supplier, "No presentó", "A tiempo"),
    ]
    assert [row[5] for row in book["Detalle"][1:]] == [45, 0]
