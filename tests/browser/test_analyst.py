from playwright.sync_api import expect

from tests.support.browser import assert_accessible, downloaded
from tests.web.test_during_a_backlog import queue_up


def test_an_analyst_goes_from_the_review_queue_to_a_charges_arithmetic(office, page, sign_in):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    del filing.table(4)[4:8]
    submission = office.file(filing)
    sign_in(page, "analyst")

    def follow(link, heading):
        link.click()
        expect(page.get_by_role("heading", name=heading).first).to_be_visible()
        assert_accessible(page)

    def section(name):
        return page.get_by_role("navigation", name="Secciones").get_by_role("link", name=name)

    follow(section("Inicio"), "Quién falta")
    follow(section("Revisión"), "Revisión")
    follow(page.locator(f'a[href^="/submissions/{submission["id"]}"]').first, "Faltan intervalos en la curva")
    follow(section("Cargos"), "Cargos de julio de 2013")
    page.get_by_label("Resultado").select_option(label="Facturado de más")
    follow(page.get_by_role("button", name="Filtrar"), "Cargos de julio de 2013")
    expect(page.get_by_role("region", name="de mayor a menor").locator("tbody tr")).to_have_count(1)
    assert b"4210.00" in downloaded(page, page.get_by_role("link", name="en CSV"))

    follow(page.get_by_role("link", name="CL0001 · Peaje principal"), "facturado S/ 4,210.00 de más")
    expect(page.locator(":target").get_by_text("peaje × kW × FPMdP × PPMT")).to_be_visible()

    follow(page.get_by_role("link", name="Ver su curva de carga"), "Consumo de julio de 2013")
    expect(page.get_by_text("4 intervalos de 15 minutos sin lectura")).to_be_visible()
    drawn = "images => Promise.all(images.map(image => image.decode().then(() => image.naturalWidth > 0)))"
    assert page.locator("main img").evaluate_all(drawn) == [True, True]

    follow(section("Cumplimiento"), "Cumplimiento")
    follow(page.get_by_role("link", name="julio de 2013"), "Cumplimiento")
    follow(page.get_by_role("link", name="Con retraso"), f"{office.supplier} en julio de 2013")


def test_an_analyst_waits_for_a_months_first_charges_without_javascript(office, open_page, sign_in):
    office.file()
    queue_up(office)
    audited, page = open_page(), open_page(java_script_enabled=False)
    for each in (audited, page):
        sign_in(each, "analyst")
        each.goto("/charges")
    assert_accessible(audited)

    page.get_by_role("link", name="Esperar el resultado").click()

    expect(page.get_by_role("heading", name="De mayor a menor diferencia")).to_be_visible()
