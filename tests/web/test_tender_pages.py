import io
import json

import openpyxl
import pytest

from sicli.tenders.calculators import AWARD
from tests.support.pages import signed_in, words


@pytest.fixture
def analyst(office):
    return signed_in(office, "analyst")


def upload(client, content):
    return client.send("/tenders", file=(io.BytesIO(content), "licitación"))


def example_with(**changes):
    return json.dumps(AWARD.example | changes).encode()


@pytest.mark.parametrize("name", ["ejemplo.xlsx", "ejemplo.json"])
def test_the_example_on_offer_gives_the_page_that_the_shortcut_gives(analyst, name):
    result = upload(analyst, analyst.get(f"/tenders/inputs/{name}").data)

    assert words(result) == words(analyst.get("/tenders/example"))


def test_each_offer_stands_with_its_outcome_and_reason(analyst):
    page = words(analyst.get("/tenders/example"))

    assert "La demanda queda cubierta desde el mes 13" in page
    assert "Semilla del sorteo 2013 " in page
    assert "Diésel-1 No 60 14.38 0 Supera el precio máximo" in page
    for outcome in AWARD.from_bytes(AWARD.example_json()).offers:
        assert " ".join(outcome.reason.split()) in page


def test_the_chart_and_the_export_are_of_the_uploaded_file_and_for_its_sender_alone(office, analyst):
    path = upload(analyst, example_with(price_cap="12.345")).request.path

    chart = analyst.get(f"{path}/curve.svg")
    book = openpyxl.load_workbook(io.BytesIO(analyst.get(f"{path}/award.xlsx").data))

    assert "12.345" in chart.text
    assert "sandbox" in chart.headers["Content-Security-Policy"]
    assert ("Precio máximo (ctm/kWh)", 12.345) in book["Resumen"].values
    assert signed_in(office, "admin").get(path).status_code == 404


@pytest.mark.parametrize("changes", [{"price_cap": "1"}, {"offers": []}])
def test_a_tender_that_awards_nothing_says_so(analyst, changes):
    assert "No se adjudicó ninguna oferta" in words(upload(analyst, example_with(**changes)))


def test_bad_input_is_explained_beside_the_form(analyst):
    offers = [AWARD.example["offers"][0] | {"mw": "mucho"}]

    refused = upload(analyst, example_with(offers=offers))

    assert refused.status_code == 422
    assert "«Gas-1» (n.º 1 de offers), campo mw" in words(refused)
    assert upload(analyst, analyst.get("/tenders/inputs/plantilla.xlsx").data).status_code == 422
    assert "Elija un archivo" in words(analyst.send("/tenders"))
