"""One sweep of every route, by everyone."""

import re

import pytest

from tests.security.routes import AUDIENCES, PUBLIC, served_by
from tests.support.pages import signed_in, visitor

OWNED = re.compile(
    r"<(submission|document|request|observation|case|token)_id>|<supplier>|/(supplies|charges/<period>)/<code>"
)
FILLERS = {
    "table": 1,
    "position": 1,
    "rule_id": "email",
    "filename": "sicli.css",
    "version": 1,
    "kind": "curve",
}
FILLERS |= {"form": "csv", "source": "example", "held_id": "x", "secret": "x", "previewed_on": 1}
FILLERS |= {"tariff": "ppeg", "tender": "award", "table_id": "x"}
NAMES = {
    "/calculators/tenders/<tender>/inputs/<name>": "ejemplo.json",
    "/help/api/<name>": "submissions",
    "/rates/new/<name>": "main_tolls",
    "/rates/retractions/<name>": "main_tolls",
    "/catalogs/<name>": "bars",
    "/tenders/inputs/<name>": "ejemplo.json",
}


class Caller:
    def __init__(self, office, holdings, who):
        self.ids = holdings.ids
        self.client = visitor(office) if who == "anonymous" else signed_in(office, who)
        self.bearer = {} if who == "anonymous" else {"Authorization": f"Bearer {office.token(who)}"}
        self.csrf_token = self.client.csrf_token()

    def call(self, method, route, *, csrf=True, **query):
        values = FILLERS | self.ids | {"name": NAMES.get(route)}
        if "certificates/" in route:
            values["code"] = values["certificate"]
        path = re.sub(r"<(\w+)>", lambda name: str(values[name[1]]), route)
        if route.startswith("/api/"):
            body = {"json": {"text": "Hola"}} if method != "GET" else {}
            body = {"data": body["json"]} if route.endswith("<case_id>/messages") else body
            body = {"json": {"reason": "Hola"}} if route.endswith("<document_id>/withdraw") else body
            return self.client.open(path, method=method, query_string=query, headers=self.bearer, **body)
        form = {"text": "Hola", "csrf_token": self.csrf_token if csrf else ""} if method != "GET" else None
        return self.client.open(path, method=method, query_string=query, data=form)


def is_sent_to_sign_in(response):
    return response.status_code == 401 or (response.location or "").startswith("/login")


def test_the_sweep_knows_every_route(office):
    assert served_by(office.app) == AUDIENCES.keys()


def test_a_route_that_does_not_say_who_may_call_it_is_closed(office):
    office.app.view_functions = office.app.view_functions | {"me.show": lambda: "abierta"}

    assert office.api("admin").get("/me").status_code == 403


@pytest.mark.parametrize("role", sorted(PUBLIC))
def test_each_route_lets_in_its_audience_and_no_one_else(office, holdings, role):
    caller = Caller(office, holdings, office.supplier if role == "supplier" else role)
    wrong = {}
    for (method, route), audience in AUDIENCES.items():
        if (method, route) == ("POST", "/logout") and role in audience:
            continue
        response = caller.call(method, route)
        refused = is_sent_to_sign_in(response) if role == "anonymous" else response.status_code == 403
        if refused == (role in audience) or response.status_code >= 500:
            wrong[method, route] = response.status_code

    assert wrong == {}


def test_another_suppliers_things_are_not_found(office, holdings):
    owner, rival = (Caller(office, holdings, who) for who in (office.supplier, office.rival))
    owned = [key for key, audience in AUDIENCES.items() if "supplier" in audience and OWNED.search(key[1])]

    assert {key: rival.call(*key).status_code for key in owned} == dict.fromkeys(owned, 404)
    assert [key for key in owned if owner.call(*key).status_code == 404] == []


def test_no_answer_to_a_supplier_holds_anothers_data(office, holdings):
    owner, rival = (Caller(office, holdings, who) for who in (office.supplier, office.rival))
    readable = [
        r for (m, r), audience in AUDIENCES.items() if m == "GET" and "supplier" in audience != PUBLIC
    ]
    month = {"period": "201307", "first": "201307", "table": 5}
    queries = ({}, month, month | {"supplier": office.supplier}, month | {"supply": holdings.ids["code"]})

    def secrets_shown(caller, asked):
        return {
            (secret, route)
            for route in readable
            if not OWNED.search(route) and "/tariffs/" not in route
            for query in asked
            for answer in [caller.call("GET", route, **query).data]
            for secret in holdings.secrets
            if secret.encode() in answer
        }

    assert secrets_shown(rival, queries) == set()
    assert {secret for secret, _ in secrets_shown(owner, [month])} == set(holdings.secrets)


@pytest.mark.parametrize("role", ["supplier", "admin"])
def test_no_form_is_taken_without_its_csrf_token(office, holdings, role):
    caller = Caller(office, holdings, office.supplier if role == "supplier" else role)
    forms = [
        r for (m, r), audience in AUDIENCES.items() if m == "POST" and role in audience and "/api/" not in r
    ]

    assert {route: caller.call("POST", route, csrf=False).status_code for route in forms} == dict.fromkeys(
        forms, 400
    )
