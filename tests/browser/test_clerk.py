"""A billing clerk's evening, in Chromium."""

import io
import json
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from sicli.certificates import envelope
from sicli.filing.processing import process_waiting
from tests.support.browser import assert_accessible, downloaded
from tests.support.office import files_of
from tests.support.pdfs import PDF

RESULT = re.compile(r"/submissions/\w{32}$")
WORKER_PATIENCE_MS = 120_000


def choose(page, files):
    payloads = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files.items()]
    page.get_by_label("Elegir archivos").set_input_files(payloads)


def drop(page, name, content):
    script = (
        "([name, text]) => { const t = new DataTransfer(); t.items.add(new File([text], name)); return t }"
    )
    transfer = page.evaluate_handle(script, [name, content.decode()])
    page.get_by_text("Arrastre aquí").dispatch_event("drop", {"dataTransfer": transfer})


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def see(page, heading):
    expect(page.get_by_role("heading", name=heading)).to_be_visible(timeout=WORKER_PATIENCE_MS)
    assert_accessible(page)


def received(office):
    return office.api().get("/submissions").json["submissions"]


@pytest.fixture
def clerk(page, sign_in):
    sign_in(page)
    page.goto("/upload")
    return page


@pytest.fixture
def users(office):
    return files_of(office.market.filing(), [1])


def test_a_clerk_goes_from_a_rejection_to_a_certificate(office, worker, clerk, open_page):
    faulty = office.market.filing()
    for row in faulty.table(4)[:2976]:
        row[2] = "BARR999"
    files = files_of(faulty)
    drop(clerk, "borrador.txt", b"no es una tabla")
    drop(clerk, "tabla1.txt", files.pop("tabla1.txt"))
    choose(clerk, files)
    button(clerk, "Quitar borrador.txt").click()
    expect(clerk.get_by_role("status")).to_contain_text("5 archivos")
    see(clerk, "Presentar información")
    button(clerk, "Presentar").dblclick()

    see(clerk, "Envío rechazado")
    finding = clerk.get_by_role("article").filter(has_text="Código desconocido")
    expect(finding).to_contain_text("2,976 veces")
    expect(finding.locator("dd mark")).to_have_text("BARR999")
    assert downloaded(clerk, clerk.get_by_role("link", name="(CSV)")).count(b"code-unknown") == 2976
    finding.get_by_role("link", name="Ver más ejemplos").click()
    see(clerk, "Código desconocido")
    clerk.get_by_role("link", name="Resultado del envío").click()
    clerk.get_by_role("link", name="Enviar los archivos corregidos").click()
    clerk.wait_for_url("/upload")
    choose(clerk, files_of(office.market.filing()))
    button(clerk, "Solo validar").click()

    see(clerk, "Prueba superada: falta presentar")
    button(clerk, "Presentar ahora").click()

    see(clerk, "Envío aceptado")
    pdf = PdfReader(io.BytesIO(downloaded(clerk, clerk.get_by_role("link", name="(PDF)"))))
    signed = json.loads(downloaded(clerk, clerk.get_by_role("link", name="(JSON)")))
    code = envelope.verify(signed, office.anonymous_api().get("/keys").json)["code"]
    assert code in pdf.pages[0].extract_text()
    assert [each["certificate"] for each in received(office)] == [code, None, None]
    clerk.goto("/submissions")
    expect(clerk.get_by_text(code)).to_be_visible()
    assert_accessible(clerk)

    stranger = open_page()
    stranger.goto("/certificates")
    see(stranger, "Verificar una constancia")
    stranger.get_by_label("Código de la constancia").fill(code)
    button(stranger, "Verificar").click()
    see(stranger, "Este portal emitió la constancia")


