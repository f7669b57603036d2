"""The pages that correct a submission: the clerk chooses the changes, sees them, and files them."""

from dataclasses import asdict

from flask import Blueprint, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from itsdangerous import BadData, URLSafeTimedSerializer

from sicli.common import clock
from sicli.common.errors import InputError
from sicli.filing import fixable, fixes
from sicli.filing.fixes import PreparedFix
from sicli.filing.receipt import StoredFile
from sicli.http import submission_files
from sicli.http.access import allow, submission_limit
from sicli.http.context import caller, portal, reading
from sicli.store import catalogs, submission_search
from sicli.store.accounts import Role
from sicli.store.submissions import Submission
from sicli.web.forms.base import FilingForm
from sicli.web.forms.fixes import fix_form, requested
from sicli.web.presenters.findings import Example

blueprint = Blueprint("fixes", __name__)

_PREVIEW_SECONDS = 45 * 60  # its files are swept after an hour
_NOT_CARRIED = ("csrf_token", "step", "prepared")


@blueprint.route("/submissions/<submission_id>/fix", methods=["GET", "POST"])
@allow(Role.SUPPLIER, upload=submission_limit)
def fix(submission_id: str) -> ResponseReturnValue:
    """The button pressed is the `step`: `preview`, `back`, `try` or `file`."""
    submission, step = submission_files.visible(submission_id), request.form.get("step")
    if not fixes.can_be_fixed(submission):
        return redirect(url_for("web.result.show", submission_id=submission_id), 303)
    wrong = fixable.of(portal().db, submission, catalogs.current(reading()))
    form = fix_form(submission, wrong)
    if step in ("file", "try") and (filed := form.attempt(lambda: _file(form, submission, step == "try"))):
        return redirect(url_for("web.result.show", submission_id=filed.id), 303)
    if step == "preview" and (prepared := form.attempt(lambda: _prepare(form, submission, wrong))):
        return _preview(submission, prepared)
    page = render_template(
        "fixes/form.html",
        submission=submission,
        wrong=wrong,
        form=form,
        example_of=Example,
        mended=bool(submission_search.mended_among(reading(), [submission])),
    )
    return page, form.http_status


def _prepare(form: FilingForm, submission: Submission, wrong: fixable.Fixable) -> PreparedFix:
    asked = requested(form, submission, wrong)
    return fixes.prepare(portal(), submission, asked.edits, asked.removed, asked.added)


def _preview(submission: Submission, prepared: PreparedFix) -> str:
    """The page carries the prepared files, signed, so that exactly what it shows is filed."""
    return render_template(
        "fixes/preview.html",
        submission=submission,
        prepared=prepared,
        signed=_signer(submission).dumps(asdict(prepared)),
        typed=[(name, value) for name, value in request.form.items() if name not in _NOT_CARRIED],
    )


def _file(form: FilingForm, submission: Submission, dry_run: bool) -> Submission:
    try:
        shown = _signer(submission).loads(request.form.get("prepared", ""), max_age=_PREVIEW_SECONDS)
    except BadData:
        raise InputError("Los cambios que revisó ya vencieron. Pulse otra vez «Ver los cambios».") from None
    prepared = PreparedFix([StoredFile(**file) for file in shown["files"]], shown["changes"])
    return fixes.submit(
        portal(),
        caller(),
        submission,
        prepared,
        dry_run=dry_run,
        arrived_at=clock.now(),
        form_key=form.key.data,
    )


def _signer(submission: Submission) -> URLSafeTimedSerializer:
    return URLSafeTimedSerializer(current_app.config["SECRET_KEY"], salt=f"fix {submission.id}")
