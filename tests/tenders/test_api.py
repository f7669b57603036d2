import io
import json

import openpyxl
import pytest

from sicli.common.spreadsheets import XLSX_TYPE
from sicli.tenders.calculators import AWARD, CALCULATORS
from tests.tenders.cases import column, run, sealed_bids


@pytest.fixture
def analyst(office):
    return office.api("analyst")


def test_every_calculator_answers_json_and_its_own_workbook_alike(analyst):
    for name, calculator in CALCULATORS.items():
        answer = analyst.post(f"/tenders/{name}", json=calculator.example).json
        assert answer == run(name, calculator.example)
        template = analyst.get(f"/tenders/{name}/template.xlsx").data
        from_book = analyst.post(f"/tenders/{name}", data=template, content_type=XLSX_TYPE).json
        assert from_book["title"] == answer["title"]


def test_an_award_comes_as_a_workbook_and_as_a_curve(analyst):
    book = openpyxl.load_workbook(io.BytesIO(analyst.post("/tenders/award.xlsx", json=sealed_bids()).data))
    assert book["Ofertas"]["A2"].value == "H1"
    curve = analyst.post("/tenders/award.svg", json=sealed_bids())
    assert curve.mimetype == "image/svg+xml"
    assert b"<svg" in curve.data


def test_numbers_in_the_body_are_read_exactly(analyst):
    body = json.dumps(sealed_bids())
    answer = analyst.post("/tenders/award", data=body.replace('"0.235"', "0.235"))
    assert column(answer.json["offers"], "weighted_price")["O2"] == "11.04"
    assert (
        analyst.post("/tenders/award", data=body.replace('"0.235"', "0.2350000000000000001")).status_code
        == 422
    )


def test_bad_input_is_a_problem_that_names_the_offer_and_the_field(analyst):
    document = sealed_bids()
    document["offers"][2]["mw"] = "NaN"
    answer = analyst.post("/tenders/award", json=document)
    assert (answer.status_code, answer.mimetype) == (422, "application/problem+json")
    assert answer.json["detail"].startswith("Oferta «B1» (n.º 3 de offers), campo mw")
    blank = analyst.get("/tenders/award/template.xlsx?blank=true").data
    assert "price_cap" in analyst.post("/tenders/award", data=blank, content_type=XLSX_TYPE).json["detail"]


def test_only_analysts_and_admins_calculate(office):
    clients = [office.api("admin"), office.api(), office.api("reader"), office.anonymous_api()]
    assert [c.post("/tenders/award", json=AWARD.example).status_code for c in clients] == [
        200,
        403,
        403,
        401,
    ]
