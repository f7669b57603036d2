"""The list of cases, their totals, and a case's page with its messages."""

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from catalogs.formats import day, moment, soles
from sicli.analysis.compliance import grid
from sicli.analysis.compliance.status import MonthCompliance
from sicli.common.errors import InputError
from sicli.filing.attachments import Attachment, in_megabytes
from sicli.http import oversight_files
from sicli.http.access import SUPPLIER_OR_STAFF, allow, document_limit
from sicli.http.context import caller, portal, reading
from sicli.http.uploads import attachments
from sicli.oversight import cases as casework
from sicli.oversight import progress, wording
from sicli.store import cases
from sicli.store.accounts import STAFF
from sicli.store.cases import Case, CaseStatus, Subject
from sicli.web import query_filters
from sicli.web.forms.oversight import CaseForm, RefundForm

blueprint = Blueprint("cases", __name__, url_prefix="/cases")
blueprint.add_app_template_global(lambda: wording, "case_wording")


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def listed() -> str:
    page = cases.by_urgency(reading(), _search(), query_filters.window())
    return render_template("cases/list.html", page=page, options=query_filters.options())


@blueprint.get("/totals")
@allow(*SUPPLIER_OR_STAFF)
def totals() -> str:
    found = cases.totals(reading(), query_filters.supplier())
    return render_template("cases/totals.html", totals=found)


@blueprint.get("/export.xlsx")
@allow(*SUPPLIER_OR_STAFF)
def export() -> Response:
    return oversight_files.case_list(_search())


@blueprint.get("/<case_id>")
@allow(*SUPPLIER_OR_STAFF)
def show(case_id: str) -> ResponseReturnValue:
    return _page(case_id)


@blueprint.post("/<case_id>/messages")
@allow(*SUPPLIER_OR_STAFF, upload=document_limit)
def reply(case_id: str) -> ResponseReturnValue:
    form = CaseForm()

    def send() -> Case:
        if form.outcome.data or form.recovered.data:  # Enter in those fields presses the first button
            raise InputError(
                "Indicó un resultado. Pulse «Cerrar con este resultado», o bórrelo para solo escribir."
            )
        return casework.reply(portal(), caller(), case_id, form.text.data or "", _pdfs(), form.reply_by.data)

    return _done(case_id, "Envió su mensaje.") if form.attempt(send) else _page(case_id, form)


@blueprint.post("/<case_id>/refunds")
@allow(*STAFF)
def refund(case_id: str) -> ResponseReturnValue:
    form, case = RefundForm(), cases.get(reading(), caller(), case_id)

    def record() -> Case:
        form.ask_about(*form.doubts(case))
        paid_on, reference = form.paid_on.data, form.reference.data
        return casework.record_refund(portal(), caller(), case_id, form.soles, paid_on, reference)

    if form.attempt(record):
        return _done(case_id, f"Registró la devolución de {soles(form.soles)}.")
    return _page(case_id, refund_form=form)


@blueprint.post("/<case_id>/close")
@allow(*STAFF, upload=document_limit)
def close(case_id: str) -> ResponseReturnValue:
    form, case = CaseForm(), cases.get(reading(), caller(), case_id)
    form.rests_on(_events_of(case))

    def conclude() -> Case:
        form.ask_about(*form.doubts(progress.of_cases(portal(), reading(), [case])[0], _owed_month(case)))
        return casework.close(
            portal(),
            caller(),
            case_id,
            outcome=form.chosen_outcome,
            recovered=form.recovered_soles,
            text=form.text.data,
            pdfs=_pdfs(),
        )

    return _done(case_id, "Cerró el caso.") if form.attempt(conclude) else _page(case_id, form, closing=True)


@blueprint.get("/<case_id>/annex.pdf")
@allow(*SUPPLIER_OR_STAFF)
def annex_pdf(case_id: str) -> Response:
    return oversight_files.annex(case_id, "pdf")


@blueprint.get("/<case_id>/annex.xlsx")
@allow(*SUPPLIER_OR_STAFF)
def annex_xlsx(case_id: str) -> Response:
    return oversight_files.annex(case_id, "xlsx")


@blueprint.get("/<case_id>/files/<file_id>")
@allow(*SUPPLIER_OR_STAFF)
def message_file(case_id: str, file_id: str) -> Response:
    return oversight_files.message_file(case_id, file_id)


def _search() -> cases.Search:
    return cases.Search(
        supplier=query_filters.supplier(),
        subject=query_filters.one_of("subject", Subject),
        status=query_filters.one_of("status", CaseStatus),
        year=query_filters.one_of("year", range(2012, 2100)),
        overdue=request.args.get("status") == "overdue" or None,
    )


def _pdfs() -> list[Attachment]:
    return attachments(request.files.getlist("file"))


def _events_of(case: Case) -> dict[str, str]:
    """A case is not closed over a message or a refund that its analyst has not seen."""
    return {
        f"Mensaje {number}": f"lo escribió {message.author} el {moment(message.written_at)}"
        for number, message in enumerate(case.messages, 1)
    } | {
        f"Devolución {number}": f"{soles(refund.amount)}, pagados el {day(refund.paid_on)}"
        for number, refund in enumerate(sorted(case.refunds, key=lambda each: each.id), 1)
    }


def _owed_month(case: Case) -> MonthCompliance | None:
    if case.about or not case.period:
        return None
    return grid.supplier_month(portal(), reading(), case.supplier, case.period).compliance


def _page(
    case_id: str,
    form: CaseForm | None = None,
    refund_form: RefundForm | None = None,
    *,
    closing: bool = False,
) -> ResponseReturnValue:
    """Either form is given only if it was posted."""
    case = cases.get(reading(), caller(), case_id)
    form, refund_form = form or CaseForm(formdata=None), refund_form or RefundForm(formdata=None)
    form.carries(_events_of(case))
    page = render_template(
        "cases/show.html",
        case=case,
        progress=progress.of_cases(portal(), reading(), [case])[0],
        month=_owed_month(case),
        refund_form=refund_form,
        form=form,
        closing=closing,
        lost_files=bool(_pdfs()),
        size_limit=in_megabytes(portal().settings.document_bytes),
    )
    return page, max(form.http_status, refund_form.http_status)


def _done(case_id: str, message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for(".show", case_id=case_id), 303)
