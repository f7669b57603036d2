import html
import io
import re
from decimal import Decimal

import pytest

from sicli.web.views import fixes
from tests.support.office import files_of
from tests.support.pages import signed_in, words
from validators.model.layouts import INVOICES, LOAD


def hidden(page):
    found = re.findall(r'<input[^>]*?name="(\w+)"[^>]*?type="hidden"[^>]*?value="([^"]*)"', page.text)
    found += re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in found if name != "csrf_token"}


def filed(office, answer):
    return office.outcome(answer.request.path.rpartition("/")[2])


@pytest.fixture
def clerk(office):
    return signed_in(office)


@pytest.fixture
def path(office):
    """Where to correct a Table 5 with an empty energy and, in both rows, a mistyped BRG."""
    filing = office.market.filing()
    filing.set(5, 2, 11, "")
    for line in (1, 2):
        filing.set(5, line, 4, filing.table(5)[line - 1][3].replace("BARR", "BAR"))
    return f"/submissions/{office.file(filing, [1, 2, 3, 5])['id']}/fix"


def test_nothing_is_changed_unless_the_clerk_chooses_it(office, clerk, path):
    assert "checked" not in clerk.get(path).text

    page = clerk.send(path, step="preview")

    assert (page.status_code, "No indicó ningún cambio" in words(page)) == (422, True)


def test_what_the_preview_shows_is_what_is_filed_and_only_once(office, clerk, path):
    right = office.market.filing().table(5)
    preview = clerk.send(
        path, step="preview", key="k", accept_0="y", value_1=right[1][3], cell_0=right[1][10]
    )
    assert f"horas punta en el punto de suministro (MW.h) (vacío) {right[1][10]}" in words(preview)
    assert office.api().get("/submissions").json["total"] == 1

    first, again = (clerk.send(path, step="file", **hidden(preview) | {"cell_0": "9"}) for _ in range(2))

    assert (filed(office, first)["status"], again.request.path) == ("accepted", first.request.path)
    assert office.in_force(5) == right
    assert f"{office.account().email} corrigió el intento del" in words(clerk.get("/submissions"))
    assert f"{office.account().email} hizo estos cambios en el intento del" in words(
        clerk.get(first.request.path)
    )


def test_a_value_that_cannot_be_read_is_marked_and_the_rest_is_kept(clerk, path):
    page = clerk.send(path, step="preview", cell_0="1,250", value_0="BARR001")

    assert (page.status_code, "dos lecturas" in words(page)) == (422, True)
    assert 'value="BARR001"' in page.text


def test_an_old_preview_is_not_filed_and_its_values_come_back(office, clerk, path, monkeypatch):
    preview = clerk.send(path, step="preview", cell_0="12.5")
    monkeypatch.setattr(fixes, "_PREVIEW_SECONDS", -1)

    page = clerk.send(path, step="file", **hidden(preview))

    assert ("ya vencieron" in words(page), 'value="12.5"' in page.text) == (True, True)
    assert office.api().get("/submissions").json["total"] == 1


def test_the_failed_file_alone_is_replaced(office, clerk, path):
    right = (io.BytesIO(files_of(office.market.filing(), [5])["tabla5.txt"]), "tabla5.txt")
    preview = clerk.send(path, step="preview", replace_4=right)
    assert "Se reemplaza tabla5.txt" in words(preview)

    trial = filed(office, clerk.send(path, step="try", **hidden(preview)))

    assert (trial["status"], trial["dry_run"], trial["tables"]) == ("accepted", True, [1, 2, 3, 5])


def test_an_unknown_code_links_to_its_list(clerk, path):
    assert 'href="/catalogs/bars"' in clerk.get(path.removesuffix("/fix")).text


def test_a_second_wrong_code_is_offered_though_the_first_fills_the_examples(office, clerk):
    filing = office.market.filing()
    points = [site.point for site in filing.supplier.sites]
    for row in filing.table(4):
        row[2] = row[2].replace("B", "V", 1)

    page = words(clerk.get(f"/submissions/{office.file(filing)['id']}/fix"))

    assert [f"Cambiar V{point[1:]} por {point} en 2,976 filas" in page for point in points] == [True, True]


