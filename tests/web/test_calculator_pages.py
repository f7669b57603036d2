import html
import io
import re
from datetime import date
from decimal import Decimal
from html.parser import HTMLParser

import openpyxl
import pytest

from sicli.common.exact import rounded
from sicli.tariffs.calculators import CALCULATORS as TARIFFS
from sicli.tenders.calculators import CALCULATORS as TENDERS
from tests.support.pages import signed_in, words
from tests.tariffs.market import BAR_RISE

TARIFF, TENDER = "/calculators/tariffs/", "/calculators/tenders/"


class Controls(HTMLParser):
    """What a browser would send for a page's visible controls."""

    def __init__(self, page):
        super().__init__()
        self.values, self._open = {}, None
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "input" and given["name"] not in ("csrf_token", "form_key", "file"):
            self.values[given["name"]] = given.get("value") or ""
        elif tag in ("select", "textarea"):
            self._open, self.values[given["name"]] = (tag, given["name"]), ""
        elif tag == "option" and "selected" in given:
            self.values[self._open[1]] = given["value"]

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = data.strip()

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None


@pytest.fixture
def analyst(office):
    return signed_in(office, "analyst")


def link(page, text):
    return html.unescape(re.search(f'href="([^"]+)">{re.escape(text)}<', page.text)[1])


def note(page, control):
    return html.unescape(re.search(f'id="{control}-note".*?</(div|td)>', page.text, re.S)[0])


def example_of(client, name):
    return Controls(client.get(f"{TENDER}{name}?source=example")).values


def figures(document):
    """Every number in some JSON, but for months."""
    if isinstance(document, dict):
        return figures([value for key, value in document.items() if "month" not in key or key == "months"])
    if isinstance(document, list):
        return set().union(*map(figures, document))
    is_figure = re.fullmatch(r"(?!20\d{4}$)\d+(\.\d+)?", str(document))
    return {rounded(Decimal(document), 4)} if is_figure else set()


def figures_on(page):
    found = re.findall(r"\d[\d,]*(?:\.\d+)?", words(page))
    return {rounded(Decimal(text.replace(",", "")), 4) for text in found if len(text) < 24}


def test_every_calculators_page_takes_its_example_and_shows_the_apis_figures(office, analyst):
    api, index = office.api("analyst"), analyst.get("/calculators")
    for calculator in TARIFFS:
        address = link(index, calculator.title)
        example = analyst.get(link(analyst.get(address), "Ver un ejemplo con datos inventados"))
        page = analyst.get(address, query_string=Controls(example).values)
        expected = api.get(f"/tariffs/{calculator.name}", query_string=calculator.example).json
        assert figures(expected)
        assert figures(expected) <= figures_on(page), calculator.name
        assert all(" ".join(step["step"].split()) in words(page) for step in expected["trace"])
    for name, calculator in TENDERS.items():
        page = analyst.send(link(index, calculator.title), **example_of(analyst, name))
        expected = api.post(f"/tenders/{name}", json=calculator.example).json
        for key, rows in calculator.result_schema.lists.items():
            shown = [column for column, field in rows.record.values.items() if field.on_screen]
            expected[key] = [[row[column] for column in shown] for row in expected[key]]
        days = re.findall(r"'(\d{4}-\d\d-\d\d)'", str(expected))
        assert figures(expected) or days
        assert figures(expected) <= figures_on(page), name
        assert all(f"{date.fromisoformat(day):%d/%m/%Y}" in words(page) for day in days)
        assert words(page) == words(analyst.get(f"{TENDER}{name}/example"))


def test_a_supplier_is_offered_the_tariff_calculators_alone(office, analyst):
    assert "Migración de un usuario" in words(analyst.get("/calculators"))
    page = signed_in(office, office.supplier).get("/calculators")
    assert "Costo de racionamiento" in words(page)
    assert TENDER not in page.text


