"""A form drawn on data that has since changed shows what changed, and asks."""

from tests.support.cases import charge_of, open_case
from tests.support.pages import hidden_fields, signed_in, words


def test_an_old_user_form_does_not_reactivate_an_account_until_it_is_confirmed(office):
    admin, path = signed_in(office, "admin"), f"/users/{office.account('reader').id}/edit"
    old, typed = hidden_fields(admin.get(path)), {"role": "analyst", "active": "y"}
    admin.send(path, role="reader")

    asked = admin.post(path, data=old | typed)

    assert asked.status_code == 409
    assert "Cuenta: antes «activa», ahora «desactivada»" in words(asked)
    assert not office.account("reader").active
    admin.post(path, data=hidden_fields(asked) | typed)
    assert office.account("reader").active


def test_a_case_is_not_closed_over_an_unseen_reply(office, overbilled):
    path, analyst = (
        f"/cases/{open_case(office, charge_of(overbilled)).json['id']}",
        signed_in(office, "analyst"),
    )
    old, typed = hidden_fields(analyst.get(path)), {"outcome": "justified"}
    signed_in(office).send(f"{path}/messages", text="Ya lo devolvimos")

    asked = analyst.post(f"{path}/close", data=old | typed)

    assert asked.status_code == 409
    assert "Mensaje 2: lo escribió" in words(asked)
    assert analyst.post(f"{path}/close", data=hidden_fields(asked) | typed).status_code == 303
