"""Routes that correct a submission without sending all its files again."""

from collections.abc import Collection, Sequence
from functools import wraps
from typing import cast

from flask import Response
from marshmallow import Schema, ValidationError, fields, post_load, validate, validates_schema

from sicli.api.common import file_field, text_field
from sicli.api.routing import Arguments, Blueprint
from sicli.api.submission_schemas import ReceiptSchema
from sicli.api.submissions import Acknowledgement, IdempotencyHeader, acknowledged
from sicli.common import clock
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.filing import fixes
from sicli.filing.attachments import Attachment
from sicli.http import submission_files
from sicli.http.access import SUPPLIER_OR_STAFF, View, allow, submission_limit
from sicli.http.context import caller, portal
from sicli.http.uploads import attachments
from sicli.store.accounts import Role
from validators.mending.edits import Edit
from validators.model.layouts import MOST_FIELDS

blueprint = Blueprint("fixes", "Corrección de un envío sin subir otra vez sus archivos.")

_LONGEST_VALUE = validate.Length(max=1000)


class EditSchema(Schema):
    file = text_field(250, required=True, metadata={"description": "Su nombre en el informe."})
    field = fields.Integer(required=True, strict=True, validate=validate.Range(1, MOST_FIELDS))
    value = fields.String(required=True, validate=_LONGEST_VALUE, metadata={"description": "El valor nuevo."})
    line = fields.Integer(
        strict=True, validate=validate.Range(1, 2**31), metadata={"description": "Su línea en el informe."}
    )
    find = fields.String(
        validate=_LONGEST_VALUE, metadata={"description": "En lugar de line: toda fila con este valor."}
    )

    @validates_schema
    def names_its_rows_once(self, edit: Arguments, **_: object) -> None:
        if ("line" in edit) == ("find" in edit):
            raise ValidationError("Indique line o find, y solo uno de los dos.")

    @post_load
    def to_edit(self, edit: Arguments, **_: object) -> Edit:
        return Edit(**edit)


class FixBody(Schema):
    edits = fields.List(
        fields.Nested(EditSchema), required=True, validate=validate.Length(1, fixes.MOST_EDITS)
    )
    dry_run = fields.Boolean(load_default=False)


class ReplacementForm(Schema):
    files = fields.List(file_field(), load_default=list, metadata={"description": "Los archivos nuevos."})
    remove = fields.List(
        fields.Integer(), load_default=list, metadata={"description": "La posición de cada uno que se quita."}
    )
    dry_run = fields.Boolean(load_default=False)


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
    """Presenta de nuevo los archivos de un envío, con algunos valores cambiados."""
    return _submit(submission_id, headers, body["dry_run"], edits=body["edits"])


@blueprint.post("/submissions/<submission_id>/replacements")
@allow(Role.SUPPLIER, upload=submission_limit)
@_found_first
@blueprint.arguments(IdempotencyHeader, location="headers")
@blueprint.arguments(ReplacementForm, location="multipart")
@blueprint.response(202, ReceiptSchema)
def replace(headers: Arguments, form: Arguments, submission_id: str) -> Acknowledgement:
    """Presenta de nuevo los archivos de un envío, quitando unos y agregando otros."""
    added = attachments(form["files"])
    return _submit(submission_id, headers, form["dry_run"], removed=form["remove"], added=added)


@blueprint.get("/submissions/<submission_id>/marked.xlsx")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.download(XLSX_TYPE)
def marked(submission_id: str) -> Response:
    """Descarga las tablas del envío en Excel, con cada celda observada en color y su mensaje como nota."""
    return submission_files.marked(submission_id)


def _submit(
    submission_id: str,
    headers: Arguments,
    dry_run: bool,
    edits: Sequence[Edit] = (),
    removed: Collection[int] = (),
    added: Sequence[Attachment] = (),
) -> Acknowledgement:
    arrived_at, previous = clock.now(), submission_files.visible(submission_id)
    prepared = fixes.prepare(portal(), previous, edits, removed, added)
    return acknowledged(
        fixes.submit(
            portal(), caller(), previous, prepared, dry_run=dry_run, arrived_at=arrived_at, **headers
        )
    )
