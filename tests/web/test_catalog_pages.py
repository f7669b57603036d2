import io
import re
import zipfile

import pytest

from catalogs.tables import TABLES
from sicli.common import clock
from sicli.store import blobs
from tests.support.pages import signed_in, words

NEW_BAR = "code;name;kv\nBARR999;Ñaña;60\n"


@pytest.fixture
def analyst(office):
    return signed_in(office, "analyst")


@pytest.fixture
def small_limit(environment):
    environment["SICLI_MAX_DOCUMENT_BYTES"] = "1000"


def upload(client, **files):
    parts = [(io.BytesIO(text.encode("cp1252")), f"{name}.csv") for name, text in files.items()]
    return client.send("/catalogs", files=parts)


def confirmation(preview):
    return re.search(r'action="(/catalogs/previews/[^"]+)"', preview.text)[1]


def bars(client, path="/catalogs.zip"):
    return zipfile.ZipFile(io.BytesIO(client.get(path).data)).read("bars.csv").decode()


def test_an_upload_is_previewed_and_loaded_only_on_confirming(office, analyst):
    preview = upload(analyst, bars=NEW_BAR, suppliers=f"code,name\n{office.supplier},Otro nombre\n")

    assert "Barras: 1 fila nueva" in words(preview)
    assert f"Nombre {office.market.suppliers[0].name} Otro nombre" in words(preview)
    assert "Ñaña" not in bars(analyst)

    assert "Cargó la versión 2" in words(analyst.send(confirmation(preview)))
    assert "Ñaña" in bars(analyst)
    assert "Ñaña" not in bars(analyst, "/catalogs/versions/1.zip")


def test_a_preview_that_another_load_overtook_is_shown_again(analyst):
    preview = upload(analyst, bars=NEW_BAR)
    analyst.send(confirmation(upload(analyst, bars=NEW_BAR.replace("Ñaña", "Chosica"))))

    again = analyst.send(confirmation(preview))

    assert again.status_code == 409
    assert "Nombre Chosica Ñaña" in words(again)
    assert "Cargó la versión 3" in words(analyst.send(confirmation(again)))


def test_a_preview_belongs_to_its_browser_and_ends_with_the_sweep(office, analyst):
    path = confirmation(upload(analyst, bars=NEW_BAR))
    assert signed_in(office, "admin").send(path).status_code == 404

    blobs.sweep(office.portal.db, clock.now())

    assert "Vuelva a subirlo" in words(analyst.send(path))


def test_a_refusal_names_the_file_and_the_line(analyst):
    refused = upload(analyst, bars=NEW_BAR + "BARR998;Otra;sesenta\n")

    assert refused.status_code == 422
    assert "bars.csv, línea 3: kv" in words(refused)
    assert "No hay ningún catálogo que cargar" in words(upload(analyst))


def test_an_upload_past_the_limit_is_refused(small_limit, analyst):
    assert upload(analyst, bars="x" * 2**21).status_code == 413


def test_the_downloaded_catalogs_upload_again_as_no_change(analyst):
    preview = analyst.send("/catalogs", files=(io.BytesIO(analyst.get("/catalogs.zip").data), "catalogs.zip"))

    assert "no cambian nada" in words(preview)
    assert "Confirmar" not in words(preview)


def test_a_large_preview_counts_every_row_and_shows_a_few(analyst):
    preview = upload(analyst, bars="code,name\n" + "".join(f"N{n},Barra\n" for n in range(3000)))

    assert "3,000 filas nuevas" in words(preview)
    assert "Y 2,980 más" in words(preview)


def test_the_overview_shows_the_gap_between_loaded_dates(analyst):
    analyst.send(confirmation(upload(analyst, uit="year,soles\n2030,6000\n2031,6100\n2033,6300\n")))

    assert "Del 01/01/2030 al 31/12/2031 Del 01/01/2033 al 31/12/2033" in words(analyst.get("/catalogs"))


def test_each_catalog_can_be_read_and_searched_in_spanish(office, analyst):
    analyst.send(confirmation(upload(analyst, bars=NEW_BAR)))
    clerk = signed_in(office)

    for name in TABLES:
        page = clerk.get(f"/catalogs/{name}")
        assert page.status_code == 200
        assert not re.search(r"<td[^>]*>(yes|free|large|generator|none)</td>", page.text)
    found = words(clerk.get("/catalogs/bars?search=NANA"))
    assert found.endswith("Tensión (kV) BARR999 Ñaña 60 Descargar los catálogos (zip)")
    assert clerk.get("/catalogs/none").status_code == 404


def test_demand_areas_are_listed_in_numerical_order(office):
    page = signed_in(office, "analyst").get("/catalogs/secondary_tolls?search=MAT").text

    areas = [int(area) for area in re.findall(r'data-label="Área de demanda">(\d+)<', page)]

    assert areas == sorted(areas)
    assert areas[0] < 10 <= areas[-1]