@pytest.mark.parametrize("javascript", [True, False])
def test_a_clerk_files_by_keyboard_with_or_without_javascript(office, open_page, sign_in, users, javascript):
    page = open_page(java_script_enabled=javascript)
    sign_in(page)
    page.goto("/upload")
    ((name, content),) = users.items()

    with page.expect_file_chooser() as chooser:
        for key in ("Tab", "Enter", "Tab", "Space"):  # the skip link, and then the first control
            page.keyboard.press(key)
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})
    for _ in range(3 if javascript else 2):  # past «Quitar» and the options
        page.keyboard.press("Tab")
    expect(button(page, "Presentar")).to_be_focused()
    page.keyboard.press("Enter")

    expect(page.get_by_text("Esperando su turno")).to_be_visible()
    if javascript:
        assert_accessible(page)
    process_waiting(office.portal)
    expect(page.get_by_role("heading", name="Envío aceptado")).to_be_visible()


def test_refusals_are_explained_and_the_files_stay_chosen(office, clerk, sign_in, users, tmp_path):
    def refused(reason):
        button(clerk, "Presentar").click()
        expect(clerk.get_by_role("alert")).to_contain_text(reason)

    refused("No eligió ningún archivo")
    gone = tmp_path / "tabla1.txt"
    gone.write_bytes(b"borrador")
    clerk.get_by_label("Elegir archivos").set_input_files(gone)
    gone.unlink()
    refused("No se puede leer «tabla1.txt»")
    choose(clerk, users)
    clerk.context.clear_cookies()
    refused("Su sesión venció")
    assert_accessible(clerk)

    sign_in(clerk.context.new_page())
    button(clerk, "Presentar").click()

    expect(clerk).to_have_url(RESULT)
    assert [file["size"] for file in received(office)[0]["files"]] == [len(users["tabla1.txt"])]


def test_an_upload_whose_answer_was_lost_is_sent_again_and_filed_once(office, clerk, users):
    def lose_the_answer(route):
        if route.request.method != "POST":
            return route.fallback()
        key = clerk.locator("#upload [name=form_key]").input_value()
        token = clerk.locator("#upload [name=csrf_token]").input_value()
        file = {"name": "tabla1.txt", "mimeType": "text/plain", "buffer": users["tabla1.txt"]}
        clerk.request.post("/upload", multipart={"form_key": key, "csrf_token": token, "files": file})
        return route.fulfill(status=408, content_type="text/html", body="<h1>Request Timeout</h1>")

    choose(clerk, users)
    clerk.route("/upload", lose_the_answer)
    button(clerk, "Presentar").click()
    expect(clerk.get_by_role("alert")).to_contain_text("no se duplicará")
    (arrived,) = received(office)

    clerk.unroute("/upload")
    button(clerk, "Presentar").click()

    expect(clerk).to_have_url(f"/submissions/{arrived['id']}")
    assert len(received(office)) == 1


def test_a_clerk_withdraws_an_invoice_and_files_a_missing_diagram(office, clerk):
    office.file(tables=[1, 2, 3, 5])
    clerk.goto("/data?table=5")
    see(clerk, "Venta al Usuario Libre")
    clerk.get_by_role("checkbox").first.check()
    button(clerk, "Retirar las marcadas…").click()
    see(clerk, "Retirar 1 fila de la Tabla 5")
    clerk.get_by_label("Motivo del retiro").fill("Se facturó a otro cliente")
    button(clerk, "Confirmar el retiro de 1 fila").click()
    clerk.wait_for_url(RESULT)
    process_waiting(office.portal)
    assert len(office.in_force(5)) == 1

    clerk.goto("/documents/missing")
    see(clerk, "Contratos y diagramas")
    clerk.get_by_role("link", name="Diagrama unifilar de").first.click()
    see(clerk, "Presentar un documento")
    pdf = {"name": "unifilar.pdf", "mimeType": "application/pdf", "buffer": PDF}
    clerk.get_by_label("Archivo PDF").set_input_files(pdf)
    button(clerk, "Presentar el documento").click()
    expect(clerk.get_by_role("link", name="unifilar.pdf")).to_be_visible()
    assert_accessible(clerk)