def test_bad_tariff_input_is_named_beside_its_field_and_stays(analyst):
    for name, changes, control, message in [
        ("bar-prices", {"date": "2020-01-01"}, "date", "del 01/05/2013 al 30/04/2014"),
        ("bar-prices", {"date": ""}, "date", "Falta este dato"),
        ("monthly-prices", {"period": "202001"}, "period", "del 01/05/2013 al 30/04/2014"),
        ("monthly-prices", {"bar": "Limma"}, "bar", "¿Quiso decir Lima?"),
        ("monthly-prices", {"bar": '"><b>'}, "bar", "no es una barra"),
        ("figv", {"date": "2012-01-01"}, "date", "al 28/02/2011"),
        ("figv", {"price": "11,79"}, "price", "punto decimal"),
        ("vad", {"fbp": ""}, "fbp", "el FBP"),
        ("vad", {"weight": "1=0.5\r\n2=0.4"}, "weight", "suman 0.9"),
        ("vad", {"bt_weight": "9=1"}, "bt_weight", "no es un sector"),
        ("reactive", {"inductive_kvarh-1": ""}, "inductive_kvarh-1", "Falta este dato"),
        ("energy-weight", {"pebt-2": ""}, "pebt-2", "una por año"),
        ("expand-user", {"energy_factor-3": "101"}, "energy_factor-3", "entre 0.1 y 10"),
    ]:
        example = analyst.get(link(analyst.get(TARIFF + name), "Ver un ejemplo con datos inventados"))
        typed = Controls(example).values | changes
        page = analyst.get(TARIFF + name, query_string=typed)
        assert (page.status_code, Controls(page).values) == (422, typed)
        assert message in note(page, control)


def test_missing_indices_are_named_with_a_link_to_where_they_are_loaded(office, analyst):
    rows = [{"period": "201306", "name": name, "value": value} for name, value in BAR_RISE.items()]
    office.load_catalogs({"indices": rows})

    provisional = analyst.get(f"{TARIFF}ppeg?date=2013-07-04")
    refused = analyst.get(f"{TARIFF}sector?date=2013-06-04&sector=1")

    assert "Faltan los índices de mayo de 2013; julio de 2013" in words(provisional)
    assert "IPCu de junio de 2013" in words(refused)
    assert link(provisional, "Cargue los índices") == link(refused, "Cargue los índices") == "/catalogs"


def test_a_tariff_result_is_exported_with_its_trace(analyst):
    address = link(analyst.get(f"{TARIFF}bar-prices?date=2013-06-04"), "Descargar en Excel")
    book = openpyxl.load_workbook(io.BytesIO(analyst.get(address).data))

    assert ("Lima", 220, 17.34, 11.79, 10.73) in book["Resultado"].values
    assert book["Cálculo paso a paso"].max_row > 10
    assert analyst.get(address.replace("2013", "2020"), follow_redirects=True).status_code == 422


def test_bad_tender_input_is_named_beside_its_field_and_stays(analyst):
    for name, changes, control, message in [
        ("award", {"price_cap": ""}, "price_cap", "Falta."),
        ("award", {"offers-1-mw": '"><b>'}, "offers-1-mw", "debe ser un número"),
        ("award", {"offers-2-bidder": "Nadie"}, "offers-2-bidder", "no está en la lista de postores"),
        ("indexation", {"contracts-0-TC0": ""}, "contracts-0-TC0", "su fórmula lo necesita"),
        ("indexation", {"indices-1-PGN": ""}, "indices-1-PGN", "lo necesita"),
        (
            "indexation",
            {"contracts-0-call_date": "2013-01-15"},
            "contracts-0-a",
            "del 01/05/2013 al 30/04/2014",
        ),
        ("billing", {"energy-0-from_day": "9"}, "energy-0-from_day", "después de «Hasta el día»"),
    ]:
        typed = example_of(analyst, name) | changes
        page = analyst.send(TENDER + name, **typed)
        assert (page.status_code, Controls(page).values) == (422, typed)
        assert message in note(page, control)


def test_an_error_about_a_whole_list_is_shown_with_it(analyst):
    page = analyst.send(
        f"{TENDER}migration", **example_of(analyst, "migration") | {"notice_date": "2016-01-01"}
    )
    assert "Demandas del usuario Debe traer al menos dos meses" in words(page)


