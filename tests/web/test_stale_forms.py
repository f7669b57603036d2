"""A form drawn on data that has since changed shows what changed, and asks."""

import html
import re

import pytest

from tests.support.cases import charge_of, open_case
from tests.support.pages import hidden_fields, signed_in, words
from validators.model.layouts import INVOICES, LOAD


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


def first_invoice_link(clerk):
    return html.unescape(re.search(r'href="(/data/correction[^"]+)"', clerk.get("/data?table=5").text)[1])


def typed_in(page):
    values = re.findall(r'name="(field_\d+)"[^>]*value="([^"]*)"', page.text)
    return hidden_fields(page) | {name: html.unescape(value) for name, value in values}


def test_a_correction_keeps_what_was_typed_and_does_not_put_back_older_values(office, overbilled):
    clerk, price = signed_in(office), f"field_{INVOICES.power_price.number}"
    path = first_invoice_link(clerk)
    old = typed_in(clerk.get(path)) | {price: "21.5000", "step": "file"}
    office.file(tables=[5])
    right = office.in_force(5)[0]

    asked = clerk.post(path, data=old)

    assert asked.status_code == 409
    assert re.search(r"antes «S/.+», ahora «S/", words(asked))
    action = html.unescape(re.findall(r'<form method="post" action="([^"]+)"', asked.text)[-1])
    filed = clerk.post(action, data=typed_in(asked) | {"step": "file"})
    (change,) = office.outcome(filed.location.rpartition("/")[2])["changes"][0]["changed_fields"]
    assert (change["before"], change["after"]) == (right[INVOICES.power_price], "21.5000")


def test_a_filing_that_is_still_in_the_queue_is_named_before_a_correction(office, overbilled):
    clerk = signed_in(office)
    path = first_invoice_link(clerk)
    old = typed_in(clerk.get(path)) | {f"field_{INVOICES.power_price.number}": "21.5000", "step": "file"}
    office.send(tables=[5])

    assert "aún se está validando" in words(clerk.post(path, data=old))


@pytest.mark.parametrize("table", [4, 5])
def test_a_withdrawal_does_not_take_a_row_that_was_filed_again_until_it_is_confirmed(office, table):
    office.file()
    clerk = signed_in(office)
    row = re.search(r'name="row" value="(\d+)"', clerk.get(f"/data?table={table}").text)[1]
    path, reason = f"/data/withdrawal?table={table}&row={row}", {"reason": "Por error"}
    old, changed = hidden_fields(clerk.get(path)), office.market.filing()
    changed.overbill(1, 26, 4210)
    changed.set(4, 1, LOAD.active.number, "1.0000")
    assert office.file(changed, [table])["status"] == "accepted"

    asked = clerk.post(path, data=old | reason)

    assert (asked.status_code, "antes «" in words(asked)) == (409, True)
    confirmed = clerk.post(path, data=hidden_fields(asked) | reason)
    assert office.outcome(confirmed.location.rpartition("/")[2])["changes"][0]["withdrawn"] == 1


def test_a_nil_return_does_not_replace_invoices_that_came_after_its_confirmation_page(office):
    clerk = signed_in(office)
    old = hidden_fields(clerk.send("/data/nil-return", period="201307", replace="y"))
    office.file()

    asked = clerk.post("/data/nil-return", data=old | {"confirmed": "y"})

    assert "Facturas vigentes del mes: antes «0», ahora «2»" in words(asked)
    assert clerk.post("/data/nil-return", data=hidden_fields(asked) | {"confirmed": "y"}).status_code == 303
