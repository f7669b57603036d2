"""A clerk goes from a meter's export to a certificate."""

from playwright.sync_api import expect

from sicli.filing.processing import process_waiting
from tests.browser.test_clerk import RESULT, button, see
from tests.support.browser import assert_accessible


def test_a_clerk_files_from_a_meters_export(office, page, sign_in):
    filing = office.market.filing()
    office.file(filing, [1, 2, 3])
    supply = filing.supplier.sites[0].code
    rows = [";".join(row[3:]) for row in filing.table(4) if row[1] == supply]
    export = "\n".join(["Medidor: 0000123", "Fecha;Activa;Reactiva", *rows]).encode()
    sign_in(page)
    page.goto("/upload")
    page.get_by_role("link", name="Armar la Tabla 4 desde los medidores").click()
    page.get_by_label("Archivos de los medidores").set_input_files(
        {"name": "planta.csv", "mimeType": "text/csv", "buffer": export}
    )
    button(page, "Leer los archivos").click()
    page.get_by_label("en qué unidad está").select_option("kWh")
    button(page, "Leer de nuevo").click()
    page.get_by_label("Suministro", exact=True).fill(supply)
    assert_accessible(page)
    button(page, "Ver las curvas").click()

    expect(page.get_by_role("img", name="Demanda cada 15 minutos")).to_be_visible()
    assert_accessible(page)
    button(page, "Presentar").click()
    page.wait_for_url(RESULT)
    process_waiting(office.portal)
    page.reload()
    see(page, "Envío aceptado")
