import re
from datetime import timedelta

import pyotp
import pytest

from sicli.accounts import throttling, users
from sicli.common import clock
from sicli.store import accounts
from tests.support.office import PASSWORD
from tests.support.pages import signed_in, visitor, words

NEW_PASSWORD = "otra clave bien larga"


def owner_of(office, token):
    return office.anonymous_api().get("/me", headers={"Authorization": f"Bearer {token}"}).json.get("email")


def secret_in(page):
    return re.search(r'name="secret"[^>]* value="([^"]+)"', page.text)[1]


def test_a_token_is_shown_once_and_works_until_it_is_revoked(office):
    client = signed_in(office, "reader")

    made = client.send("/account", label="<b>COES</b>")
    token = re.search(r"sicli_[\w-]{40,}", made.text)[0]

    assert "<b>COES</b>" in words(made)
    assert token not in client.get("/account").text
    assert owner_of(office, token) == "reader@example.com"
    assert "Revocado" in words(client.send(re.search(r'action="([^"]+/revoke)"', made.text)[1]))
    assert owner_of(office, token) is None


def test_nobody_revokes_the_token_of_another(office):
    rival = office.api(office.rival)
    token_id = rival.get("/tokens").json["tokens"][0]["id"]

    assert signed_in(office).send(f"/account/tokens/{token_id}/revoke").status_code == 404
    assert rival.get("/me").status_code == 200


def test_a_token_needs_a_name(office):
    assert signed_in(office).send("/account", label="  ").status_code == 422


def test_a_new_password_keeps_this_session_and_ends_the_others(office):
    here, elsewhere = signed_in(office), signed_in(office)

    done = here.send("/account/password", password=PASSWORD, new_password=NEW_PASSWORD, repeated=NEW_PASSWORD)

    assert "Cambió su contraseña" in words(done)
    assert (here.get("/account").status_code, elsewhere.get("/account").status_code) == (200, 302)


def test_a_mistyped_password_changes_nothing(office):
    client = signed_in(office)

    unequal = client.send("/account/password", password=PASSWORD, new_password=NEW_PASSWORD, repeated="x")
    wrong = client.send("/account/password", password="x", new_password=NEW_PASSWORD, repeated=NEW_PASSWORD)

    assert "No coincide" in words(unequal)
    assert "La contraseña actual no es correcta" in words(wrong)
    assert signed_in(office).get("/account").status_code == 200


def test_the_second_step_is_turned_on_with_a_code_and_off_with_the_password(office):
    client, email = signed_in(office), office.account().email
    secret = secret_in(client.get("/account/two-step/enable"))

    mistyped = client.send("/account/two-step/enable", secret=secret, code="x", password=PASSWORD)
    client.send("/account/two-step/enable", secret=secret, code=pyotp.TOTP(secret).now(), password=PASSWORD)

    assert (mistyped.status_code, secret_in(mistyped)) == (422, secret)
    assert "Escriba el código" in words(visitor(office).send("/login", email=email, password=PASSWORD))
    assert "Desactivó" in words(client.send("/account/two-step/disable", password=PASSWORD))
    assert not office.account().uses_totp


def test_a_damaged_secret_is_replaced_by_a_new_one(office):
    page = signed_in(office).send("/account/two-step/enable", secret="ñ" * 9000, code="1", password=PASSWORD)

    assert (page.status_code, len(secret_in(page))) == (422, 32)


@pytest.fixture
def second_step(office):
    """A visitor who has given the right password of an account with two steps, and its code."""
    totp, client, account = pyotp.TOTP(pyotp.random_base32()), visitor(office), office.account()
    with office.portal.db.write() as session:
        accounts.get(session, account.id).totp_secret = totp.secret
    page = client.send("/login?next=/data", email=account.email, password=PASSWORD)
    assert (page.status_code, 'type="password"' in page.text) == (200, False)
    return client, totp.now()


def test_the_second_step_asks_only_for_the_code_even_after_a_wrong_one(office, second_step):
    client, code = second_step

    wrong = client.send("/login?next=/data", code="x")

    assert "El código no es" in words(wrong)
    assert 'type="password"' not in wrong.text
    assert visitor(office).send("/login", code=code).status_code == 422
    assert client.send("/login?next=/data", False, code=code).location == "/data"


def test_codes_cannot_be_guessed_without_limit(second_step):
    client, code = second_step
    for _ in range(throttling.PER_ACCOUNT_AND_ADDRESS):
        client.send("/login", code="x")

    assert client.send("/login", code=code).status_code == 429


@pytest.mark.parametrize("cause", ["time", "reset"])
def test_the_first_step_lapses(office, second_step, monkeypatch, cause):
    (client, code), later = second_step, clock.now() + timedelta(minutes=6)
    if cause == "time":
        monkeypatch.setattr(clock, "now", lambda: later)
    else:
        users.reset_password(office.portal.db, "prueba", office.account().id, NEW_PASSWORD)

    assert "El ingreso venció" in words(client.send("/login", code=code))


def test_an_admins_reset_lifts_the_lock(office):
    client, account = visitor(office), office.account()
    for _ in range(throttling.PER_ACCOUNT_AND_ADDRESS):
        client.send("/login", email=account.email, password="x")
    assert client.send("/login", email=account.email, password=PASSWORD).status_code == 429

    users.reset_password(office.portal.db, "prueba", account.id, NEW_PASSWORD)

    assert client.send("/login", False, email=account.email, password=NEW_PASSWORD).location == "/"