def test_rows_are_added_and_removed_and_a_result_reopens_in_the_form(analyst):
    typed = example_of(analyst, "migration")

    added = Controls(analyst.send(f"{TENDER}migration?list=contracts", **typed)).values
    removed = Controls(analyst.send(f"{TENDER}migration?list=contracts&remove=0", **added)).values
    result = analyst.send(f"{TENDER}migration", **removed)
    reopened = Controls(analyst.get(link(result, "Cambiar los datos"))).values

    assert typed.items() < added.items()
    assert [removed[f"contracts-{row}-id"] for row in range(3)] == ["Río-1", "Antiguo-1", ""]
    assert "Río-1 40 2.5" in words(result)
    assert reopened == {name: text for name, text in removed.items() if not name.startswith("contracts-2")}


def test_a_list_takes_no_row_past_its_limit(analyst):
    full = example_of(analyst, "migration") | {f"contracts-{row}-id": "G" for row in range(50)}

    page = analyst.send(f"{TENDER}migration?list=contracts", **full)

    assert "El límite es de 50 filas" in words(page)
    assert "contracts-50-id" not in Controls(page).values
    assert analyst.send(f"{TENDER}migration", **full | {"contracts-50-id": "G"}).status_code == 413


def test_another_calculators_input_or_an_unknown_calculator_is_refused(analyst):
    source = analyst.send(f"{TENDER}calendar", **example_of(analyst, "calendar")).request.path.split("/")[-1]

    assert analyst.get(f"{TENDER}award?source={source}").status_code == 422
    assert analyst.get(f"{TENDER}calendar/{source}/curve.svg").status_code == 404
    assert [analyst.get(f"{path}none").status_code for path in (TARIFF, TENDER)] == [404, 404]


def test_an_uploaded_workbook_reopens_in_the_form_and_gives_the_same_figures(analyst):
    for name, calculator in TENDERS.items():
        uploaded = analyst.send(TENDER + name, file=(io.BytesIO(calculator.example_xlsx()), "datos.xlsx"))
        reopened = analyst.get(link(uploaded, "Cambiar los datos"))

        assert words(analyst.send(TENDER + name, **Controls(reopened).values)) == words(uploaded)


@pytest.mark.parametrize("name", ["2013-01-15", "power_price", "{0} (start_month)"])
def test_a_users_name_stays_as_typed_beside_a_peruvian_date_and_a_fields_label(office, analyst, name):
    typed = example_of(analyst, "indexation") | {"contracts-0-id": name}
    contract = TENDERS["indexation"].example["contracts"][0] | {"id": name, "call_date": "2013-01-20"}

    result = analyst.send(f"{TENDER}indexation", **typed)
    refused = analyst.send(f"{TENDER}indexation", **typed | {"contracts-0-call_date": "2013-01-20"})
    answer = office.api("analyst").post(
        "/tenders/indexation", json=TENDERS["indexation"].example | {"contracts": [contract]}
    )

    assert f"{name}: precio base de potencia" in words(result)
    assert "rigen nuevos precios desde el 04/07/2013" in words(result)
    said = f"Contrato «{name}»: SICLI no tiene la resolución de precios en barra vigente el"
    assert f"{said} 20/01/2013" in words(refused)
    assert f"{said} 2013-01-20" in answer.json["detail"]


def test_a_name_that_spells_the_indices_file_is_not_sent_to_load_indices(analyst):
    page = analyst.get(f"{TARIFF}monthly-prices?period=201306&bar=indices.csv")

    assert "«indices.csv» no es una barra" in words(page)
    assert "Cargue los índices" not in words(page)


def test_a_tariff_results_date_is_exported_as_a_date(analyst):
    export = analyst.get(
        f"{TARIFF}first-year-remuneration/result.xlsx?line=Tintaya&operation_date=2013-11-20"
    )
    values = dict(openpyxl.load_workbook(io.BytesIO(export.data))["Resultado"].values)

    assert values["El peaje entra en el pliego el"].date() == date(2013, 12, 4)
