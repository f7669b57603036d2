"""The demo's faulty files become a certificate with no second upload."""

import pytest
from playwright.sync_api import expect

from sicli.demo import faults
from sicli.filing.processing import process_waiting
from tests.browser.test_clerk import RESULT, button, choose, received, see
from tests.support.browser import DESKTOP, PHONE, assert_accessible, downloaded
from tests.support.office import files_of
from tests.validators.saving import header, joined
from validators.model.layouts import INVOICES


def wait_for_result(page, office):
    page.wait_for_url(RESULT)
    process_waiting(office.portal)
    page.reload()


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_clerk_mends_a_rejection_on_the_spot(office, open_page, sign_in, viewport):
    office.file(tables=[1, 2, 3])
    right, faulty = office.market.filing(), office.market.filing()
    faults.clerical_slips(faulty)
    page = open_page(viewport=viewport)
    sign_in(page)
    page.goto("/upload")
    choose(page, files_of(faulty, [4, 5]))
    button(page, "Presentar").click()
    wait_for_result(page, office)

    page.get_by_role("link", name="Corregir aquí").click()
    see(page, "Corregir el envío")
    page.get_by_label("Cambiar V09MT por B09MT en 2,976 filas").check()
    for table, line, field in ((4, 4000, 5), (5, 2, 11), (5, 1, 33)):
        cell = page.get_by_role("group", name=f"tabla{table}.txt, línea {line}:")
        cell.get_by_label("Valor correcto").fill(right.table(table)[line - 1][field - 1])
    button(page, "Ver los cambios").click()
    see(page, "Revise los cambios")
    expect(page.get_by_role("row").filter(has_text="2,976 filas")).to_contain_text("B09MT")
    button(page, "Presentar con estos cambios").click()
    wait_for_result(page, office)

    see(page, "Envío aceptado")
    assert downloaded(page, page.get_by_role("link", name="(PDF)")).startswith(b"%PDF-")
    assert downloaded(page, page.get_by_role("link", name="tabla4.txt")) == b"".join(right.chunks(4))
    assert (received(office)[0]["finding_counts"], office.in_force(5)) == ([], right.table(5))


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_clerk_mends_an_outdated_dry_run_and_sees_what_it_withdraws(office, open_page, sign_in, viewport):
    office.file(tables=[1, 2, 3, 4])
    filing = office.market.filing()
    filing.overbill(1, INVOICES.main_toll, 5000)
    tried = office.file(files={"t5.txt": "|".join(filing.invoice(1)).encode()}, dry_run=True, replace=True)
    office.file(tables=[5])
    page = open_page(viewport=viewport)
    sign_in(page)
    page.goto(f"/submissions/{tried['id']}")
    button(page, "Validar de nuevo y ver qué cambiaría").click()
    expect(page.get_by_text("Es solo una prueba")).to_be_visible()
    wait_for_result(page, office)
    see(page, "Prueba superada")

    page.get_by_role("link", name="Corregir un importe").click()
    page.get_by_label("Cambiar el importe a").check()
    assert_accessible(page)
    button(page, "Ver los cambios").click()
    expect(page.get_by_text("el portal retirará 1 factura")).to_be_visible()
    assert_accessible(page)
    button(page, "Presentar con estos cambios").click()
    wait_for_result(page, office)

    assert office.in_force(5) == office.market.filing().table(5)[:1]


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_clerk_answers_what_the_reader_could_not_settle(office, open_page, sign_in, viewport):
    office.file(tables=[1, 2, 3])
    invoices = office.market.filing().table(5)
    names = [*header(5)[:10], "X_FP", "Y_FP", *header(5)[12:]]
    text = joined([names, *invoices, ["Ajuste", *[""] * 31, "-50"]])
    page = open_page(viewport=viewport)
    sign_in(page)
    page.goto(f"/submissions/{office.file(files={'ventas.txt': text.encode()})['id']}/fix")
    assert_accessible(page)
    page.get_by_label("«X_FP»").select_option("11")
    page.get_by_label("«Y_FP»").select_option("12")
    button(page, "Ver los cambios").click()
    page.get_by_label("¿Es una fila").select_option("omit")
    assert_accessible(page)
    button(page, "Ver los cambios").click()
    assert_accessible(page)
    button(page, "Presentar con estos cambios").click()
    wait_for_result(page, office)

    assert office.in_force(5) == invoices
