"""Invitations, recovery and issued passwords, from the form to the inbox and back."""

import logging
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta

import pyotp
import pytest
import zstandard

from sicli import backup
from sicli.accounts import credentials, password_links, users
from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.common.logs import JsonFormatter
from sicli.store.accounts import Role
from tests.support.commands import sicli
from tests.support.mail import PUBLIC_URL, MailServer
from tests.support.office import PASSWORD
from tests.support.pages import hidden_fields, signed_in, visitor, words

CHOSEN = "la que yo elegí"


@pytest.fixture
def server(environment):
    return MailServer(environment)


def links(server, office):
    """The path of each link that the inbox received."""
    return [
        re.search(f"{PUBLIC_URL}(/\\S+)", mail.get_content())[1] for mail in server.deliver(office.portal)
    ]


def ask(office, email=None):
    return visitor(office).send("/password/forgot", email=email or office.account().email)


def choose(office, link, password=CHOSEN):
    return visitor(office).send(link, new_password=password, repeated=password)


def sign_in(office, email, password=CHOSEN, path="/login", **fields):
    browser = visitor(office)
    return browser, browser.send(path, email=email, password=password, **fields)


def signs_in(office, email, password=CHOSEN, **fields):
    return sign_in(office, email, password, **fields)[0].get("/account").status_code == 200


def test_an_invited_user_chooses_a_password_with_a_link_that_works_once(server, office):
    admin = signed_in(office, "admin")
    page = admin.send("/users/new", email="nuevo@example.com", role="reader", invite="y")
    assert "Aún no elige la suya. Hay un enlace" in words(page)
    (link,) = links(server, office)
    assert "nuevo@example.com" in words(visitor(office).get(link))
    assert "de 10 a 200 caracteres" in words(choose(office, link, "corta"))

    assert "Guardó la contraseña" in words(choose(office, link))

    assert choose(office, link, "otra contraseña").status_code == 404
    assert signs_in(office, "nuevo@example.com")
    log = words(admin.get("/audit-log?subject=nuevo@example.com"))
    assert "Pidió enviar un enlace para elegir contraseña nuevo@" in log
    assert "Eligió su contraseña con un enlace nuevo@" in log


def test_the_api_and_the_console_invite_too_and_a_new_link_cancels_the_last(server, office, environment):
    admin = office.api("admin")
    user = admin.post("/invitations", json={"email": "uno@example.com", "role": "reader"}).json
    assert sicli("users", "invite", "dos@example.com", "--role", "reader", env=environment).status == 0
    first, from_console = links(server, office)

    admin.post(f"/users/{user['id']}/invitation")

    opened = [visitor(office).get(link).status_code for link in (first, from_console, *links(server, office))]
    assert opened == [404, 200, 200]


def test_recovery_ends_sessions_and_other_links_and_keeps_tokens(server, office):
    clerk, api, email = signed_in(office), office.api(), office.account().email
    ask(office), ask(office, f" {email.upper()}")
    first, second = links(server, office)
    for _ in range(5):
        sign_in(office, email, "no la recuerdo")
    assert clerk.get("/account").status_code == 200

    choose(office, first)

    assert [clerk.get("/account").status_code, visitor(office).get(second).status_code] == [302, 404]
    assert (signs_in(office, email), signs_in(office, email, PASSWORD)) == (True, False)
    assert api.get("/me").status_code == 200


def test_the_answers_are_the_same_for_an_address_with_no_account_and_the_inbox_is_spared(server, office):
    inactive = office.account("reader")
    users.change(office.portal.db, "prueba", inactive.id, role=Role.READER, supplier=None, active=False)

    known, *others = (
        [
            (page.status_code, words(page).replace(email, ""))
            for page in (ask(office, email) for _ in range(6))
        ]
        for email in (office.account().email, "nadie@example.com", inactive.email)
    )

    assert others == [known, known]
    assert [status for status, _ in known] == [200] * 5 + [429]
    assert [mail["To"] for mail in server.deliver(office.portal)] == [office.account().email] * 3
    assert signs_in(office, office.account().email, PASSWORD)


@pytest.mark.parametrize(("minutes", "status"), [(59, 200), (61, 404)])
def test_a_recovery_link_lasts_an_hour(server, office, monkeypatch, minutes, status):
    ask(office)
    (link,) = links(server, office)
    later = clock.now() + timedelta(minutes=minutes)
    monkeypatch.setattr(clock, "now", lambda: later)

    assert choose(office, link).status_code == status


@pytest.mark.parametrize("event", ["deactivated", "reset", "changed"])
def test_links_die_with_the_password_or_the_account_even_before_they_are_sent(server, office, event):
    db, account = office.portal.db, office.account("reader")
    ask(office, account.email)
    (link,) = links(server, office)
    ask(office, account.email)

    if event == "deactivated":
        users.change(db, "prueba", account.id, role=Role.READER, supplier=None, active=False)
    elif event == "reset":
        users.reset_password(db, "prueba", account.id, CHOSEN)
    else:
        credentials.change_password(db, account, PASSWORD, CHOSEN, "")

    assert (choose(office, link).status_code, links(server, office)) == (404, [])


