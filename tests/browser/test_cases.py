from playwright.sync_api import expect

from tests.support.browser import assert_accessible, downloaded
from tests.support.cases import oficio, pdf_text


def test_an_overcharge_goes_from_the_ranking_to_a_closed_case(office, open_page, sign_in):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing)
    analyst, clerk = open_page(), open_page(java_script_enabled=False)
    sign_in(analyst, "analyst")
    sign_in(clerk)

    analyst.goto("/charges")
    analyst.get_by_role("checkbox", name="CL0001 · Peaje principal").check()
    analyst.get_by_role("button", name="Reunir los marcados en un caso").click()
    analyst.get_by_label("Referencia del oficio").fill("Oficio 123-2013")
    analyst.get_by_label("Plazo para responder").fill(oficio()["reply_by"])
    analyst.get_by_label("Mensaje a la empresa").fill("Sustente o corrija el peaje.")
    assert_accessible(analyst)
    assert downloaded(analyst, analyst.get_by_role("button", name="Ver un borrador")).startswith(b"%PDF")
    analyst.get_by_role("button", name="Abrir el caso").click()
    expect(analyst.get_by_text("Espera a la empresa")).to_be_visible()

    clerk.goto("/")
    clerk.get_by_role("link", name="1 cargo de julio de 2013").click()
    assert "S/ 4,210.00" in pdf_text(downloaded(clerk, clerk.get_by_role("link", name="Descargar en PDF")))
    office.file(tables=[5])
    clerk.get_by_label("Mensaje", exact=True).fill("Emitimos la nota de crédito.")
    note = {"name": "nota.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7 nota"}
    clerk.get_by_label("Archivos PDF").set_input_files(note)
    clerk.get_by_role("button", name="Enviar el mensaje").click()
    expect(clerk.get_by_text("Espera al analista")).to_be_visible()

    analyst.goto("/")
    analyst.get_by_role("link", name="Casos respondidos").click()
    assert_accessible(analyst)
    analyst.get_by_role("link", name="1 cargo de julio de 2013").click()
    expect(analyst.get_by_role("link", name="factura corregida")).to_be_visible()
    assert downloaded(analyst, analyst.get_by_role("link", name="nota.pdf")) == note["buffer"]
    analyst.get_by_label("Mensaje", exact=True).fill("Conforme con la nota.")
    analyst.get_by_text("Cerrar el caso", exact=True).click()
    analyst.get_by_label("Resultado").select_option(label="Devuelto al usuario")
    analyst.get_by_label("Importe recuperado").fill("4,210.00")
    assert_accessible(analyst)
    analyst.get_by_role("button", name="Cerrar con este resultado").click()
    expect(analyst.get_by_text("Cerró el caso.")).to_be_visible()

    clerk.reload()
    expect(clerk.get_by_text("Conforme con la nota.")).to_be_visible()
    expect(clerk.get_by_text("Devuelto al usuario")).to_be_visible()
