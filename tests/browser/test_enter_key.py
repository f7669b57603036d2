"""Enter in a field presses a form's first button. It must not do what cannot be undone."""

import pytest
from playwright.sync_api import expect

from tests.support.cases import charge_of, oficio, open_case


@pytest.fixture
def analyst(open_page, sign_in):
    page = open_page(java_script_enabled=False)
    sign_in(page, "analyst")
    return page


def posts_of(page):
    """A list that gathers the last part of each address that the page posts to."""
    posts = []
    page.on("request", lambda sent: sent.method == "POST" and posts.append(sent.url.rsplit("/", 1)[1]))
    return posts


def test_enter_does_not_grant_a_code(office, analyst):
    asked = office.api().post("/supply-code-requests", json={"name": "Planta Sur", "ruc": "20504572146"}).json
    analyst.goto(f"/supply-code-requests/{asked['id']}")
    posts = posts_of(analyst)

    analyst.get_by_label("Código", exact=True).press("Enter")
    analyst.get_by_label("Código", exact=True).fill("CL7777")
    analyst.get_by_text("Otorgar…").press("Enter")
    analyst.get_by_role("button", name="Otorgar el código").press("Enter")

    expect(analyst.get_by_text("CL7777", exact=True)).to_be_visible()
    assert posts == ["grant"]


def test_enter_in_the_amount_recovered_does_not_send_the_closing_message(office, analyst):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing)
    analyst.goto(f"/cases/{open_case(office, charge_of(filing)).json['id']}")
    posts = posts_of(analyst)

    analyst.get_by_label("Mensaje", exact=True).fill("Conforme con la nota.")
    analyst.get_by_text("Cerrar el caso", exact=True).click()
    analyst.get_by_label("Importe recuperado").fill("4210")
    analyst.get_by_label("Importe recuperado").press("Enter")
    analyst.get_by_label("Resultado").select_option(label="Devuelto al usuario")
    analyst.get_by_role("button", name="Cerrar con este resultado").click()

    expect(analyst.get_by_text("Cerró el caso.")).to_be_visible()
    assert posts == ["close"]


def test_enter_does_not_open_a_case_on_a_month(office, analyst):
    office.file(tables=(1, 2, 3, 4))
    analyst.goto(f"/compliance/201307?supplier={office.supplier}")
    analyst.get_by_role("link", name="Abrir un caso").click()
    analyst.get_by_label("Plazo para responder").fill(oficio()["reply_by"])
    analyst.get_by_label("Mensaje a la empresa").fill("Presente la Tabla 5.")
    reference = analyst.get_by_label("Referencia del oficio")

    reference.fill("Oficio 12")
    reference.press("Enter")
    reference.fill("Oficio 123-2013")
    analyst.get_by_role("button", name="Abrir el caso").click()

    expect(analyst.get_by_text("Oficio 123-2013")).to_be_visible()
