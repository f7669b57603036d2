"""Routes that correct a submission without sending all its files again."""

from functools import wraps
from typing import cast

from flask import Response
from marshmallow import Schema, ValidationError, fields, post_load, validate, validates_schema

from sicli.api.common import file_field, period_field, text_field
from sicli.api.routing import Arguments, Blueprint
from sicli.api.submission_schemas import ReceiptSchema
from sicli.api.submissions import Acknowledgement, IdempotencyHeader, acknowledged
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.filing import fixes, receipt
from sicli.filing.fixes import FixRequest, Options
from sicli.http import submission_files
from sicli.http.access import SUPPLIER_OR_STAFF, View, allow, submission_limit
from sicli.http.context import caller, portal
from sicli.http.uploads import attachments
from sicli.store.accounts import Role
from validators.mending.edits import Drop, Edit
from validators.model.layouts import MOST_FIELDS

blueprint = Blueprint("fixes", "Corrección de un envío sin subir otra vez sus archivos.")

_LONGEST_VALUE = validate.Length(max=1000)


class EditSchema(Schema):
    file = text_field(250, required=True, metadata={"description": "Su nombre en el informe."})
    field = fields.Integer(strict=True, validate=validate.Range(1, MOST_FIELDS))
    value = fields.String(validate=_LONGEST_VALUE, metadata={"description": "El valor nuevo."})
    line = fields.Integer(
        strict=True, validate=validate.Range(1, 2**31), metadata={"description": "Su línea en el informe."}
    )
    find = fields.String(
        validate=_LONGEST_VALUE, metadata={"description": "En lugar de line: toda fila con este valor."}
    )
    drop = fields.Boolean(metadata={"description": "En lugar de field y value: quita la fila de esa línea."})

    @validates_schema
    def is_one_change(self, edit: Arguments, **_: object) -> None:
        if edit.get("drop"):
            if edit.keys() != {"file", "line", "drop"}:
                raise ValidationError("Para quitar una fila, indique solo file, line y drop.")
        elif missing := [name for name in ("field", "value") if name not in edit]:
            raise ValidationError({name: ["Falta este dato."] for name in missing})
        elif ("line" in edit) == ("find" in edit):
            raise ValidationError("Indique line o find, y solo uno de los dos.")

    @post_load
    def to_edit(self, edit: Arguments, **_: object) -> Edit | Drop:
        is_drop = edit.pop("drop", False)
        return Drop(**edit) if is_drop else Edit(**edit)


class _Options(Schema):
    period = period_field(
        allow_none=True, metadata={"description": "Otro mes. Con null, el de la mayoría de las filas."}
    )
    replace = fields.Boolean(metadata={"description": "Si falta, es el del envío anterior."})
    dry_run = fields.Boolean(load_default=False)


class FixBody(_Options):
    edits = fields.List(
        fields.Nested(EditSchema), load_default=list, validate=validate.Length(max=fixes.MOST_EDITS)
    )


class ReplacementForm(_Options):
    files = fields.List(file_field(), load_default=list, metadata={"description": "Los archivos nuevos."})
    remove = fields.List(
        fields.Integer(), load_default=list, metadata={"description": "La posición de cada uno que se quita."}
    )


def _found_first(view: View) -> View:
    """Another supplier's submission is 404, whatever the body says."""

    @wraps(view)
    def checked(submission_id: str) -> object:
        submission_files.visible(submission_id)
        return view(submission_id=submission_id)

    return cast(View, checked)


@blueprint.post("/submissions/<submission_id>/fixes")
@allow(Role.SUPPLIER)
@_found_first
@blueprint.arguments(IdempotencyHeader, location="headers")
@blueprint.arguments(FixBody)
@blueprint.response(202, ReceiptSchema)
def edit(headers: Arguments, body: Arguments, submission_id: str) -> Acknowledgement:
    """Presenta de nuevo los archivos de un envío, con otros valores, menos filas u otras opciones."""
    return _submit(submission_id, headers, body["dry_run"], FixRequest(body["edits"], options=_options(body)))


@blueprint.post("/submissions/<submission_id>/replacements")
@allow(Role.SUPPLIER, upload=submission_limit)
@_found_first
@blueprint.arguments(IdempotencyHeader, location="headers")
@blueprint.arguments(ReplacementForm, location="multipart")
@blueprint.response(202, ReceiptSchema)
def replace(headers: Arguments, form: Arguments, submission_id: str) -> Acknowledgement:
    """Presenta de nuevo los archivos de un envío, quitando unos y agregando otros."""
    asked = FixRequest(removed=form["remove"], added=attachments(form["files"]), options=_options(form))
    return _submit(submission_id, headers, form["dry_run"], asked)


@blueprint.get("/submissions/<submission_id>/marked.xlsx")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.download(XLSX_TYPE)
def marked(submission_id: str) -> Response:
    """Descarga las tablas del envío en Excel, con cada celda observada en color y su mensaje como nota."""
    return submission_files.marked(submission_id)


def _options(given: Arguments) -> Options:
    return cast(Options, {name: given[name] for name in Options.__annotations__ if name in given})


def _submit(submission_id: str, headers: Arguments, dry_run: bool, asked: FixRequest) -> Acknowledgement:
    with receipt.arrival(portal(), caller()) as arrived:
        previous = submission_files.visible(submission_id)
        prepared = fixes.prepare(portal(), previous, asked)
        submission = fixes.submit(portal(), arrived, previous, prepared, dry_run=dry_run, **headers)
    return acknowledged(submission)
