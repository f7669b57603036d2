"""The form that corrects one row in force."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import DateField
from wtforms.validators import Optional

from sicli.filing import corrections
from sicli.http.access import allow
from sicli.http.context import caller, portal, reading
from sicli.store import browsing
from sicli.store.accounts import Role
from sicli.store.submissions import Submission
from sicli.store.versions import MONTHLY_TABLES, Version
from sicli.web import query_filters
from sicli.web.forms.base import FilingForm
from sicli.web.forms.fixes import value_input
from validators.model.layouts import LAYOUTS, Field, Layout

blueprint = Blueprint("corrections", __name__)


@blueprint.route("/data/correction", methods=["GET", "POST"])
@allow(Role.SUPPLIER)
def correct() -> ResponseReturnValue:
    """The query string names the row. The button pressed is the `step`: `preview`, `back` or `file`."""
    table = query_filters.table() or 1
    chosen = browsing.chosen(reading(), caller().supplier, table, query_filters.row_ids())
    if not chosen or not corrections.can_be_corrected(chosen[0]):
        flash("Esa fila ya no está vigente. Elija en la tabla la que quiere corregir.", "warn")
        return redirect(url_for("web.data.browse", table=table), 303)
    version, layout, step = chosen[0], LAYOUTS[table], request.form.get("step")
    form = _form(layout, version)
    typed = {field: form[_input_name(field)].data or "" for field in corrections.editable_fields(layout)}

    def file() -> Submission:
        effective_on = form.data.get("effective_on")
        return corrections.submit(
            portal(), caller(), version, typed, effective_on=effective_on, form_key=form.key.data
        )

    if step == "file" and (filed := form.attempt(file)):
        return redirect(url_for("web.result.show", submission_id=filed.id), 303)
    changes = form.attempt(lambda: corrections.changes(version, typed)) if step == "preview" else None
    page = render_template("data/correction.html", form=form, layout=layout, version=version, changes=changes)
    return page, form.http_status


def _form(layout: Layout, version: Version) -> FilingForm:
    inputs: dict[str, object] = {
        _input_name(field): value_input(f"{field.number}. {field.label}", field, default=version.row[field])
        for field in corrections.editable_fields(layout)
    }
    if layout.number not in MONTHLY_TABLES:
        advice = "Solo si el dato cambió, y no si estaba mal escrito. El plazo de 20 días corre desde ella."
        inputs["effective_on"] = DateField("Fecha del cambio (opcional)", [Optional()], description=advice)
    form: FilingForm = type("CorrectionForm", (FilingForm,), inputs)()
    return form


def _input_name(field: Field) -> str:
    return f"field_{field.number}"
