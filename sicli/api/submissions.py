"""Routes that make submissions and read their results."""

from collections.abc import Sequence

from flask import Response, url_for
from marshmallow import Schema, fields, pre_load, validate

from sicli.api.common import (
    PageQuery,
    SupplierQuery,
    file_field,
    page_schema,
    period_field,
    scoped,
    table_field,
    text_field,
    window,
)
from sicli.api.routing import Arguments, Blueprint
from sicli.api.submission_schemas import (
    ReceiptSchema,
    SinceLastAttemptSchema,
    SubmissionSchema,
    SubmissionSummarySchema,
)
from sicli.common.errors import NotFoundError
from sicli.filing import attempts, dry_runs, reruns
from sicli.filing.attachments import Attachment
from sicli.filing.receipt import LONGEST_REASON, FilingRequest, Withdrawal, receive
from sicli.http import downloads, submission_files
from sicli.http.access import SUPPLIER_OR_STAFF, allow, submission_limit
from sicli.http.context import caller, portal, reading
from sicli.http.uploads import attachments
from sicli.store import submission_search, submissions
from sicli.store.accounts import Role
from sicli.store.paging import Page
from sicli.store.submission_search import Search
from sicli.store.submissions import Status, Submission

blueprint = Blueprint("submissions", "Envíos de las Tablas 1 a 5, y su resultado.")

Acknowledgement = tuple[Submission, dict[str, str]]


class IdempotencyHeader(Schema):
    idempotency_key = text_field(
        200,
        data_key="Idempotency-Key",
        load_default=None,
        metadata={"description": "Repetir la llamada con la misma clave no duplica el envío."},
    )


class SubmissionForm(Schema):
    files = fields.List(file_field(), load_default=list, metadata={"description": "Texto, Excel o zip."})
    period = period_field(metadata={"description": "Mes AAAAMM. Si falta, el de la mayoría de las filas."})
    dry_run = fields.Boolean(metadata={"description": "Solo valida: no guarda datos ni da constancia."})
    replace = fields.Boolean(metadata={"description": "La Tabla 4 o 5 enviada reemplaza todo su mes."})
    effective_on = fields.Date(metadata={"description": "Fecha del cambio en las Tablas 1 a 3."})
    nil = fields.Boolean(metadata={"description": "Mes sin usuarios libres: con period y sin files."})


class WithdrawalBody(Schema):
    table = table_field(required=True)
    keys = fields.List(
        fields.List(fields.String(validate=validate.Length(max=50)), validate=validate.Length(1, 7)),
        required=True,
        validate=validate.Length(1, 10_000),
        metadata={
            "description": "La clave de cada fila. La de una curva es empresa, suministro, punto y mes."
        },
    )
    reason = text_field(LONGEST_REASON, required=True)
    dry_run = fields.Boolean(load_default=False)

    @pre_load
    def split_joined_keys(self, body: object, **_: object) -> object:
        """A key may also come as a result shows it: `EGAS|CL0150`."""
        if isinstance(body, dict) and isinstance(keys := body.get("keys"), list):
            return body | {"keys": [key.split("|") if isinstance(key, str) else key for key in keys]}
        return body


class SubmissionQuery(SupplierQuery):
    period = period_field()
    table = table_field()
    rule = fields.String()
    status = fields.Enum(Status, by_value=True)
    dry_run = fields.Boolean()
    mended = fields.Boolean(metadata={"description": "Rechazados cuyas tablas se aceptaron en otro envío."})
    to_review = fields.Boolean(metadata={"description": "Solo los rechazados, fallidos o con advertencias."})
    pending_review = fields.Boolean(
        metadata={"description": "De los de to_review, los que nadie revisó, dispensó ni corrigió."}
    )


class SubmissionPageQuery(SubmissionQuery, PageQuery):
    pass


