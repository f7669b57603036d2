import pytest

from tests.support.pages import signed_in, words


@pytest.fixture
def search(office):
    admin = signed_in(office, "admin")
    return lambda text: words(admin.get("/audit-log", query_string={"subject": text}))


def test_an_import_says_which_rows_changed_and_how(office, search):
    first, second, *_ = office.market.catalog_rows["supplies"]
    rows = [first | {"name": "Otro nombre"}, {"code": second["code"], "retracted": "yes"}]
    version, _ = office.load_catalogs({"supplies": [*rows, {"code": "NU0001", "name": "Planta nueva"}]})

    page = search(f"Versión {version}")

    assert f"Modificó {first['code']}" in page
    assert f"Nombre: de «{first['name']}» a «Otro nombre»" in page
    assert f"Retiró {second['code']}" in page
    assert "Agregó NU0001 (Suministros de usuarios libres): Nombre: Planta nueva" in page


def test_a_large_import_shows_a_few_rows_and_the_one_that_was_searched_for(office, search):
    office.load_catalogs({"supplies": [{"code": f"NU{n:04}", "name": "Planta"} for n in range(100)]})

    page = search("nu0077")

    assert ("Agregó NU0077" in page, page.count("Agregó"), "90 más" in page) == (True, 10, True)


def test_the_search_finds_a_supplys_code_and_each_id_as_it_is_printed(office, search):
    body = {"name": "Planta", "ruc": "20504572146"}
    asked = office.api().post("/supply-code-requests", json=body).json["id"]
    office.api("analyst").post(f"/supply-code-requests/{asked}/grant", json={"code": "NU0001"})
    submission = office.file()["id"]
    office.api("analyst").post("/reminders", json={"supplier": office.rival, "period": "201307"})

    assert f"Solicitud {asked[:8]}" in search("NU0001")
    assert f"Envío {submission[:8]}" in search(submission[:8])
    assert f"Envío {submission[:8]}" in search(f"Envío {submission[:8].upper()}")
    assert f"Envió un recordatorio {office.rival}" in search(office.rival)
    for other in ("NU000", "NU000_", "%"):
        assert "Nada coincide" in search(other)
    found = office.api("admin").get("/audit-log?search=nu0001").json["entries"]
    assert [entry["action"] for entry in found] == ["supply_code.granted", "catalogs.imported"]