def test_a_row_in_force_is_corrected_in_a_form_and_shows_before_and_after(office, clerk):
    office.file(tables=[1, 2, 3])
    before = office.in_force(3)
    path = html.unescape(re.search(r'href="(/data/correction[^"]+)"', clerk.get("/data?table=3").text)[1])
    form = clerk.get(path)
    assert "18. Potencia Contratada en Hora de Punta (MW)" in words(form)
    values = {
        name: html.unescape(v) for name, v in re.findall(r'name="(field_\d+)"[^>]*value="([^"]*)"', form.text)
    }
    assert clerk.send(path, step="preview", **values).status_code == 422

    preview = clerk.send(path, step="preview", **values | {"field_18": "7,5"})
    answer = clerk.send(path, step="file", **hidden(preview))

    change = f"(MW) {Decimal(before[0][17]).normalize():f} 7.5 "
    assert (filed(office, answer)["status"], change in words(preview)) == ("accepted", True)
    assert change in words(clerk.get(answer.request.path))
    assert sorted(office.in_force(3)) == sorted([[*before[0][:17], "7.5000", *before[0][18:]], *before[1:]])
    assert "Los datos cambiaron desde que usted los vio" in words(clerk.get(path))


def test_the_mend_of_an_outdated_dry_run_warns_in_its_form_and_its_preview(office, clerk):
    office.file(tables=[1, 2, 3])
    path, warning = f"/submissions/{office.file(tables=[5], dry_run=True)['id']}/fix", "posterior aceptado"
    assert warning not in words(clerk.get(path))
    later = office.market.filing()
    later.overbill(1, INVOICES.main_toll, 5000)
    office.file(later, [5])

    preview = clerk.send(path, step="preview", dropped_file="tabla5.txt", dropped_lines="2")

    assert (preview.status_code, warning in words(preview), warning in words(clerk.get(path))) == (
        200,
        True,
        True,
    )


def test_a_rivals_row_cannot_be_corrected(office, clerk):
    office.file(tables=[1])
    path = html.unescape(re.search(r'href="(/data/correction[^"]+)"', clerk.get("/data").text)[1])

    assert signed_in(office, office.rival).get(path).status_code == 303


def test_a_messages_figures_read_as_on_the_result_and_can_be_typed_back(office, clerk):
    filing = office.market.filing()
    total = filing.table(5)[0][32]
    filing.set(5, 1, 33, "3419002.0800")
    path = f"/submissions/{office.file(filing)['id']}/fix"

    shown = re.search(r"El total es 3,419,002.08 y .*? suman ([\d,.]+):", words(clerk.get(path)))

    assert "," in shown[1]
    assert f"{Decimal(total):.4f}" in words(clerk.send(path, step="preview", cell_0=shown[1]))


def test_a_repeated_row_is_dropped_and_the_month_changed_on_the_page(office, clerk):
    files = files_of(office.market.filing(), [1, 2, 3, 5])
    files["tabla2.txt"] += files["tabla2.txt"].splitlines(keepends=True)[0]
    path = f"/submissions/{office.file(files=files, period='201306')['id']}/fix"
    drop = re.search(r'tabla2.txt, línea 3.*?name="(drop_\d+)"', clerk.get(path).text, re.S)[1]

    preview = clerk.send(path, step="preview", period="201307", **{drop: "y"})

    assert "El mes pasa a ser julio de 2013 Sale la línea 3 de tabla2.txt" in words(preview)
    assert filed(office, clerk.send(path, step="file", **hidden(preview)))["status"] == "accepted"


@pytest.mark.parametrize(
    ("typed", "lines"), [("4, 12,20 - 22", [4, 12, 20, 21, 22]), ("1,250", []), ("9-7", []), ("x", [])]
)
def test_lines_to_drop_are_listed_or_given_as_ranges(office, clerk, typed, lines):
    path = f"/submissions/{office.file(tables=[4])['id']}/fix"

    page = clerk.send(path, step="preview", dropped_file="tabla4.txt", dropped_lines=typed)

    assert list(map(int, re.findall(r"Sale la línea (\d+)", words(page)))) == lines
    assert ("No se entiende qué líneas" in words(page)) == (not lines)


