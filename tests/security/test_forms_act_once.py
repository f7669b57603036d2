"""A double click, a reload or Back does not act again, on any form."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import pytest
from flask import redirect
from sqlalchemy import select

from sicli import web
from sicli.accounts import tokens
from sicli.common import clock
from sicli.store import sealed
from sicli.web import once
from tests.security.routes import AUDIENCES
from tests.security.test_access import FILLERS
from tests.support.office import PASSWORD
from tests.support.pages import hidden_fields, signed_in, visitor, words

BROWSER = {"Accept": "text/html,*/*;q=0.8"}
FORMS = {
    path: roles for (method, path), roles in AUDIENCES.items() if method == "POST" and "/api/" not in path
}
NEW_PASSWORD = {"new_password": "otra clave de prueba", "repeated": "otra clave de prueba"}


def secret_in(page):
    return re.search(r'<pre class="secret">([^<]+)', page.text)[1]


def double_click(client, path, *, keeps_first_cookie=False, **typed):
    """The page that the second click ends on. A browser usually drops the first click's response."""
    fields, cookie = hidden_fields(client.get(path)) | typed, client.get_cookie("sicli_session").value
    client.post(path, data=fields, headers=BROWSER)
    if not keeps_first_cookie:
        client.set_cookie("sicli_session", cookie)
    return client.post(path, data=fields, headers=BROWSER, follow_redirects=True)


def test_every_form_that_posts_is_drawn_by_the_macro_that_gives_it_a_key():
    templates = Path(web.__file__).parent.glob("templates/**/*.html")
    posting = [file.name for file in templates if re.search(r"method=.?post", file.read_text(), re.I)]

    assert posting == ["components.html"]


@pytest.mark.parametrize("answer", ["<p>Hecho</p>", redirect("/")], ids=["page", "redirect"])
def test_every_post_route_runs_once_and_leaves_no_post_in_the_history(office, answer):
    runs, views = [], dict(office.app.view_functions)
    for endpoint, view in views.items():
        if endpoint.startswith("web.") and hasattr(view, "access"):
            views[endpoint] = lambda **_: runs.append(1) or answer
            vars(views[endpoint]).update(vars(view))
    clients = {"supplier": signed_in(office), "admin": signed_in(office, "admin")}
    forms = {role: hidden_fields(client.get("/logout")) for role, client in clients.items()}
    office.app.view_functions = views

    repeated = []
    for route, roles in FORMS.items():
        role = "admin" if "admin" in roles else "supplier"
        path = re.sub(r"<(\w+)>", lambda name: str(FILLERS.get(name[1], 1)), route)
        runs.clear()
        posts = [clients[role].post(path, data=forms[role], headers=BROWSER) for _ in range(2)]
        assert all(post.location for post in posts), route
        if answer == "<p>Hecho</p>":
            assert clients[role].get(posts[1].location).text == answer, route
        if len(runs) != 1:
            repeated.append(route)

    assert repeated == ["/upload"]  # its receipt knows a repeated post by the same key


def test_simultaneous_clicks_make_one_token_and_both_show_it(office, monkeypatch):
    clerk, create, wait_for = signed_in(office), tokens.create, once._wait_for
    fields, second_waits = hidden_fields(clerk.get("/account")) | {"label": "ERP"}, threading.Event()
    monkeypatch.setattr(once, "_wait_for", lambda slot: second_waits.set() or wait_for(slot))
    monkeypatch.setattr(tokens, "create", lambda *given: second_waits.wait(10) and create(*given))

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: secret_in(clerk.post("/account", data=fields)), range(2))

    assert first == second
    assert words(clerk.get("/account")).count("Sí, revocar ERP") == 1


def test_a_new_users_password_survives_a_double_click_and_is_not_stored_in_the_clear(office):
    page = double_click(signed_in(office, "admin"), "/users/new", email="ana@example.com", role="analyst")

    password = secret_in(page)
    assert visitor(office).send("/login", False, email="ana@example.com", password=password).location
    with office.portal.db.read() as session:
        stored = session.scalars(select(sealed.SealedValue.content)).all()
    assert all(content.startswith(b"gAAAA") and password.encode() not in content for content in stored)


def test_a_kept_page_opens_only_in_its_session_and_for_an_hour(office, monkeypatch):
    clerk = signed_in(office)
    page = double_click(clerk, "/account", label="ERP")
    address, token = page.request.full_path, secret_in(page)

    assert token in clerk.get(address).text
    assert token not in signed_in(office).get(address, follow_redirects=True).text
    later = clock.now() + timedelta(minutes=61)
    monkeypatch.setattr(clock, "now", lambda: later)
    expired = clerk.get(address, follow_redirects=True)
    assert token not in expired.text
    assert "ya venció" in words(expired)
    sealed.sweep(office.portal.db)
    with office.portal.db.read() as session:
        assert not session.scalars(select(sealed.SealedValue)).all()


@pytest.mark.parametrize("keeps_first_cookie", [False, True])
def test_a_double_click_that_ends_its_own_session_is_no_error(office, keeps_first_cookie):
    client, options = visitor(office), {"keeps_first_cookie": keeps_first_cookie}

    home = double_click(client, "/login", email=office.account().email, password=PASSWORD, **options)
    changed = double_click(client, "/account/password", password=PASSWORD, **NEW_PASSWORD, **options)
    left = double_click(client, "/logout", **options)

    assert home.request.path == "/"
    assert "Cambió su contraseña" in words(changed)
    assert "Cerró su sesión" in words(left)
    assert "venció" not in words(left)


def test_the_same_form_with_other_values_acts_again(office):
    clerk = signed_in(office)
    form = hidden_fields(clerk.get("/account"))

    made = {secret_in(clerk.post("/account", data=form | {"label": label})) for label in ("a", "b", "a")}

    assert len(made) == 2


def test_a_post_whose_process_died_is_not_run_again_and_says_so(office, monkeypatch):
    clerk = signed_in(office)
    fields = hidden_fields(clerk.get("/account")) | {"label": "ERP"}
    monkeypatch.setattr(once, "_WAIT_SECONDS", 0)
    monkeypatch.setattr(once, "_record", lambda *_: None)
    clerk.post("/account", data=fields)

    again = clerk.post("/account", data=fields)

    assert again.status_code == 503
    assert "revise si tuvo efecto" in words(again)
    assert words(clerk.get("/account")).count("Sí, revocar ERP") == 1
