import html
import io
import re
from decimal import Decimal

import pytest

from sicli.web.views import fixes
from tests.support.office import files_of
from tests.support.pages import signed_in, words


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

    change = f"(MW) {before[0][17]} 7.5000"
    assert (filed(office, answer)["status"], change in words(preview)) == ("accepted", True)
    assert change in words(clerk.get(answer.request.path))
    assert sorted(office.in_force(3)) == sorted([[*before[0][:17], "7.5000", *before[0][18:]], *before[1:]])
    assert "ya no está vigente" in words(clerk.get(path, follow_redirects=True))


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
