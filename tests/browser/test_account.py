import pytest
from playwright.sync_api import expect

from catalogs.periods import shift
from sicli.common import clock
from sicli.sample import Market
from tests.support.browser import PHONE, assert_accessible, downloaded
from tests.support.cases import oficio, pdf_text
from tests.support.office import Office
from validators.model.layouts import INVOICES

YEAR = [shift("202501", months) for months in range(12)]


@pytest.fixture
def office(portal):
    office = Office(portal, Market(suppliers=2, supplies=3, periods=YEAR))
    for period in YEAR:
        filing = office.market.filing(period=period)
        filing.overbill(1, INVOICES.secondary_toll, 1000)
        filing.overbill(1, INVOICES.main_toll, {"202503": 5000, "202504": -5000}.get(period, 0))
        office.file(filing, tables=(1, 2, 3, 4, 5) if period == YEAR[0] else (4, 5))
    return office


def test_a_suppliers_year_goes_from_the_list_to_a_recorded_refund(office, open_page, sign_in):
    page = open_page()
    sign_in(page, "analyst")

    page.goto("/charges")
    page.get_by_role("link", name="Ver doce meses").click()
    assert_accessible(page)
    page.get_by_role("link", name=office.supplier, exact=True).click()
    page.set_viewport_size(PHONE)
    assert_accessible(page)
    page.get_by_role("button", name="Llevar a un caso 12 cobros de más").click()
    page.get_by_label("Referencia del oficio").fill("Oficio 12-2026")
    page.get_by_label("Plazo para responder").fill(oficio()["reply_by"])
    page.get_by_label("Mensaje a la empresa").fill("Devuelva el peaje cobrado de más.")
    page.get_by_role("button", name="Abrir el caso").click()
    expect(page.get_by_text("12 cargos de enero de 2025 a diciembre de 2025").first).to_be_visible()
    page.get_by_text("Registrar una devolución").click()
    page.get_by_label("Importe devuelto").fill("12,000.00")
    page.get_by_label("Fecha de pago").fill(str(clock.today()))
    page.get_by_label("Referencia de la devolución").fill("Nota de crédito 7")
    page.get_by_role("button", name="Registrar la devolución").click()
    expect(page.get_by_role("region", name="Devoluciones registradas")).to_contain_text("12,000.00")

    page.goto("/supplies/CL0001")
    assert_accessible(page)
    statement = downloaded(page, page.get_by_role("link", name="estado de cuenta"))
    for said in ("Sí. Se facturaron S/ 12,000.00 de más", "S/ 12,000.00 devueltos", "Nota de crédito 7"):
        assert said in pdf_text(statement)
