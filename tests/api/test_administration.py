import pytest
from sqlalchemy import text

from tests.support.office import PASSWORD


def add_user(office, **body):
    return office.api("admin").post(
        "/users", json={"email": "Caja@Example.com", "password": PASSWORD, **body}
    )


def as_token(office, token):
    return office.anonymous_api().get("/me", headers={"Authorization": f"Bearer {token}"})


def test_a_new_user_works_until_it_is_deactivated(office):
    admin = office.api("admin")
    user = add_user(office, role="supplier", supplier=office.supplier.lower()).json
    token = admin.post(f"/users/{user['id']}/tokens", json={"label": "ERP"}).json["token"]
    assert [as_token(office, token).json[name] for name in ("email", "supplier")] == [
        "caja@example.com",
        office.supplier,
    ]

    admin.put(f"/users/{user['id']}", json={"role": "supplier", "supplier": office.supplier, "active": False})

    assert as_token(office, token).status_code == 401
    actions = [entry["action"] for entry in admin.get("/audit-log?actor=admin@example.com").json["entries"]]
    assert actions == ["account.changed", "token.created", "account.added"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"role": "supplier"}, "necesita el código"),
        ({"role": "supplier", "supplier": "ZZZZ"}, "no figura en el catálogo"),
        ({"role": "analyst", "supplier": "ZZZZ"}, "Ese rol no pertenece a una empresa"),
        ({"role": "analyst", "password": "corta"}, "de 10 a 200"),
        ({"role": "analyst", "email": "caja"}, "no es una dirección"),
        ({"role": "analyst", "email": "ADMIN@example.com"}, "Ya existe"),
    ],
)
def test_a_wrong_user_is_refused_with_the_cause(office, body, cause):
    assert cause in add_user(office, **body).json["detail"]


def test_the_last_admin_stays(office):
    admin = office.api("admin")
    demotion = {"role": "analyst", "active": True}

    assert admin.put(f"/users/{office.account('admin').id}", json=demotion).status_code == 409
    add_user(office, role="admin")
    assert admin.put(f"/users/{office.account('admin').id}", json=demotion).status_code == 200


def test_a_token_is_kept_hashed_and_revoked_only_by_its_owner_or_an_admin(office):
    created = office.api().post("/tokens", json={"label": "ERP"}).json
    with office.portal.db.read() as session:
        assert created["token"] not in str(session.execute(text("SELECT * FROM tokens")).all())

    assert office.api("analyst").delete(f"/tokens/{created['id']}").status_code == 404
    assert as_token(office, created["token"]).status_code == 200
    assert office.api("admin").delete(f"/tokens/{created['id']}").json["revoked_at"]
    assert as_token(office, created["token"]).status_code == 401