@blueprint.post("/submissions")
@allow(Role.SUPPLIER, upload=submission_limit)
@blueprint.arguments(IdempotencyHeader, location="headers")
@blueprint.arguments(SubmissionForm, location="multipart")
@blueprint.response(202, ReceiptSchema)
def submit(headers: Arguments, form: Arguments) -> Acknowledgement:
    """Presenta tablas, o declara un mes sin usuarios libres."""
    files = attachments(form.pop("files"))
    return _received(FilingRequest(**form), files, headers)


@blueprint.post("/withdrawals")
@allow(Role.SUPPLIER)
@blueprint.arguments(IdempotencyHeader, location="headers")
@blueprint.arguments(WithdrawalBody)
@blueprint.response(202, ReceiptSchema)
def withdraw(headers: Arguments, body: Arguments) -> Acknowledgement:
    """Retira filas o curvas de los datos vigentes."""
    dry_run = body.pop("dry_run")
    return _received(FilingRequest(dry_run=dry_run, withdrawal=Withdrawal(**body)), (), headers)


def _received(filing: FilingRequest, files: Sequence[Attachment], headers: Arguments) -> Acknowledgement:
    return acknowledged(receive(portal(), caller(), filing, files, **headers))


def acknowledged(submission: Submission) -> Acknowledgement:
    return submission, {"Location": url_for("submissions.show", submission_id=submission.id)}


@blueprint.get("/submissions")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(SubmissionPageQuery, location="query")
@blueprint.response(200, page_schema("submissions", SubmissionSummarySchema))
def listed(query: Arguments) -> Page[Submission]:
    """Lista los envíos, del más reciente al más antiguo."""
    page = window(query)
    return submission_search.listed(reading(), Search(**scoped(query)), page)


@blueprint.get("/submissions/<submission_id>")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.response(200, SubmissionSchema)
def show(submission_id: str) -> Submission:
    """Da el estado de un envío, y su informe cuando termina."""
    return submissions.get(reading(), caller(), submission_id, whole=True)


@blueprint.post("/submissions/<submission_id>/retry")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.response(202, ReceiptSchema)
def retry(submission_id: str) -> Acknowledgement:
    """Reintenta un envío fallido, con su hora de recepción original."""
    return acknowledged(reruns.retry(portal(), caller(), submission_id))


@blueprint.post("/submissions/<submission_id>/confirm")
@allow(Role.SUPPLIER)
@blueprint.response(202, ReceiptSchema)
def confirm_dry_run(submission_id: str) -> Acknowledgement:
    """Presenta de verdad, como un envío nuevo, lo que superó una prueba (dry_run)."""
    return acknowledged(dry_runs.confirm(portal(), caller(), submission_id))


@blueprint.get("/submissions/<submission_id>/since-last-attempt")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.response(200, SinceLastAttemptSchema)
def since_last_attempt(submission_id: str) -> attempts.SinceLastAttempt:
    """Compara los errores y advertencias con los del intento anterior."""
    if comparison := attempts.since_last_attempt(reading(), submission_files.visible(submission_id)):
        return comparison
    raise NotFoundError("No hay un intento anterior con el cual comparar este envío.")


@blueprint.get("/submissions/<submission_id>/findings.csv")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.download(downloads.CSV)
def findings(submission_id: str) -> Response:
    """Descarga los errores y advertencias, hasta 100 000 por regla."""
    return submission_files.findings(submission_id)


@blueprint.get("/submissions/<submission_id>/files/<int:position>")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.download(downloads.BINARY)
def original(submission_id: str, position: int) -> Response:
    """Descarga un archivo tal como se recibió."""
    return submission_files.original(submission_id, position)


@blueprint.get("/submissions/<submission_id>/tables/<int(min=1,max=5):table>")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.download(downloads.TEXT)
def table_as_filed(submission_id: str, table: int) -> Response:
    """Descarga, en forma canónica, la versión de una tabla que trajo este envío."""
    return submission_files.table_as_filed(submission_id, table)
