"""Pages that file, list, record and annul contract copies and single-line diagrams."""

import io
import json
from dataclasses import astuple

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from catalogs.formats import counted
from sicli.common.errors import InputError
from sicli.documents import batches, paper
from sicli.documents import missing as missing_documents
from sicli.documents.annulment import annul
from sicli.documents.receipt import file_document
from sicli.filing.attachments import Attachment, in_megabytes, require_whole_pdf
from sicli.http import downloads
from sicli.http.access import SUPPLIER_OR_STAFF, allow, document_limit, submission_limit
from sicli.http.context import caller, portal, reading
from sicli.http.uploads import attachments
from sicli.store import documents
from sicli.store.accounts import STAFF, Role
from sicli.store.documents import Document, DocumentKind, DocumentStatus
from sicli.store.paging import slice_of
from sicli.web import query_filters, temporary_uploads
from sicli.web.forms.documents import KINDS, AnnulmentForm, BatchForm, DocumentForm, PaperForm
from sicli.web.presenters import list_exports
from sicli.web.presenters.statuses import DOCUMENT_STATUSES

blueprint = Blueprint("documents", __name__, url_prefix="/documents")
blueprint.add_app_template_global(lambda: DOCUMENT_STATUSES, "document_statuses")

_HELD_KIND = "documents"


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def filed() -> ResponseReturnValue:
    page = documents.listed(
        reading(),
        list_exports.window(),
        supplier=query_filters.supplier(),
        supply=query_filters.code("supply"),
        kind=_kind(),
    )
    if list_exports.is_requested():
        return list_exports.FILED_DOCUMENTS.response(page)
    return render_template("documents/filed.html", page=page, kinds=KINDS, options=query_filters.options())


@blueprint.get("/missing")
@allow(*SUPPLIER_OR_STAFF)
def missing() -> ResponseReturnValue:
    owed = missing_documents.listed(
        reading(), supplier=query_filters.supplier(), supply=query_filters.code("supply"), kind=_kind()
    )
    page = slice_of(owed, list_exports.window())
    if list_exports.is_requested():
        return list_exports.MISSING_DOCUMENTS.response(page)
    return render_template("documents/missing.html", page=page, kinds=KINDS, options=query_filters.options())


@blueprint.route("/new", methods=["GET", "POST"])
@allow(Role.SUPPLIER, upload=document_limit)
def add() -> ResponseReturnValue:
    """The query string may prefill the form with a missing document's details."""
    form = DocumentForm() if request.method == "POST" else DocumentForm(request.args)
    if document := form.attempt(lambda: _file(form)):
        if document.status is not DocumentStatus.FILED:
            flash(f"Se recibió «{document.name}», pero no cuenta como presentado.", "warn")
            return redirect(url_for(".record", document_id=document.id), 303)
        timeliness = "fuera de plazo" if document.late else "dentro del plazo"
        flash(f"Se recibió «{document.name}», del suministro {document.supply}, {timeliness}.")
        return redirect(url_for(".filed"), 303)
    limit = in_megabytes(portal().settings.document_bytes)
    return render_template("documents/new.html", form=form, limit=limit), form.http_status


@blueprint.route("/batches", methods=["GET", "POST"])
@allow(Role.SUPPLIER, upload=submission_limit)
def batch() -> ResponseReturnValue:
    form = BatchForm()
    if preview := form.attempt(_batch_preview):
        return preview
    limit = in_megabytes(portal().settings.document_bytes)
    page = render_template("documents/batch.html", form=form, limit=limit, most_files=batches.MOST_FILES)
    return page, form.http_status


@blueprint.post("/batches/<held_id>")
@allow(Role.SUPPLIER)
def confirm_batch(held_id: str) -> ResponseReturnValue:
    (manifest,) = temporary_uploads.held(held_id, kind=_HELD_KIND)
    files = [batches.StoredFile(*file) for file in json.loads(b"".join(manifest.pieces()))]
    received = batches.file_all(portal(), caller(), files)
    if received:
        flash(f"Presentó {counted(len(received), 'documento', 'documentos')}.")
    if skipped := len(files) - len(received):
        flash(
            f"Se omitió lo que ya no estaba por presentar: {counted(skipped, 'archivo', 'archivos')}.", "warn"
        )
    return redirect(url_for(".filed"), 303)


@blueprint.route("/paper", methods=["GET", "POST"])
@allow(*STAFF)
def record_paper() -> ResponseReturnValue:
    form, supplier, ticked = PaperForm(), query_filters.supplier() or "", request.form.getlist("names")
    given = {"delivered_on": form.delivered_on.data, "reference": form.reference.data}
    if recorded := form.attempt(
        lambda: paper.record(portal(), caller(), supplier=supplier, names=ticked, **given)
    ):
        flash(f"Registró {counted(len(recorded), 'copia entregada', 'copias entregadas')} en papel.")
        return redirect(url_for(".filed", supplier=supplier), 303)
    owed = paper.owed_copies(reading(), supplier) if supplier else {}
    page = render_template(
        "documents/paper.html",
        form=form,
        supplier=supplier,
        owed=owed,
        ticked=owed if request.method == "GET" and "all" in request.args else set(ticked),
        options=query_filters.options(),
    )
    return page, form.http_status


@blueprint.route("/<document_id>/record", methods=["GET", "POST"])
@allow(*SUPPLIER_OR_STAFF)
def record(document_id: str) -> ResponseReturnValue:
    form = AnnulmentForm()
    if form.attempt(lambda: annul(portal(), caller(), document_id, form.reason.data)):
        flash("Retiró el documento." if caller().supplier else "Rechazó el documento.")
        return redirect(url_for(".record", document_id=document_id), 303)
    document = documents.get(reading(), caller(), document_id)
    owed = missing_documents.listed(reading(), supplier=document.supplier, supply=document.supply)
    return render_template("documents/record.html", document=document, owed=owed, form=form), form.http_status


@blueprint.get("/<document_id>")
@allow(*SUPPLIER_OR_STAFF)
def download(document_id: str) -> Response:
    document = documents.get(reading(), caller(), document_id)
    return downloads.stored(documents.pdf_of(document), document.name, downloads.PDF)


def _batch_preview() -> str:
    """The PDFs are stored one by one. What is held for the confirmation is only their list."""
    files = batches.examine(portal(), caller(), attachments(request.files.getlist("files")), store=True)
    manifest = io.BytesIO(json.dumps([astuple(file) for file in batches.stored(files)]).encode())
    held_id = temporary_uploads.hold([Attachment(None, manifest)], kind=_HELD_KIND)
    return render_template("documents/batch_preview.html", files=files, held_id=held_id)


def _kind() -> DocumentKind | None:
    return query_filters.one_of("kind", DocumentKind)


def _file(form: DocumentForm) -> Document:
    if not (pdfs := attachments(request.files.getlist("file"))):
        raise InputError("No eligió ningún archivo. Elija el PDF.")
    require_whole_pdf(pdfs[0], portal().settings.document_bytes)
    facts = {name: form[name].data for name in ("kind", "supply", "point", "effective_on")}
    return file_document(portal(), caller(), pdfs[0], **facts)
