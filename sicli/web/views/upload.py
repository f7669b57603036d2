"""The page on which a supplier uploads its tables."""

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, DateField, MultipleFileField, SelectField
from wtforms.validators import Optional

from sicli.common import clock
from sicli.common.errors import InputError
from sicli.filing import deadlines
from sicli.filing.attachments import in_megabytes
from sicli.filing.receipt import FilingRequest, receive
from sicli.http import blank_tables
from sicli.http.access import allow, submission_limit
from sicli.http.context import caller, portal, reading
from sicli.http.uploads import attachments
from sicli.store import catalogs
from sicli.store.accounts import Role
from sicli.store.submissions import Submission
from sicli.web import once, query_filters
from sicli.web.forms.base import Form, closed_months

blueprint = Blueprint("upload", __name__)


class UploadForm(Form):
    files = MultipleFileField("Elegir archivos")
    dry_run = BooleanField()
    period = SelectField(
        "Mes que presenta",
        choices=lambda: {"": "El que digan los archivos", **dict(closed_months())},
        default="",
        description="Si lo elige, el portal comprueba que las Tablas 4 y 5 sean de ese mes.",
    )
    replace = BooleanField(
        "Reemplazar todo lo presentado para el mes",
        description="Las curvas (Tabla 4) o facturas (Tabla 5) del mes que no vengan en el archivo nuevo "
        "dejarán de estar vigentes. Para corregir solo algunos suministros, no lo marque.",
    )
    effective_on = DateField(
        "Fecha del cambio",
        [Optional()],
        description="Solo para las Tablas 1 a 3: el día en que cambió el usuario, el suministro o el "
        "contrato. Con ella, la constancia dirá si informó dentro de los 20 días.",
    )


@blueprint.route("/upload", methods=["GET", "POST"])
@allow(Role.SUPPLIER, upload=submission_limit)
@once.by_itself  # nothing may delay its time of receipt, and it must be safe to send again after a crash
def upload() -> ResponseReturnValue:
    """The query string may prefill the form with an earlier attempt's options."""
    form = UploadForm() if request.method == "POST" else UploadForm(request.args)
    if submission := form.attempt(lambda: _receive(form)):
        return redirect(url_for("web.result.show", submission_id=submission.id), 303)
    month, limits = clock.last_closed_period(), portal().settings.policy.limits
    page = render_template(
        "upload/upload.html",
        form=form,
        month=month,
        months=closed_months(),
        due_on=deadlines.for_month(month, catalogs.current(reading())),
        limits=limits,
        size_limit=in_megabytes(limits.unpacked_bytes),
    )
    return page, form.http_status


@blueprint.get("/upload/template.xlsx")
@allow(Role.SUPPLIER)
def month_template() -> Response:
    table = 4 if query_filters.table() == 4 else 5
    return blank_tables.for_month(table, query_filters.period() or clock.last_closed_period())


def _receive(form: UploadForm) -> Submission:
    if not (files := attachments(request.files.getlist("files"))):
        raise InputError("No eligió ningún archivo. Elija al menos una tabla.")
    filing = FilingRequest(
        form.period.data or None, form.dry_run.data, form.replace.data, form.effective_on.data
    )
    return receive(portal(), caller(), filing, files, form_key=once.key())
