"""The pages say what became of each letter."""

import pytest

from sicli.accounts import users
from sicli.store.accounts import Role
from sicli.worker import mail
from tests.support.cases import charge_of, open_case
from tests.support.mail import Inbox, MailServer
from tests.support.pages import hidden_fields, signed_in, words

REFUSAL = "El servidor de correo no aceptó la dirección: «550 No such user»."


class Refusing(Inbox):
    async def handle_RCPT(self, *_):  # noqa: N802
        return "550 No such user"


@pytest.fixture
def server(environment):
    return MailServer(environment)


def test_a_refused_invitation_says_why_and_goes_once_its_address_is_mended(server, office):
    admin = signed_in(office, "admin")
    invited = admin.send("/users/new", email="ana@exmaple.com", role="analyst", invite="y")
    path = invited.request.path
    assert "En cola" in words(invited)

    server.deliver(office.portal, Refusing)
    assert "No se envió" in words(admin.get(path))
    assert REFUSAL in words(admin.get(path))
    assert words(admin.get("/users")).count("Su último correo no salió") == 1

    admin.send(f"{path}/edit", email="ana@example.com", role="analyst", active="y")
    assert "Hay un enlace" not in words(admin.get(path))
    admin.send(f"{path}/invitation")
    assert [letter["To"] for letter in server.deliver(office.portal)] == ["ana@example.com"]
    assert "Enviado" in words(admin.get(path))
    assert "Correo anterior" in words(admin.get("/audit-log"))


@pytest.mark.parametrize(("address", "status"), [("admin@example.com", 409), ("sin arroba", 422)])
def test_an_address_is_not_mended_into_a_wrong_or_a_taken_one(office, address, status):
    admin, path = signed_in(office, "admin"), f"/users/{office.account('reader').id}/edit"

    fields = hidden_fields(admin.get(path)) | {"email": address, "role": "reader", "active": "y"}

    assert admin.post(path, data=fields).status_code == status


def test_a_cases_notice_waits_with_its_cause_and_follows_a_mended_address(server, office, overbilled):
    path, analyst = (
        f"/cases/{open_case(office, charge_of(overbilled)).json['id']}",
        signed_in(office, "analyst"),
    )

    mail.send_due(office.portal)
    assert "no pudo comunicarse con el servidor de correo. Se intentará de nuevo" in words(analyst.get(path))
    assert "Avisos por correo" not in words(signed_in(office).get(path))

    same = {"role": Role.SUPPLIER, "supplier": office.supplier, "active": True}
    users.change(office.portal.db, "prueba", office.account().id, email="otra@example.com", **same)
    server.deliver(office.portal)
    assert "Enviado otra@example.com" in words(analyst.get(path))


def test_a_supplier_with_no_active_account_is_not_said_to_see_its_case(office, overbilled):
    analyst, submission = signed_in(office, "analyst"), office.file(tables=[1])["id"]
    closed = {"role": Role.SUPPLIER, "supplier": office.supplier, "active": False}
    users.change(office.portal.db, "prueba", office.account().id, **closed)

    observed = analyst.send(f"/submissions/{submission}/observations", text="Revise el RUC")
    case = analyst.get(f"/cases/{open_case(office, charge_of(overbilled)).json['id']}")

    assert "no lo verá mientras no tenga un usuario activo" in words(observed)
    assert f"{office.supplier} no tiene ningún usuario activo" in words(case)


def test_a_refused_reminder_is_not_shown_as_sent(server, environment, request):
    environment["SICLI_FIRST_PERIOD"] = "201201"
    office = request.getfixturevalue("office")
    office.file(tables=[1, 2, 3])
    analyst, path = signed_in(office, "analyst"), f"/compliance/201307?supplier={office.supplier}"
    assert "En cola" in words(analyst.send(path))

    server.deliver(office.portal, Refusing)

    assert REFUSAL in words(analyst.get(path))
    assert "Enviado" not in words(analyst.get(path))
