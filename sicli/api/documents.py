"""Routes that file, list, record and annul contract copies and single-line diagrams."""

from flask import Response, url_for
from marshmallow import Schema, fields, validate

from sicli.api.common import (
    PageQuery,
    SupplierQuery,
    code_field,
    file_field,
    page_schema,
    scoped,
    text_field,
    window,
)
from sicli.api.routing import Arguments, Blueprint
from sicli.common.errors import InputError
from sicli.documents import batches, names, paper
from sicli.documents import missing as missing_documents
from sicli.documents.annulment import annul
from sicli.documents.receipt import file_document
from sicli.filing.receipt import LONGEST_REASON
from sicli.http import downloads
from sicli.http.access import SUPPLIER_OR_STAFF, allow, document_limit, submission_limit
from sicli.http.context import caller, portal, reading
from sicli.http.uploads import attachments
from sicli.store import documents
from sicli.store.accounts import STAFF, Role
from sicli.store.documents import Document, DocumentKind, Medium
from sicli.store.paging import Page, slice_of

blueprint = Blueprint("documents", "Copias de contratos y diagramas unifilares, en PDF.")


class DocumentFacts(Schema):
    kind = fields.Enum(DocumentKind, by_value=True, required=True)
    supply = text_field(20, required=True)
    point = text_field(20, required=True)
    effective_on = fields.Date(required=True, metadata={"description": "La firma del contrato, o el cambio."})


class DocumentForm(DocumentFacts):
    file = file_field(load_default=None)
    files = file_field(load_default=None, metadata={"description": "Otro nombre para file."})


class DocumentSchema(DocumentFacts):
    id = fields.String(required=True)
    supplier = fields.String()
    name = fields.String()
    size = fields.Integer(attribute="blob.size")
    sha256 = fields.String(attribute="blob.sha256")
    received_at = fields.AwareDateTime()
    due_on = fields.Date()
    late = fields.Boolean()
    medium = fields.String(
        metadata={"description": "pdf, o paper: sin size ni sha256, y name es su registro."}
    )
    status = fields.String(
        metadata={
            "description": "Solo cuenta filed. Otros: unmatched (no coincide con las Tablas 2 "
            "y 3), future (su fecha aún no llega), unreadable (PDF incompleto), withdrawn y refused."
        }
    )
    annulled_at = fields.AwareDateTime(allow_none=True)
    reason = fields.String(allow_none=True)


class MissingDocumentSchema(Schema):
    supplier = fields.String()
    kind = fields.Enum(DocumentKind, by_value=True)
    supply = fields.String()
    point = fields.String(allow_none=True, metadata={"description": "Nulo si no tiene contrato."})
    addendum = fields.Integer(allow_none=True, metadata={"description": "0 es el contrato original."})
    effective_on = fields.Date(allow_none=True)
    due_on = fields.Date(allow_none=True)
    overdue = fields.Boolean()
    file_name = fields.Function(
        names.file_name, metadata={"type": ["string", "null"], "description": "Su nombre en un lote."}
    )


class DocumentQuery(SupplierQuery, PageQuery):
    supply = code_field()
    kind = fields.Enum(DocumentKind, by_value=True)


class FiledDocumentQuery(DocumentQuery):
    # Clients of 1.1.0 download each document that is listed, so paper is listed only on request.
    medium = fields.Enum(Medium, by_value=True, load_default=Medium.PDF)


class DocumentBatchForm(Schema):
    files = fields.List(file_field(), required=True)
    dry_run = fields.Boolean(load_default=False, metadata={"description": "Solo muestra las coincidencias."})


class BatchFileSchema(Schema):
    name = fields.String(required=True)
    owed = fields.Nested(MissingDocumentSchema, allow_none=True)
    problem = fields.String(allow_none=True, metadata={"description": "Por qué queda fuera."})


class DocumentListSchema(Schema):
    documents = fields.List(fields.Nested(DocumentSchema), required=True)


class DocumentBatchSchema(DocumentListSchema):
    files = fields.List(fields.Nested(BatchFileSchema), required=True)