def test_of_those_who_use_a_link_together_only_one_succeeds(server, office):
    ask(office)
    secret = links(server, office)[0].rpartition("/")[2]

    def use(number):
        with suppress(NotFoundError):
            return password_links.set_password(office.portal.db, secret, f"{CHOSEN} {number}", "")

    with ThreadPoolExecutor(4) as pool:
        assert sum(map(bool, pool.map(use, range(4)))) == 1


def test_a_link_does_not_turn_off_the_second_step(server, office):
    account, secret = office.account(), pyotp.random_base32()
    credentials.enable_totp(office.portal.db, account, PASSWORD, secret, pyotp.TOTP(secret).now(), "")
    ask(office)

    choose(office, *links(server, office))

    assert "Escriba el código" in words(sign_in(office, account.email)[1])


def test_a_link_is_in_no_log_database_or_backup_and_ignores_the_host(server, office, caplog, tmp_path):
    caplog.set_level(logging.DEBUG, "sicli")
    stranger = visitor(office)
    stranger.environ_base["HTTP_X_FORWARDED_HOST"] = "other.example"
    form = stranger.get("/password/forgot", base_url="http://other.example").text
    fields = {"csrf_token": re.search(r'"csrf_token" value="([^"]+)', form)[1]}
    fields["email"] = office.account().email
    stranger.post("/password/forgot", base_url="http://other.example", data=fields)
    (link,) = links(server, office)
    assert visitor(office).get(link).headers["Referrer-Policy"] == "strict-origin"
    backup.save(office.portal.db, tmp_path / "backup")
    choose(office, link)

    kept = [zstandard.ZstdDecompressor().decompressobj().decompress((tmp_path / "backup").read_bytes())]
    kept += [path.read_bytes() for path in office.portal.settings.home.glob("sicli.db*")]
    kept += [str(vars(record)).encode() for record in caplog.records]
    assert b"/password/new/<secret>" in b"".join(kept)
    assert link[-43:].encode() not in b"".join(kept)


def test_the_log_hides_a_secret_that_another_library_quotes():
    message = f"GET /password/new/sicli_{'x' * 43} via smtp://ana:secreto@mail.example"

    line = JsonFormatter().format(logging.makeLogRecord({"msg": message}))

    assert "GET /password/new/sicli_[hidden] via smtp://[hidden]@mail.example" in line


@pytest.mark.parametrize("missing", ["SICLI_SMTP_URL", "SICLI_PUBLIC_URL"])
def test_a_portal_that_cannot_mail_links_says_whom_to_ask(server, environment, request, missing):
    del environment[missing]
    environment.update(SICLI_SUPPORT_EMAIL="ayuda@example.com", SICLI_OPERATOR_NAME="<Organismo> Ficticio")
    office = request.getfixturevalue("office")
    admin = office.api("admin")

    page = ask(office)
    refused = admin.post("/invitations", json={"email": "uno@example.com", "role": "reader"})

    assert "escriba a ayuda@example.com" in words(page)
    assert "Portal a cargo de &lt;Organismo&gt; Ficticio" in page.text
    assert (refused.status_code, missing in refused.json["detail"]) == (409, True)
    assert admin.get("/users?search=uno").json["total"] == 0


@pytest.mark.parametrize("issued", ["new", "reset"])
def test_an_issued_password_opens_only_the_page_that_changes_it_and_tokens_work_meanwhile(office, issued):
    admin, email = office.api("admin"), "reader@example.com"
    if issued == "new":
        admin.post("/users", json={"email": email, "role": "reader", "password": PASSWORD})
    else:
        admin.post(f"/users/{office.account('reader').id}/password", json={"password": PASSWORD})
    api = office.api("reader")

    browser, page = sign_in(office, email, PASSWORD, "/login?next=/data%3Ftable%3D2")

    assert "Elija su propia contraseña" in words(page)
    assert browser.send("/account", False, label="Otro").location == "/account/password"
    assert (api.get("/me").json["must_change_password"], api.get("/tokens").json["total"]) == (True, 1)
    form = page.request.full_path
    same = browser.send(form, password=PASSWORD, new_password=PASSWORD, repeated=PASSWORD)
    assert "debe ser distinta" in words(same)
    changed = browser.send(form, password=PASSWORD, new_password=CHOSEN, repeated=CHOSEN)
    assert changed.request.full_path == "/data?table=2"
    assert api.get("/me").json["must_change_password"] is False


def test_an_accented_domain_signs_in_as_browsers_spell_it(office):
    users.add(
        office.portal.db, "prueba", "ana@compañía.example", Role.READER, None, CHOSEN, must_change=False
    )

    assert signs_in(office, "ana@xn--compaa-7va5a.example")
    added = signed_in(office, "admin").send("/users/new", email="eva@xn--compaa-7va5a.example", role="reader")
    assert "eva@compañía.example" in words(added)


def test_after_saving_neither_a_second_click_nor_back_says_that_the_link_is_dead(server, office):
    ask(office)
    (link,), client = links(server, office), visitor(office)
    fields = hidden_fields(client.get(link)) | {"new_password": CHOSEN, "repeated": CHOSEN}
    client.post(link, data=fields)

    assert "Guardó la contraseña" in words(client.post(link, data=fields, follow_redirects=True))
    assert "Su contraseña ya está guardada" in words(client.get(link))
