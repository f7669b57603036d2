import re

import pytest

from sicli.common import clock
from tests.support.pages import signed_in, visitor, words


@pytest.fixture
def admin(office):
    return signed_in(office, "admin")


def secret_in(page):
    return re.search(r'<pre class="secret">(.+)</pre>', page.text)[1]


def signs_in(office, email, password):
    return visitor(office).send("/login", False, email=email, password=password).status_code == 302


def test_a_new_user_signs_in_with_the_password_that_was_shown(office, admin):
    page = admin.send("/users/new", email="Nuevo@example.com", role="supplier", supplier=office.supplier)

    assert signs_in(office, "nuevo@example.com", secret_in(page))
    assert f"nuevo@example.com Empresa suministradora {office.supplier}" in words(admin.get("/users"))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"role": "supplier"}, "necesita el código de su empresa"),
        ({"role": "analyst", "supplier": "G001"}, "Ese rol no pertenece a una empresa"),
        ({"role": "reader", "email": "admin@example.com"}, "Ya existe un usuario"),
        ({"role": "reader", "email": "sin arroba"}, "no es una dirección de correo"),
        ({"role": "king"}, "Revise los campos"),
        ({}, "Revise los campos"),
    ],
)
def test_a_user_that_cannot_be_added_is_explained(admin, fields, message):
    assert message in words(admin.send("/users/new", **{"email": "nuevo@example.com"} | fields))


def test_a_deactivated_user_is_signed_out_and_can_be_brought_back(office, admin):
    clerk, path = signed_in(office), f"/users/{office.account().id}/edit"
    assert f'selected value="{office.supplier}"' in admin.get(path).text

    admin.send(path, role="supplier", supplier=office.supplier)
    assert clerk.get("/account").status_code == 302

    assert "Rol Analista Cuenta Activa" in words(admin.send(path, role="analyst", supplier="", active="y"))


def test_an_admin_steps_down_only_when_there_is_another(office, admin):
    path = f"/users/{office.account('admin').id}/edit"
    assert "único administrador" in words(admin.send(path, role="reader", active="y"))

    admin.send("/users/new", email="otro@example.com", role="admin")

    assert "Rol Lector" in words(admin.send(path, role="reader", active="y"))


def test_a_password_is_reset_only_on_confirming(office, admin):
    clerk, path = signed_in(office), f"/users/{office.account().id}/password"

    admin.get(path), admin.head(path)
    assert clerk.get("/account").status_code == 200

    assert signs_in(office, office.account().email, secret_in(admin.send(path)))
    assert clerk.get("/account").status_code == 302


def test_an_admin_makes_and_revokes_a_token_for_someone(office, admin):
    made = admin.send(f"/users/{office.account('reader').id}", label="COES")
    api, headers = office.anonymous_api(), {"Authorization": f"Bearer {secret_in(made)}"}
    assert api.get("/me", headers=headers).json["role"] == "reader"

    back = admin.send(re.search(r'action="([^"]+/revoke)"', made.text)[1])

    assert "reader@example.com Rol Lector" in words(back)
    assert api.get("/me", headers=headers).status_code == 401


def test_users_are_found_by_address_or_by_supplier(office, admin):
    clerk, api = office.account().email, office.api("admin")

    assert "admin@" not in words(admin.get(f"/users?search={office.supplier}"))
    assert [user["email"] for user in api.get(f"/users?search={office.supplier}").json["users"]] == [clerk]
    assert api.get("/users?search=ADM").json["total"] == 1
    assert api.get("/users?search=%25").json["total"] == 0


def test_the_audit_log_reads_in_words_and_links_to_its_subjects(office, admin):
    submission = office.file(tables=[1])
    admin.send("/users/new", email="nuevo@example.com", role="reader")

    page = admin.get("/audit-log")

    assert "Creó un usuario nuevo@example.com Rol: Lector" in words(page)
    assert "Resultado: Aceptado" in words(page)
    assert "Catálogos: Empresas suministradoras;" in words(page)
    assert f'href="/submissions/{submission["id"]}"' in page.text


def test_the_audit_log_is_filtered_alike_on_the_page_and_in_the_api(office, admin):
    api = office.api("admin")
    for query, found in (
        ("actor=admin@example.com", True),
        ("actor=prueba", False),
        ("action=catalogs.imported", False),
        ("subject=admin@example.com", True),
        ("subject=1", False),
        (f"until={clock.lima_date(clock.now())}", True),
        ("until=9999-12-31", True),
        ("until=0001-01-01", False),
    ):
        entries = api.get(f"/audit-log?{query}").json["entries"]

        assert ("Dirección IP" in words(admin.get(f"/audit-log?{query}"))) is found, query
        assert any(entry["action"] == "account.signed_in" for entry in entries) is found, query


def test_a_filter_that_cannot_be_read_is_refused_rather_than_ignored(admin):
    for query in ("until=ayer", "action=none", "actor=%00"):
        assert admin.get(f"/audit-log?{query}").status_code == 422


def test_the_audit_log_tells_a_dry_run_from_a_filing(office):
    admin = signed_in(office, "admin")
    tried, filed = office.file(tables=[1], dry_run=True), office.file(tables=[1])

    counts = [
        words(admin.get(f"/audit-log?subject={each['id']}")).count("Tipo: prueba") for each in (tried, filed)
    ]

    assert counts == [2, 0]
