"""The form that corrects one row in force."""

from collections.abc import Mapping

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import DateField
from wtforms.validators import Optional

from sicli.common.errors import InputError
from sicli.filing import corrections
from sicli.http.access import allow
from sicli.http.context import caller, portal, reading
from sicli.store import browsing, catalogs
from sicli.store.accounts import Role
from sicli.store.submissions import Submission
from sicli.store.versions import MONTHLY_TABLES, Version
from sicli.web import query_filters
from sicli.web.forms.base import Form
from sicli.web.forms.fixes import value_input
from sicli.web.forms.rows import rest_on_rows
from validators.model.layouts import CONTRACTS, LAYOUTS, Field, Layout

blueprint = Blueprint("corrections", __name__)


@blueprint.route("/data/correction", methods=["GET", "POST"])
@allow(Role.SUPPLIER)
def correct() -> ResponseReturnValue:
    """The query string names the row. The button pressed is the `step`: `preview`, `back` or `file`.

    For a contract that would still renew, the step `end` files the addendum that ends it instead.
    """
    table = query_filters.table() or 1
    chosen = browsing.chosen(reading(), caller().supplier, table, query_filters.row_ids())
    in_force = browsing.now_in_force(reading(), chosen[:1]) if chosen else ()
    if not in_force or not corrections.can_be_corrected(in_force[0]):
        flash("Esa fila ya no está vigente. Elija en la tabla la que quiere corregir.", "warn")
        return redirect(url_for("web.data.browse", table=table), 303)
    version, layout, step = in_force[0], LAYOUTS[table], request.form.get("step")
    form = _form(layout, version)
    rest_on_rows(form, chosen[:1], in_force)
    _take_new_values(form, layout, chosen[0], version)
    typed = {field: form[_input_name(field)].data or "" for field in corrections.editable_fields(layout)}

    def file(values: Mapping[Field, str]) -> Submission:
        effective_on = form.data.get("effective_on")
        return corrections.submit(portal(), caller(), version, values, effective_on=effective_on)

    def renewing() -> corrections.Renewing | None:
        return corrections.still_renewing(portal().db, catalogs.current(reading()), version, typed)

    def end() -> Submission:
        if not ((found := renewing()) and found.addendum):
            raise InputError(
                "El contrato cambió, y esa adenda ya no corresponde. Revise los cambios de nuevo."
            )
        if not form.data["signed_on"]:
            raise InputError("Indique la fecha en que se suscribió la adenda.")
        return file({**found.addendum, CONTRACTS.signed_on: form.data["signed_on"].isoformat()})

    if step in ("file", "end") and (filed := form.attempt(end if step == "end" else lambda: file(typed))):
        return redirect(url_for("web.result.show", submission_id=filed.id), 303)
    changes = None
    if step == "preview":
        changes = form.attempt(lambda: corrections.changes(version, typed))
    elif step == "end" and not form.changed_facts:  # it failed, and its error is shown with the offer
        changes = corrections.changes(version, typed)
    offer = renewing() if changes else None
    page = render_template(
        "data/correction.html",
        form=form,
        layout=layout,
        version=version,
        changes=changes,
        renewing=offer,
        addendum=corrections.changes(version, offer.addendum) if offer and offer.addendum else None,
    )
    return page, form.http_status


def _form(layout: Layout, version: Version) -> Form:
    inputs: dict[str, object] = {
        _input_name(field): value_input(f"{field.number}. {field.label}", field, default=version.row[field])
        for field in corrections.editable_fields(layout)
    }
    if layout.number not in MONTHLY_TABLES:
        advice = "Solo si el dato cambió, y no si estaba mal escrito. El plazo de 20 días corre desde ella."
        inputs["effective_on"] = DateField("Fecha del cambio (opcional)", [Optional()], description=advice)
    if layout is CONTRACTS:
        inputs["signed_on"] = DateField("Fecha de suscripción de la adenda", [Optional()])
    form: Form = type("CorrectionForm", (Form,), inputs)()
    return form


def _take_new_values(form: Form, layout: Layout, drawn: Version, version: Version) -> None:
    """Where the clerk left a value as it was drawn, the correction must not put it back over a newer one."""
    for field in corrections.editable_fields(layout):
        typed = form[_input_name(field)]
        if typed.data == drawn.row[field]:
            typed.data = version.row[field]


def _input_name(field: Field) -> str:
    return f"field_{field.number}"
