"""Forms for the two submissions that have no file: a withdrawal and a nil return."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, SelectField

from sicli.common import clock
from sicli.filing.in_force import SupplierData
from sicli.filing.receipt import LONGEST_REASON, FilingRequest, Withdrawal, receive
from sicli.http.access import allow
from sicli.http.context import caller, portal, reading
from sicli.store import browsing, catalogs, timelines
from sicli.store.accounts import Role
from sicli.web import query_filters
from sicli.web.forms.base import Form, closed_months, prose_field
from sicli.web.forms.rows import rest_on_rows
from sicli.web.presenters.data_tables import data_table
from validators.model.layouts import INVOICES, LAYOUTS

blueprint = Blueprint("declarations", __name__, url_prefix="/data")


class WithdrawalForm(Form):
    reason = prose_field("Motivo del retiro", LONGEST_REASON, "Figurará en la constancia.")


class NilForm(Form):
    period = SelectField("Mes", choices=lambda: dict(closed_months()))
    replace = BooleanField(
        "Reemplazar el mes: dejar sin efecto las curvas y facturas que ya presenté",
        description="Márquelo solo si las presentó por error.",
    )


@blueprint.route("/withdrawal", methods=["GET", "POST"])
@allow(Role.SUPPLIER)
def withdraw() -> ResponseReturnValue:
    """The query string names the ticked rows. GET asks for confirmation, and POST withdraws them."""
    table = query_filters.table() or 1
    ticked = browsing.chosen(reading(), caller().supplier, table, query_filters.row_ids())
    rows = browsing.now_in_force(reading(), ticked) if ticked else ()
    if not rows:
        problem = (
            "Esas filas ya no están vigentes." if ticked else "Marque primero las filas que quiere retirar."
        )
        flash(problem, "warn")
        return redirect(url_for("web.data.browse", table=table, period=query_filters.period()), 303)
    form, keys = WithdrawalForm(), [LAYOUTS[table].key_of(version.row) for version in rows]
    rest_on_rows(form, ticked, rows)
    return _submit(form, FilingRequest(withdrawal=Withdrawal(table, keys, form.reason.data))) or (
        render_template("data/withdrawal.html", form=form, table=table, data_table=data_table(table, rows)),
        form.http_status,
    )


@blueprint.route("/nil-return", methods=["GET", "POST"])
@allow(Role.SUPPLIER)
def nil_return() -> ResponseReturnValue:
    """The first POST asks for confirmation, and the second one declares."""
    form = NilForm(period=query_filters.period() or clock.last_closed_period())
    if not form.validate_on_submit():
        return render_template("data/nil_return.html", form=form), form.http_status
    period, supplier = form.period.data, caller().supplier or ""
    on_file, known = SupplierData(portal().db, supplier), catalogs.current(reading())
    curves, invoices = len(on_file.curves(period)), len(on_file.rows(INVOICES.number, period))
    form.rests_on({"Curvas vigentes del mes": str(curves), "Facturas vigentes del mes": str(invoices)})
    filing = FilingRequest(period=period, nil=True, replace=form.replace.data)
    if "confirmed" in request.form and (declared := _submit(form, filing)):
        return declared
    page = render_template(
        "data/nil_confirmation.html",
        form=form,
        contracted=[
            (code, known.supplies.latest(code))
            for code in timelines.supplies_under_contract(reading(), supplier, period)
        ],
        curves=curves,
        invoices=invoices,
    )
    return page, form.http_status


def _submit(form: Form, filing: FilingRequest) -> ResponseReturnValue | None:
    submission = form.attempt(lambda: receive(portal(), caller(), filing))
    return redirect(url_for("web.result.show", submission_id=submission.id), 303) if submission else None
