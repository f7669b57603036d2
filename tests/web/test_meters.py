import io
import re
from datetime import datetime
from itertools import count

import pytest

from sicli.filing.processing import process_waiting
from sicli.web import meter_drafts
from tests.support.office import files_of
from tests.support.pages import signed_in, words
from tests.validators.meters.converting import export


@pytest.fixture
def clerk(office):
    return signed_in(office)


@pytest.fixture
def site(office):
    return office.market.filing().supplier.sites[0]


def upload(clerk, **texts):
    files = [(io.BytesIO(text.encode()), f"{name}.csv") for name, text in texts.items()]
    return clerk.send("/upload/meters", files=files)


def table_path(page):
    return re.search(r'action="(/upload/meters/tables/\w+)"', page.text)[1]


def table(clerk, page):
    return clerk.get(table_path(page) + ".txt").text


def send(clerk, page, **changes):
    """Posts the page's form as a browser would, with its text inputs as they are drawn."""
    drawn = dict(re.findall(r'<input id="[^"]+" name="([^"]+)" value="([^"]*)"', page.text))
    return clerk.send(re.search(r'action="(/upload/meters/\w+)"', page.text)[1], **(drawn | changes))


def codes(site, field="0-0"):
    return {f"{field}-supply": site.code, f"{field}-point": site.point}


def test_an_export_becomes_a_certificate_and_its_meter_is_remembered(office, clerk, site):
    filing = office.market.filing()
    office.file(filing, [1, 2, 3])
    rows = [list(row) for row in filing.table(4) if row[1] == site.code]
    lines = [f"{stamp};{active};{reactive}" for *_, stamp, active, reactive in rows]
    text = "\n".join(["Medidor: 0042", "Fecha;Activa;Reactiva", *lines, "201308010015;1.5;1.5"])

    page = upload(clerk, planta=text)
    assert "no dice en qué unidad está la columna «Activa»" in words(page)
    page = send(clerk, send(clerk, page, **{"0-unit": "kwh"}), **{"0-0-supply": site.code.lower()})
    assert "1 curva de julio de 2013" in words(page)
    assert "1 cuarto de hora es de otro mes" in words(page)
    assert clerk.get(re.search(r'<img src="([^"]+)"', page.text)[1]).mimetype == "image/svg+xml"
    assert table(clerk, page).splitlines() == ["|".join(row) for row in rows]

    result = clerk.send(table_path(page), key="k")
    process_waiting(office.portal)
    assert office.submission(result.request.path.rpartition("/")[2])["certificate"]
    assert office.in_force(4) == rows

    again = upload(clerk, otro=export("Medidor: 42\nFecha;kWh", 2, 1))
    assert table(clerk, send(clerk, again)).startswith(f"{office.supplier}|{site.code}|{site.point}|")


def test_a_meter_is_remembered_for_its_supplier_alone_until_it_is_forgotten(office, clerk, site):
    path = upload(clerk, planta=export("Fecha;kWh", 2, 1)).request.path
    page = clerk.send(path, **{"0-0-supply": site.code, "0-0-point": site.point})
    rival = signed_in(office, office.rival)
    assert f"PLANTA {site.code}" in words(clerk.get("/upload/meters"))
    assert "PLANTA" not in words(rival.get("/upload/meters"))
    assert {rival.get(each).status_code for each in (path, table_path(page))} == {404}
    assert rival.send("/upload/meters/forget", meter="PLANTA").status_code == 404
    assert "PLANTA" not in words(clerk.send("/upload/meters/forget", meter="PLANTA"))
    log = words(signed_in(office, "admin").get("/audit-log"))
    assert "Asignó un medidor" in log
    assert "Quitó la asignación" in log


def test_what_is_left_out_of_the_curves_is_named(clerk, site):
    texts = {"buena": export("Fecha;kWh", 2, 1), "horaria": export("Fecha;kWh", 2, 1, step=60)}
    path = upload(clerk, **texts, errada=export("Fecha;<b>kWh", 2, 1)).request.path
    page = clerk.send(path, **{"0-0-supply": site.code, "0-0-point": site.point, "2-0-supply": "CL9999"})
    assert "Falta completar horaria.csv; errada.csv" in words(page)
    assert "cada 60 minutos" in words(page)
    assert "«CL9999» no es el código de ningún suministro" in words(page)
    assert 'value="CL9999"' in page.text
    assert "<b>" not in page.text
    assert "No entran en las curvas: horaria.csv; errada.csv" in words(send(clerk, page, partial="y"))


def test_two_meters_on_one_supply_give_no_table_until_they_are_added(clerk, site):
    page = upload(clerk, a=export("Fecha;kWh", 2, 1), b=export("Factor: 10\nFecha;kWh", 2, 3))
    page = send(clerk, page, **codes(site), **codes(site, "1-0"))
    assert "Escriba el multiplicador" in words(page)
    page = send(clerk, page, **{"1-0-multiplier": "10"})
    assert "«a.csv» y «b.csv» dan lecturas distintas" in words(page)
    assert "en todos" in words(send(clerk, page, **{"0-0-added": "on"}))
    assert "|22.0000|" in table(clerk, send(clerk, page, **{"0-0-added": "on", "1-0-added": "on"}))


