"""Routes that open, follow, answer and close cases."""

from flask import Response, url_for
from marshmallow import fields, validate

from sicli.api.case_schemas import (
    CaseBody,
    CaseClosingBody,
    CaseMessageForm,
    CaseSchema,
    CaseTotalSchema,
    RefundBody,
)
from sicli.api.common import PageQuery, SupplierQuery, page_schema, scoped, window
from sicli.api.routing import Arguments, Blueprint
from sicli.common.errors import InputError
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.http import downloads, oversight_files
from sicli.http.access import SUPPLIER_OR_STAFF, allow, document_limit
from sicli.http.context import caller, portal, reading
from sicli.http.uploads import attachments
from sicli.oversight import cases as casework
from sicli.oversight import charge_cases, progress
from sicli.oversight.progress import CaseProgress
from sicli.store import cases
from sicli.store.accounts import STAFF
from sicli.store.cases import Case, CaseStatus, Subject, YearTotal
from sicli.store.paging import Page, slice_of

blueprint = Blueprint("cases", "Casos: cargos reclamados, meses sin presentar y observaciones a un envío.")


class YearQuery(SupplierQuery):
    year = fields.Integer(validate=validate.Range(1, 9999), metadata={"description": "El de la apertura."})


class CaseQuery(YearQuery):
    subject = fields.Enum(Subject, by_value=True)
    status = fields.Enum(CaseStatus, by_value=True)
    overdue = fields.Boolean(metadata={"description": "Venció el plazo y la empresa no respondió."})


class CasePageQuery(CaseQuery, PageQuery):
    pass


class TotalsQuery(YearQuery, PageQuery):
    pass


@blueprint.post("/cases")
@allow(*STAFF)
@blueprint.arguments(CaseBody)
@blueprint.response(201, CaseSchema)
def open_case(body: Arguments) -> tuple[CaseProgress, dict[str, str]]:
    """Abre un caso sobre cargos, con su anexo, sobre un mes sin presentar o sobre un conflicto."""
    oficio = casework.Oficio(body["reference"], body["reply_by"], body["text"])
    if ("charges" in body) == ("period" in body):
        raise InputError("Indique los cargos (charges) o el mes sin presentar (period), pero no ambos.")
    if "charges" in body:
        if "about" in body:
            raise InputError("Un caso sobre un conflicto (about) lleva el mes (period), y no cargos.")
        case = charge_cases.open_on_charges(portal(), caller(), body["supplier"], body["charges"], oficio)
    else:
        supplier, period, about = body["supplier"], body["period"], body.get("about")
        if about:
            about = casework.about_conflict(
                portal(), supplier, period, about["kind"], about["supply"], about["point"]
            )
        case = casework.open_on_month(portal(), caller(), supplier, period, oficio, about)
    return _progress(case), {"Location": url_for(".show", case_id=case.id)}


@blueprint.get("/cases")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(CasePageQuery, location="query")
@blueprint.response(200, page_schema("cases", CaseSchema))
def listed(query: Arguments) -> Page[CaseProgress]:
    """Lista los casos, del más reciente al más antiguo."""
    wanted = window(query)
    page = cases.listed(reading(), cases.Search(**scoped(query)), wanted)
    return Page(progress.of_cases(portal(), reading(), page.items), page.total, wanted)


@blueprint.get("/cases.xlsx")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(CaseQuery, location="query")
@blueprint.download(XLSX_TYPE)
def export(query: Arguments) -> Response:
    """Descarga los casos y sus totales, en Excel."""
    return oversight_files.case_list(cases.Search(**scoped(query)))


@blueprint.get("/case-totals")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(TotalsQuery, location="query")
@blueprint.response(200, page_schema("totals", CaseTotalSchema))
def totals(query: Arguments) -> Page[YearTotal]:
    """Da lo reclamado y lo recuperado, por empresa y año de apertura."""
    wanted = window(query)
    return slice_of(cases.totals(reading(), **scoped(query)), wanted)


@blueprint.get("/cases/<case_id>")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.response(200, CaseSchema)
def show(case_id: str) -> CaseProgress:
    """Da un caso, con sus mensajes y cada cargo al abrirlo y hoy."""
    return _progress(cases.get(reading(), caller(), case_id))


@blueprint.get("/cases/<case_id>/annex.pdf")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.download(downloads.PDF)
def annex_pdf(case_id: str) -> Response:
    """Descarga el anexo en PDF. Es el de la apertura, y nunca cambia."""
    return oversight_files.annex(case_id, "pdf")


@blueprint.get("/cases/<case_id>/annex.xlsx")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.download(XLSX_TYPE)
def annex_xlsx(case_id: str) -> Response:
    """Descarga el anexo en Excel. Es el de la apertura, y nunca cambia."""
    return oversight_files.annex(case_id, "xlsx")


@blueprint.post("/cases/<case_id>/messages")
@allow(*SUPPLIER_OR_STAFF, upload=document_limit)
@blueprint.arguments(CaseMessageForm, location="multipart")
@blueprint.response(201, CaseSchema)
def reply(form: Arguments, case_id: str) -> CaseProgress:
    """Escribe en un caso, que pasa a esperar a la otra parte."""
    pdfs = attachments(form["file"])
    return _progress(casework.reply(portal(), caller(), case_id, form["text"], pdfs, form["reply_by"]))


@blueprint.get("/cases/<case_id>/files/<file_id>")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.download(downloads.PDF)
def message_file(case_id: str, file_id: str) -> Response:
    """Descarga un PDF adjunto a un mensaje."""
    return oversight_files.message_file(case_id, file_id)


@blueprint.post("/cases/<case_id>/refunds")
@allow(*STAFF)
@blueprint.arguments(RefundBody)
@blueprint.response(201, CaseSchema)
def refund(body: Arguments, case_id: str) -> CaseProgress:
    """Registra en un caso abierto una devolución que la empresa ya pagó."""
    return _progress(casework.record_refund(portal(), caller(), case_id, **body))


@blueprint.post("/cases/<case_id>/close")
@allow(*STAFF)
@blueprint.arguments(CaseClosingBody)
@blueprint.response(200, CaseSchema)
def close(body: Arguments, case_id: str) -> CaseProgress:
    """Cierra un caso, con su resultado y el importe recuperado."""
    return _progress(casework.close(portal(), caller(), case_id, **body))


def _progress(case: Case) -> CaseProgress:
    return progress.of_cases(portal(), reading(), [case])[0]