def test_forty_equal_cells_are_changed_at_once_and_one_of_them_apart(office, clerk):
    filing = office.market.filing()
    for line in range(1, 41):
        filing.set(4, line, LOAD.active, "-1.0000")
    path = f"/submissions/{office.file(filing)['id']}/fix"
    form = words(clerk.get(path))
    assert ("Cambiar -1.0000, en 40 filas, por" in form, "piden otro archivo" in form) == (True, False)

    preview = clerk.send(path, step="preview", value_0="1", cell_1="2")

    assert filed(office, clerk.send(path, step="file", **hidden(preview)))["status"] == "accepted"
    assert [row[LOAD.active] for row in office.in_force(4)[:40]] == ["1.0000", "2.0000", *["1.0000"] * 38]


def test_a_dry_runs_overcharges_are_offered_with_their_total(office, clerk):
    filing = office.market.filing()
    filing.overbill(2, INVOICES.main_toll, 5000)
    filing.overbill(2, INVOICES.rural, 700)
    path = f"/submissions/{office.file(filing, dry_run=True)['id']}/fix"
    right = office.market.filing().table(5)
    assert f'href="{path}">Corregir un importe' in clerk.get(path.removesuffix("/fix")).text

    preview = clerk.send(path, step="preview", expected_0="y", amount_1=right[1][INVOICES.rural])

    assert filed(office, clerk.send(path, step="file", **hidden(preview)))["status"] == "accepted"
    assert office.in_force(5) == right


@pytest.fixture
def replacing(office):
    """Where to correct two files of a curve each, sent with «Reemplazar», and the second curve's supply."""
    lines = files_of(office.market.filing(), [4])["tabla4.txt"].splitlines(keepends=True)
    files = {"una.txt": b"".join(lines[:2976]), "otra.txt": b"".join(lines[2976:])}
    office.file(tables=[1, 2, 3])
    sent = office.file(files=files, replace=True, dry_run=True)
    return f"/submissions/{sent['id']}/fix", lines[-1].split(b"|")[1].decode()


def test_a_fix_says_that_it_replaces_the_month_and_names_what_that_withdraws(office, clerk, replacing):
    path, supply = replacing
    office.file(tables=[4])
    assert "tiene activado «Reemplazar»" in words(clerk.get(path))

    assert re.search(f"retirará 1 curva .*{supply}", words(clerk.send(path, step="preview", remove_2="y")))

    preview = clerk.send(path, step="preview", remove_2="y", keep_the_rest="y")
    fixed = filed(office, clerk.send(path, step="file", **hidden(preview)))
    assert (fixed["replace"], fixed["changes"][0]["withdrawn"]) == (False, 0)


def test_a_preview_takes_the_days_after_a_billing_day_for_the_next_month(office, clerk):
    office.file(tables=[1, 2, 3, 4])
    office.load_catalogs(
        {"supplies": [row | {"billing_day": "25"} for row in office.market.catalog_rows["supplies"]]}
    )
    lines = files_of(office.market.filing(), [4])["tabla4.txt"].splitlines(keepends=True)
    end_of_june = b"".join(lines[25 * 96 : 29 * 96]).replace(b"|201307", b"|201306")
    sent = office.file(
        files={"una.txt": end_of_june, "otra.txt": b"".join(lines[2976:])}, replace=True, dry_run=True
    )

    preview = clerk.send(f"/submissions/{sent['id']}/fix", step="preview", remove_2="y")

    assert re.search(f"retirará 1 curva .*{lines[-1].split(b'|')[1].decode()}", words(preview))


def test_a_preview_asks_again_if_it_would_now_withdraw_what_it_did_not_name(office, clerk, replacing):
    path, supply = replacing
    preview = clerk.send(path, step="preview", remove_2="y")
    assert "no retira nada" in words(preview)
    office.file(tables=[4])

    again = clerk.send(path, step="file", **hidden(preview))

    assert (again.status_code, supply in words(again)) == (409, True)
    assert filed(office, clerk.send(path, step="file", **hidden(again)))["changes"][0]["withdrawn"] == 1
