from playwright.sync_api import expect

from tests.support.browser import assert_accessible
from tests.support.pdfs import PDF


def test_diagrams_come_in_a_batch_and_copies_on_paper_and_one_is_refused(office, open_page, sign_in):
    office.file(tables=[1, 2, 3])
    clerk, analyst = open_page(), open_page()
    owed = office.api().get("/missing-documents?kind=diagram").json["documents"]
    names = [*(each["file_name"] for each in owed), "escaneo.pdf"]

    sign_in(clerk)
    clerk.goto("/documents/missing")
    clerk.get_by_role("link", name="Presentar varios").click()
    assert_accessible(clerk)
    clerk.get_by_label("Archivos PDF").set_input_files(
        [{"name": name, "mimeType": "application/pdf", "buffer": PDF} for name in names]
    )
    clerk.get_by_role("button", name="Revisar").click()
    assert_accessible(clerk)
    clerk.get_by_role("button", name="Presentar 2 documentos").click()
    expect(clerk.get_by_text("Presentó 2 documentos")).to_be_visible()

    sign_in(analyst, "analyst")
    analyst.goto(f"/documents/paper?supplier={office.supplier}")
    analyst.get_by_role("link", name="Marcar todas").click()
    assert_accessible(analyst)
    analyst.get_by_label("Fecha de entrega").fill("2013-07-01")
    analyst.get_by_label("Número de registro").fill("Exp. 12")
    analyst.get_by_role("button", name="Registrar").click()
    expect(analyst.get_by_text("Registró 2 copias")).to_be_visible()

    assert_accessible(analyst)
    analyst.get_by_role("link", name=names[0]).click()
    analyst.get_by_label("Motivo").fill("No muestra la BRG")
    analyst.get_by_text("Rechazar…").click()
    assert_accessible(analyst)
    analyst.get_by_role("button", name="Rechazar el documento").click()
    expect(analyst.get_by_text("Lo que aún falta")).to_be_visible()
    assert office.api().get("/missing-documents").json["total"] == 1
