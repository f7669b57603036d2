from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from sicli.analysis import refreshing
from sicli.common import clock
from sicli.oversight import cases
from sicli.sample import Market
from sicli.store import health
from tests.support.failing import fail_next
from tests.support.office import Office
from tests.support.pages import signed_in, words


@pytest.fixture
def on_day(monkeypatch):
    """Of August 2013, when July is due."""
    return lambda day: monkeypatch.setattr(clock, "now", lambda: datetime(2013, 8, day, 17, tzinfo=UTC))


@pytest.fixture
def obliged_since_2012(environment):
    environment["SICLI_FIRST_PERIOD"] = "201201"


def home(office, who=None):
    return words(signed_in(office, who).get("/"))


def test_a_reader_is_led_to_the_data(office):
    assert signed_in(office, "reader").get("/").location == "/data"


@pytest.mark.parametrize(
    ("day", "said"), [(5, "quedan 15 días"), (20, "vence hoy"), (21, "venció el 20/08/2013")]
)
def test_a_new_supplier_gets_its_deadline_and_first_steps(obliged_since_2012, office, on_day, day, said):
    on_day(day)
    page = home(office)
    assert said in page
    assert "Primeros pasos" in page


def test_a_supplier_sees_what_each_supply_lacks_until_it_is_filed(office, on_day):
    on_day(10)
    office.file(tables=(1, 2, 3, 4))
    page = home(office)
    assert "Incompleto" in page
    assert "Lo que falta" in page
    assert "CL0002" in page
    assert "Primeros pasos" not in page
    office.file(tables=(5,))
    page = home(office)
    assert "Lo siguiente es agosto de 2013" in page
    assert "Lo que falta" not in page


def test_an_open_observation_shows_only_to_its_supplier(office):
    cases.observe(office.portal, office.account("analyst"), office.file()["id"], "Explique <b>esto</b>")
    assert "Explique <b>esto</b>" in home(office)
    assert "Explique" not in home(office, office.rival)


def test_staff_learn_how_to_start_and_whether_a_worker_lives(office):
    page = home(office, "admin")
    assert "Cargue los catálogos Hecho" in page
    assert "Registre o adopte las tarifas Sin ellas" in page
    assert "El procesador de envíos está detenido" in page
    with office.portal.db.write() as session:
        health.beat(session, "prueba", timedelta(minutes=5))
    assert "En marcha" in home(office, "admin")


def test_staff_see_who_is_behind_what_failed_and_only_current_totals(office, on_day):
    on_day(25)
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing)
    refreshing.refresh(office.portal)
    page = home(office, "analyst")
    assert "S/ 4,210.00 de más" in page
    assert "Con retraso: 1 No presentó: 1" in page
    office.file(tables=(5,))
    office.send()
    fail_next(office.portal)
    page = home(office, "analyst")
    assert "4,210" not in page
    assert "no pudo procesar 1 envío" in page


def test_a_clerks_home_counts_overdue_documents_open_cases_and_differing_charges(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    path = f"/submissions/{office.file(filing)['id']}/observations"
    office.api("analyst").post(path, json={"text": "Sustente."})
    office.file(office.market.filing(office.rival))

    assert "4 documentos vencidos 1 caso abierto 1 cargo con diferencia en julio de 2013" in home(office)
    assert "0 casos abiertos 0 cargos con diferencia" in home(office, office.rival)


def test_a_reminder_stops_saying_that_nothing_came_once_something_does(obliged_since_2012, office, on_day):
    on_day(15)
    office.file(tables=[1, 2, 3])
    reminder = {"supplier": office.supplier, "period": "201307", "note": "Es urgente"}
    office.api("analyst").post("/reminders", json=reminder)
    assert "Aún no la recibimos" in words(signed_in(office).get("/"))

    office.file(tables=[5])

    home = words(signed_in(office).get("/"))
    assert "Aún no la recibimos" not in home
    assert "Es urgente" in home


def test_no_first_step_is_done_for_a_supplier_that_owes_nothing_and_filed_nothing(office):
    office.load_catalogs({"suppliers": [{"code": "NUEVA", "name": "Nueva", "valid_from": "2099-01-01"}]})

    home = words(signed_in(office, "NUEVA").get("/"))

    assert "(Tablas 4 y 5)" in home
    assert "Hecho" not in home


def test_the_catalogs_are_not_done_with_only_suppliers(portal):
    market = Market(suppliers=2, supplies=2)
    only_suppliers = SimpleNamespace(
        suppliers=market.suppliers, catalog_rows={"suppliers": market.catalog_rows["suppliers"]}
    )

    home = words(signed_in(Office(portal, only_suppliers), "admin").get("/"))

    assert "Cargue los catálogos Hecho" not in home
    assert "Falta cargar: barras, suministros." in home
