import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, assert_accessible
from tests.support.no_rates import office_without_rates


@pytest.fixture
def office(portal):
    return office_without_rates(portal)


def test_an_analyst_goes_from_the_code_lists_alone_to_a_firm_overcharge(office, open_page, sign_in):
    page = open_page()
    sign_in(page, "analyst")

    def follow(control, heading):
        control.click()
        expect(page.get_by_role("heading", name=heading).first).to_be_visible()
        assert_accessible(page)

    page.goto("/charges?charge=main_toll")
    expect(page.locator("tbody .tag.good")).to_have_count(0)
    follow(page.get_by_role("link", name="Revisar y adoptar las tarifas"), "Tarifas de octubre de 2026")
    follow(page.get_by_role("button", name="propuestas"), "Cargos de octubre de 2026")
    largest = page.get_by_role("region", name="de mayor a menor").locator("tbody tr").first
    expect(largest).to_contain_text("Usa una tarifa adoptada de las facturas")
    follow(largest.get_by_role("link"), "de más")

    page.set_viewport_size(PHONE)
    follow(page.locator(":target").get_by_role("link", name="tarifas del mes"), "Tarifas de octubre de 2026")
    follow(page.get_by_role("link", name="Registrar: Peaje principal, usuario libre"), "Registrar")
    page.get_by_label("Peaje (S/ por kW-mes)").fill("3150")
    follow(page.get_by_role("button", name="Ver qué cambia"), "Revise los cambios")
    expect(page.get_by_role("alert")).to_contain_text("3 empresas facturan con 31.5")
    page.get_by_role("link", name="Corregir").click()
    page.get_by_label("Peaje (S/ por kW-mes)").fill("31,50")
    page.get_by_role("button", name="Ver qué cambia").click()
    follow(page.get_by_role("button", name="Confirmar y cargar"), "Tarifas de octubre de 2026")

    office.load_catalogs({name: office.published[name] for name in ("system_peaks", "loss_factors", "vad")})
    page.goto("/charges?verdict=over&certainty=firm")
    expect(page.get_by_role("region", name="de mayor a menor").locator("tbody tr")).to_have_count(
        len(office.planted)
    )
