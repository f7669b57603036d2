import pytest

from tests.tariffs.market import BAR_RISE, CALLS, calculate


@pytest.fixture
def api(office):
    rows = [{"period": "201306", "name": name, "value": value} for name, value in BAR_RISE.items()]
    office.load_catalogs({"indices": rows})
    return office.api()


def test_every_route_answers_as_its_calculator(api):
    for name, inputs in CALLS.items():
        inputs = inputs | (
            {"date": "2013-05-04"} if name in ("sector", "vad", "rural", "tariff-limit") else {}
        )
        answer = api.get(f"/tariffs/{name}", query_string=inputs).json
        assert answer == calculate(name, {"201306": BAR_RISE}, **inputs)


def test_bad_input_is_a_problem_that_names_the_cause(api):
    for query, cause in {
        "bar-prices": "date: Falta este dato",
        "bar-prices?date=2013-06-04%00": "no es una fecha",
        "bar-prices?date=2013-06-04&date=2013-06-05": "una sola vez",
        "bar-prices?date=9999-12-31": "Ninguna resolución",
        "sector?date=2013-06-04&sector=1": "IPCu de junio de 2013",
        "energy-price?date=2013-06-04&pepp=1e999&pefp=1": "pepp: '1e999' no es un número",
        "energy-price?date=2013-06-04&pepp=1&pefp=1&epp=0.5": "epp: No es un dato",
    }.items():
        answer = api.get(f"/tariffs/{query}")
        assert (answer.status_code, answer.content_type) == (422, "application/problem+json")
        assert cause in answer.json["detail"]


def test_readers_and_strangers_are_refused(office):
    clients = [office.api("analyst"), office.api("admin"), office.api("reader"), office.anonymous_api()]
    statuses = [client.get("/tariffs/bar-prices?date=2013-06-04").status_code for client in clients]
    assert statuses == [200, 200, 403, 401]
