import random
import re
from decimal import Decimal

import pytest

from catalogs.periods import shift
from sicli.analysis import refreshing
from sicli.analysis.charges import in_force, inputs
from sicli.common import clock
from sicli.sample import Market
from tests.support.cases import open_case, pdf_text, sheets
from tests.support.office import Office
from tests.support.pages import signed_in, words
from validators.model.layouts import INVOICES

PERIODS = ["202501", "202502", "202503"]
SPAN = {"from": "202501", "to": "202503", "as_of": "202601"}
QUERY = "from=202501&to=202503"
MAIN, SECONDARY = INVOICES.main_toll, INVOICES.secondary_toll


def filed(portal, planted, periods=PERIODS):
    """`planted` has the supplier's differences, as period, line, field and soles."""
    office = Office(portal, Market(suppliers=2, supplies=4, periods=periods))
    for period in periods:
        filing = office.market.filing(period=period)
        for _, line, field, soles in (each for each in planted if each[0] == period):
            filing.overbill(line, field, soles)
        office.file(filing, tables=(1, 2, 3, 4, 5) if period == periods[0] else (4, 5))
    return office


@pytest.fixture
def year(portal):
    planted = [("202501", 1, SECONDARY, 10_000), ("202501", 2, MAIN, 5000), ("202502", 2, MAIN, -5000)]
    return filed(portal, [*planted, ("202503", 1, MAIN, 20)])


def differences(office, who="analyst", **query):
    return office.api(who).get("/differences", query_string=SPAN | query).json


def claim(office, found):
    keys = ("period", "supply", "point", "charge")
    return open_case(office, {key: found[key] for key in keys}).json["id"]


def test_settled_differences_stay_in_the_list_and_leave_the_totals(year):
    answer = differences(year)

    assert [(d["difference"], d["settled_with"], d["interest"]) for d in answer["differences"]] == [
        ("10000.00", [], "1200.00"),
        ("5000.00", ["202502"], None),
        ("-5000.00", ["202501"], None),
    ]
    assert [answer["totals"][key] for key in ("over", "under", "interest")] == ["10000.00", "0.00", "1200.00"]
    assert answer["suppliers"][0]["within_tolerance"]["over"] == "20.00"
    assert differences(year, charge="main_toll")["totals"]["net"] == "0.00"
    assert differences(year, to="202501", supply="CL0002")["differences"][0]["settled"]
    assert differences(year, year.supplier) == answer
    assert differences(year, year.rival)["differences"] == []
    book = sheets(year.api("analyst").get("/differences.xlsx", query_string=SPAN).data)
    assert (book["Diferencias"][2][13], book["Por empresa"][1][3]) == ("febrero de 2025", 10_000)


def test_a_range_that_is_too_long_or_backwards_is_refused(office):
    firsts = ("202004", "202003", "202504")
    answers = [office.api().get("/differences", query_string=SPAN | {"from": first}) for first in firsts]
    assert [answer.status_code for answer in answers] == [200, 422, 422]


def test_an_open_case_suspends_a_settlement_and_a_justified_one_is_no_overcharge(year):
    toll, provisional_bill, _ = differences(year)["differences"]
    claim(year, provisional_bill)
    case = claim(year, toll)
    assert differences(year)["totals"]["over"] == "15000.00"

    year.api("analyst").post(f"/cases/{case}/close", json={"outcome": "justified", "text": "Conforme."})
    answer = differences(year)
    assert (answer["totals"]["over"], answer["totals"]["interest"]) == ("5000.00", "0.00")
    assert answer["differences"][-1]["case"] == case

    larger = year.market.filing(period="202501")
    larger.overbill(1, SECONDARY, 12_000)
    year.file(larger, tables=(5,))
    assert differences(year)["totals"]["over"] == "12000.00"


def test_a_refund_that_is_billed_again_in_field_31_settles_nothing(portal):
    moved = [("202502", 1, MAIN, -5000), ("202502", 1, INVOICES.other_taxed, 5000)]
    office = filed(portal, [("202501", 1, MAIN, 5000), *moved], PERIODS[:2])
    assert [differences(office, **only)["totals"]["over"] for only in ({}, {"supply": "CL0001"})] == [
        "5000.00"
    ] * 2