class PaperDeliveryBody(Schema):
    supplier = text_field(20, required=True)
    names = fields.List(
        fields.String(),
        required=True,
        validate=validate.Length(min=1),
        metadata={"description": "El file_name de cada copia, según /missing-documents."},
    )
    delivered_on = fields.Date(required=True)
    reference = text_field(paper.LONGEST_REFERENCE, required=True)


class AnnulmentBody(Schema):
    reason = text_field(LONGEST_REASON, required=True)


@blueprint.post("/documents")
@allow(Role.SUPPLIER, upload=document_limit)
@blueprint.arguments(DocumentForm, location="multipart")
@blueprint.response(201, DocumentSchema)
def add(form: Arguments) -> tuple[Document, dict[str, str]]:
    """Presenta la copia de un contrato o un diagrama unifilar. Su status dice si cuenta como presentado."""
    pdfs = attachments(file for name in ("file", "files") if (file := form.pop(name)) is not None)
    if len(pdfs) != 1:
        raise InputError("Adjunte un solo PDF, en el campo file.")
    document = file_document(portal(), caller(), pdfs[0], **form)
    return document, {"Location": url_for(".download", document_id=document.id)}


@blueprint.post("/document-batches")
@allow(Role.SUPPLIER, upload=submission_limit)
@blueprint.arguments(DocumentBatchForm, location="multipart")
@blueprint.response(200, DocumentBatchSchema)
def add_batch(form: Arguments) -> dict[str, object]:
    """Presenta varios PDF, sueltos o en zip: los que llevan el nombre de un documento que falta."""
    files = batches.examine(portal(), caller(), attachments(form["files"]), store=not form["dry_run"])
    filed = [] if form["dry_run"] else batches.file_all(portal(), caller(), batches.stored(files))
    return {"files": files, "documents": filed}


@blueprint.post("/paper-deliveries")
@allow(*STAFF)
@blueprint.arguments(PaperDeliveryBody)
@blueprint.response(201, DocumentListSchema)
def record_paper(body: Arguments) -> dict[str, object]:
    """Registra copias de contratos entregadas en papel (numeral 1.2.6), todas o ninguna."""
    return {"documents": paper.record(portal(), caller(), **body)}


@blueprint.post("/documents/<document_id>/withdraw")
@allow(Role.SUPPLIER)
@blueprint.arguments(AnnulmentBody)
@blueprint.response(200, DocumentSchema)
def withdraw(body: Arguments, document_id: str) -> Document:
    """Retira un documento propio, que deja de contar como presentado."""
    return annul(portal(), caller(), document_id, body["reason"])


@blueprint.post("/documents/<document_id>/refuse")
@allow(*STAFF)
@blueprint.arguments(AnnulmentBody)
@blueprint.response(200, DocumentSchema)
def refuse(body: Arguments, document_id: str) -> Document:
    """Rechaza un documento, que deja de contar como presentado."""
    return annul(portal(), caller(), document_id, body["reason"])


@blueprint.get("/documents")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(FiledDocumentQuery, location="query")
@blueprint.response(200, page_schema("documents", DocumentSchema))
def listed(query: Arguments) -> Page[Document]:
    """Lista los documentos presentados."""
    return documents.listed(reading(), window(query), **scoped(query))


@blueprint.get("/missing-documents")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(DocumentQuery, location="query")
@blueprint.response(200, page_schema("documents", MissingDocumentSchema))
def missing(query: Arguments) -> Page[missing_documents.MissingDocument]:
    """Lista las copias y los diagramas que faltan a los contratos y suministros vigentes."""
    page = window(query)
    return slice_of(missing_documents.listed(reading(), **scoped(query)), page)


@blueprint.get("/documents/<document_id>")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.download(downloads.PDF)
def download(document_id: str) -> Response:
    """Descarga un documento."""
    document = documents.get(reading(), caller(), document_id)
    return downloads.stored(documents.pdf_of(document), document.name, downloads.PDF)