def test_a_supply_that_rests_on_a_files_name_is_confirmed_first(clerk, site):
    send(clerk, upload(clerk, perfil=export("Fecha;kWh", 2, 1)), **codes(site))
    page = upload(clerk, perfil=export("Fecha;kWh", 9, 8))
    for unconfirmed in (send(clerk, page), send(clerk, page, partial="y")):
        assert "Se propone solo por el nombre" in words(unconfirmed)
    assert f"|{site.code}|" in table(clerk, send(clerk, page, **{"0-0-confirmed": "on"}))


def test_files_of_one_name_get_no_proposal(clerk, site):
    send(clerk, upload(clerk, perfil=export("Fecha;kWh", 2, 1)), **codes(site))
    files = [(io.BytesIO(export("Fecha;kWh", n, 1).encode()), "perfil.csv") for n in (5, 6)]
    assert (
        f'value="{site.code}"' not in clerk.send("/upload/meters", files=files).text.partition("<datalist")[0]
    )


def test_files_of_one_name_are_told_apart_by_their_order_and_their_energy(clerk, site):
    texts = [f"Fecha;kWh\n2013-07-01 00:15;{n}\n2013-07-01 00:30;{n}\n" for n in (500, 600)]
    page = clerk.send("/upload/meters", files=[(io.BytesIO(text.encode()), "perfil.csv") for text in texts])

    assert "archivo 1/perfil.csv Sus lecturas suman 1,000 kWh" in words(page)
    assert "archivo 2/perfil.csv Sus lecturas suman 1,200 kWh" in words(page)


def test_a_typed_supply_counts_and_takes_its_own_contracts_point(office, clerk, site):
    office.file(office.market.filing(), [1, 2, 3])
    other = office.market.filing().supplier.sites[1]
    assert other.point != site.point
    text = export("Medidor: 0042\nFecha;kWh", 2, 1)
    send(clerk, upload(clerk, a=text), **codes(site))
    page = upload(clerk, a=text)
    assert f"|{other.code}|{other.point}|" in table(clerk, send(clerk, page, **{"0-0-supply": other.code}))
    refused = send(clerk, page, **{"0-0-point": other.point})
    assert f"El contrato de {site.code} es en {site.point}" in words(refused)


def test_the_curves_are_filed_together_with_table_5(office, clerk):
    filing = office.market.filing()
    office.file(filing, [1, 2, 3])
    texts = {
        site.code: "\n".join(
            ["Fecha;kWh;kVARh", *(";".join(r[3:]) for r in filing.table(4) if r[1] == site.code)]
        )
        for site in filing.supplier.sites
    }
    page = send(clerk, upload(clerk, **texts), **{"all-confirmed": "on"})
    invoices = (io.BytesIO(files_of(filing, [5])["tabla5.txt"]), "tabla5.txt")
    clerk.send(table_path(page), key="k", files=[invoices])
    process_waiting(office.portal)
    assert [len(office.in_force(n)) for n in (4, 5)] == [len(list(filing.table(n))) for n in (4, 5)]


def test_files_are_read_once_in_turns_that_show_progress_and_hold_no_connection(
    office, clerk, site, monkeypatch
):
    read, original, seconds = [], meter_drafts.read_export, count()

    def counted(name, *arguments):
        read.append((name, office.portal.db.engine.pool.checkedout()))
        return original(name, *arguments)

    monkeypatch.setattr(meter_drafts, "read_export", counted)
    monkeypatch.setattr(meter_drafts, "monotonic", lambda: next(seconds))
    page = upload(clerk, a=export("Fecha;kWh", 2, 1), b=export("Fecha;kWh", None, None, 2, 1))
    assert "Archivos leídos: 1 de 2" in words(page)
    page = clerk.get(re.search(r'content="0; url=([^"]+)"', page.text)[1], follow_redirects=True)
    assert table(clerk, send(clerk, page, **codes(site), **codes(site, "1-0"))).count("\n") == 4
    assert read == [("a.csv", 0), ("b.csv", 0)]


def test_one_answer_serves_every_file_and_meters_past_the_limit_are_named(clerk, monkeypatch):
    monkeypatch.setattr(meter_drafts, "MOST_METERS", 2)
    page = send(
        clerk, upload(clerk, **dict.fromkeys("abc", export("Fecha;Valor", 2, 1))), **{"all-unit": "kw"}
    )
    assert words(page).count("«Valor», en kW") == 2
    assert "La página lee hasta 2 medidores" in words(page)


def test_a_supply_with_a_billing_day_keeps_its_cycle_and_gets_no_warning(office, clerk, site):
    rows = [row | {"billing_day": "25"} for row in office.market.catalog_rows["supplies"]]
    office.load_catalogs({"supplies": rows})
    text = export("Fecha;kWh", *[2, 1] * 48 * 40, start=datetime(2013, 6, 20))
    page = send(clerk, upload(clerk, a=text), **codes(site))
    assert "2,880 cuartos de hora, del 26/06/2013 00:15 al 26/07/2013 00:00" in words(page)
    assert "Atención" not in words(page)
    assert clerk.get(table_path(page) + "/0.svg").status_code == 200