@pytest.mark.parametrize("seed", range(2))
def test_a_ranges_totals_are_those_of_its_months_less_what_was_settled(portal, seed):
    chance, periods = random.Random(seed), [shift("202501", n) for n in range(5)]
    places = [(period, line, field) for period in periods for line in (1, 2) for field in (MAIN, SECONDARY)]
    office = filed(portal, [(*place, chance.choice([0, 3, 2000, -2000])) for place in places], periods)
    api, whole = office.api("analyst"), differences(office, to=periods[-1])["differences"]
    monthly = {period: api.get(f"/charges?period={period}").json["totals"] for period in periods}
    assert {each["settled"] for each in whole} == {True, False}

    for first, last in ((a, b) for a in periods for b in periods if a <= b):
        answer = differences(office, **{"from": first, "to": last})
        assert answer["differences"] == [each for each in whole if first <= each["period"] <= last]
        for side in ("over", "under"):
            months = [sums for period, sums in monthly.items() if first <= period <= last]
            gross = sum(Decimal(sums[kind][side]) for sums in months for kind in ("firm", "provisional"))
            settled = [d for d in answer["differences"] if d["settled"] and d["verdict"] == side]
            assert Decimal(answer["totals"][side]) == gross - sum(Decimal(d["difference"]) for d in settled)


def test_after_the_worker_has_built_ahead_no_month_is_recomputed(year, monkeypatch):
    refreshing.refresh(year.portal)
    monkeypatch.delattr(inputs, "load")
    for who in ("analyst", year.supplier):
        assert differences(year, who, **{"from": "202101"})["total"] == 3


def test_the_pages_open_on_the_differences_and_say_which_were_settled(year):
    analyst = signed_in(year, "analyst")

    def rows(query):
        return len(re.findall(r'href="/charges/2025\d\d/CL', analyst.get(f"/charges?{query}").text))

    assert [rows(QUERY), rows("period=202502"), rows(f"{QUERY}&verdict=any")] == [3, 1, 24]
    new_case = f"/cases/new?supplier={year.supplier}&supply=CL0002"
    for path in ("/charges?period=202501", "/charges/202501/CL0002", "/supplies/CL0002", new_case):
        assert "Compensada Suma cero con febrero" in words(analyst.get(path)), path
    own = words(analyst.get(f"/charges?{QUERY}&supplier={year.supplier}"))
    assert "Llevar a un caso 1 cobro de más S/ 10,000.00 firmes" in own


def test_a_list_whose_charges_are_all_in_a_case_offers_none_to_tick(year):
    analyst, path = signed_in(year, "analyst"), f"/charges?{QUERY}&supply=CL0001"
    assert "Reunir los marcados" in words(analyst.get(path))

    claim(year, differences(year)["differences"][0])

    assert "Reunir los marcados" not in words(analyst.get(path))


def test_a_supplier_that_underbilled_stands_before_one_with_no_difference(office):
    first, second = sorted((office.supplier, office.rival))
    underbilled = office.market.filing(second)
    underbilled.overbill(1, MAIN, -5000)
    office.file(office.market.filing(first))
    office.file(underbilled)

    answer = office.api("analyst").get("/differences").json

    assert [each["supplier"] for each in answer["suppliers"]] == [second, first]


def test_the_home_says_that_its_totals_still_count_what_was_settled(portal):
    office = filed(portal, [("202502", 2, MAIN, 5000), ("202503", 2, MAIN, -5000)])
    analyst = signed_in(office, "analyst")

    assert "Diferencias firmes · 0 cargos" in words(analyst.get("/charges"))
    home = words(analyst.get("/"))
    assert "Diferencias firmes · 1 cargo" in home
    assert "Allí se apartan de estos totales las diferencias compensadas" in home


def test_a_months_page_does_not_wait_for_large_neighbours_and_says_so(year, monkeypatch):
    monkeypatch.setattr(in_force, "QUICK_TO_RENEW", 0)
    analyst = signed_in(year, "analyst")

    assert "Falta recalcular 2 meses vecinos" in words(analyst.get("/charges?period=202501"))
    assert "Compensada" in words(analyst.get("/charges?period=202501&current=true"))


def test_the_statement_answers_and_says_what_was_not_checked(year):
    def statement(supply, who="analyst", **query):
        return year.api(who).get(f"/supplies/{supply}/statement.pdf", query_string=SPAN | query)

    overbilled = pdf_text(statement("CL0001", to="202504").data)
    for said in ("Sí. Se facturaron S/ 10,000.00", "1.12^(12/12)", "nada se comprobó, de abril de 2025"):
        assert said in overbilled
    assert "No queda ningún cobro de más" in pdf_text(statement("CL0002").data)
    assert "No se puede decir" in pdf_text(statement("CL0001", **{"from": "202401", "to": "202402"}).data)
    assert statement("CL0001", year.rival).status_code == 404


def test_a_statement_gives_no_amount_of_a_refund_that_other_supplies_share(year):
    analyst, keys = year.api("analyst"), ("period", "supply", "point", "charge")
    case = open_case(year, *({key: d[key] for key in keys} for d in differences(year)["differences"])).json
    refund = {"amount": "7777.00", "paid_on": str(clock.today()), "reference": "Nota 1"}
    analyst.post(f"/cases/{case['id']}/refunds", json=refund)

    said = pdf_text(analyst.get("/supplies/CL0001/statement.pdf").data)
    assert ("abarca varios suministros" in said, "7,777" in said) == (True, False)
