"""A submission's result page and its downloads."""

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from sicli.analysis.charges import trial
from sicli.certificates import wording
from sicli.charges import Totals
from sicli.common.errors import NotFoundError
from sicli.filing import attempts, certification, dry_runs, reruns
from sicli.http import submission_files
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, portal, reading
from sicli.oversight import waivers
from sicli.store import cases, submission_search
from sicli.store.accounts import Role
from sicli.store.paging import Window, slice_of
from sicli.store.submissions import Status
from sicli.web import query_filters
from sicli.web.forms.oversight import ObservationForm, ReplyForm, WaiverForm
from sicli.web.presenters import findings

blueprint = Blueprint("result", __name__, url_prefix="/submissions/<submission_id>")

_EXAMPLES_A_PAGE = 25
_LARGEST_DIFFERENCES = Window(page_size=10)


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def show(submission_id: str) -> str:
    session, submission = reading(), submission_files.visible(submission_id)
    if not submission.finished:
        return render_template("result/waiting.html", submission=submission)
    report = None if submission.status is Status.FAILED else submission.report
    confirmation = dry_runs.confirmation_of(session, submission)
    outdated = not confirmation and dry_runs.is_outdated(session, submission)
    tried = None if confirmation or outdated else trial.of(session, submission, portal().settings.policy)
    lines = tried.lines() if tried else []
    return render_template(
        "result/result.html",
        trial_totals=Totals.of(lines) if tried else None,
        page=slice_of([line for line in lines if line.at_stake], _LARGEST_DIFFERENCES),
        submission=submission,
        report=report,
        rules=list(findings.by_rule(report).values()),
        timeliness=wording.timeliness(
            submission.late,
            submission.tables,
            has_effective_on=bool(submission.effective_on),
            correction=certification.is_correction(submission),
        ),
        comparison=attempts.since_last_attempt(session, submission),
        confirmation=confirmation,
        outdated=outdated,
        mended=bool(submission_search.mended_among(session, [submission])),
        observations=cases.listed(session, cases.Search(submission=submission.id), query_filters.window()),
        review=submission_search.review_of(session, submission),
        pending_review=submission_search.is_pending_review(session, submission),
        broken=waivers.broken_rules(submission),
        unwaivable=waivers.unwaivable_rules(submission),
        forms={"observation": ObservationForm(), "reply": ReplyForm(), "waiver": WaiverForm()},
    )


@blueprint.get("/progress")
@allow(*SUPPLIER_OR_STAFF)
def progress(submission_id: str) -> dict[str, object]:
    submission = submission_files.visible(submission_id)
    return {"status": submission.status, "progress": submission.progress, "finished": submission.finished}


@blueprint.get("/findings/<rule_id>")
@allow(*SUPPLIER_OR_STAFF)
def examples(submission_id: str, rule_id: str) -> str:
    submission = submission_files.visible(submission_id)
    rule = findings.by_rule(submission.report).get(rule_id)
    if rule is None:
        raise NotFoundError("El envío no incumple esa regla.")
    page = slice_of(rule.examples, query_filters.window(_EXAMPLES_A_PAGE))
    return render_template("result/examples.html", submission=submission, rule=rule, page=page)


@blueprint.get("/charges")
@allow(*SUPPLIER_OR_STAFF)
def charges(submission_id: str) -> ResponseReturnValue:
    """Those of a passed dry run: all of them, or one `supply`'s with their traces."""
    submission, supply = submission_files.visible(submission_id), query_filters.code("supply")
    if not (tried := trial.of(reading(), submission, portal().settings.policy)):
        return redirect(url_for(".show", submission_id=submission_id))
    shared = {"submission": submission, "period": submission.period}
    if invoices := list(tried.traced([key for key in tried.keys if key[1] == supply])):
        return render_template("result/charges_trace.html", invoices=invoices, outliers={}, **shared)
    lines = tried.lines()
    page = slice_of(lines, query_filters.window())
    return render_template("result/all_charges.html", trial_totals=Totals.of(lines), page=page, **shared)


@blueprint.post("/confirm")
@allow(Role.SUPPLIER)
def confirm(submission_id: str) -> ResponseReturnValue:
    """Files the dry run only if the effect that its page showed still holds. If not, it is tried again."""
    session, tried = reading(), submission_files.visible(submission_id)
    is_doubtful = dry_runs.is_outdated(session, tried) or dry_runs.may_be_overtaken(session, tried)
    if "again" in request.form:
        sent = dry_runs.try_again(portal(), caller(), submission_id)
    elif is_doubtful and not dry_runs.confirmation_of(session, tried):
        flash(
            "Aún no se presentó: hay otro envío después de esa prueba. Revise lo que cambiaría ahora.", "warn"
        )
        sent = dry_runs.try_again(portal(), caller(), submission_id)
    else:
        sent = dry_runs.confirm(portal(), caller(), submission_id)
    return redirect(url_for(".show", submission_id=sent.id), 303)


@blueprint.post("/retry")
@allow(*SUPPLIER_OR_STAFF)
def retry(submission_id: str) -> ResponseReturnValue:
    reruns.retry(portal(), caller(), submission_id)
    return redirect(url_for(".show", submission_id=submission_id), 303)


@blueprint.get("/findings.csv")
@allow(*SUPPLIER_OR_STAFF)
def findings_csv(submission_id: str) -> Response:
    return submission_files.findings(submission_id)


@blueprint.get("/marked.xlsx")
@allow(*SUPPLIER_OR_STAFF)
def marked_workbook(submission_id: str) -> Response:
    return submission_files.marked(submission_id)


@blueprint.get("/files/<int:position>")
@allow(*SUPPLIER_OR_STAFF)
def original(submission_id: str, position: int) -> Response:
    return submission_files.original(submission_id, position)


@blueprint.get("/tables/<int(min=1,max=5):table>")
@allow(*SUPPLIER_OR_STAFF)
def table_as_filed(submission_id: str, table: int) -> Response:
    return submission_files.table_as_filed(submission_id, table)


@blueprint.get("/certificate.json")
@allow(*SUPPLIER_OR_STAFF)
def certificate_json(submission_id: str) -> Response:
    return submission_files.certificate_json(submission_id)


@blueprint.get("/certificate.pdf")
@allow(*SUPPLIER_OR_STAFF)
def certificate_pdf(submission_id: str) -> Response:
    return submission_files.certificate_pdf(submission_id)
