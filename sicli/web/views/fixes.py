"""The pages that correct a submission: the clerk chooses the changes, sees them, and files them."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from flask import Blueprint, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from itsdangerous import BadData, URLSafeTimedSerializer

from sicli.analysis.charges import wrong_amounts
from sicli.analysis.charges.wrong_amounts import WrongAmount
from sicli.common.errors import InputError
from sicli.filing import dry_runs, fixable, fixes, questions, receipt
from sicli.filing.fixes import PreparedFix
from sicli.filing.receipt import StoredFile
from sicli.filing.replacing import Replacement
from sicli.http import submission_files
from sicli.http.access import allow, submission_limit
from sicli.http.context import caller, portal, reading
from sicli.store import catalogs, submission_search
from sicli.store.accounts import Role
from sicli.store.submissions import Submission
from sicli.web import once
from sicli.web.forms.base import Form
from sicli.web.forms.fixes import chosen_amounts, fix_form, requested
from sicli.web.forms.questions import by_input, posted_replies
from sicli.web.presenters.findings import ShownExample
from validators.mending.questions import Question

blueprint = Blueprint("fixes", __name__)

_PREVIEW_SECONDS = 45 * 60  # its files are swept after an hour
_NOT_CARRIED = ("csrf_token", once.FIELD, "step", "prepared")


@dataclass(frozen=True)
class _Preview:
    """What the clerk is shown. The page carries it, signed, so that exactly that is filed."""

    prepared: PreparedFix
    replacement: Replacement | None
    withdrawn: Sequence[tuple[int, list[str]]] = ()

    @classmethod
    def posted(cls, submission: Submission) -> "_Preview":
        try:
            shown = _signer(submission).loads(request.form.get("prepared", ""), max_age=_PREVIEW_SECONDS)
        except BadData:
            raise InputError(
                "Los cambios que revisó ya vencieron. Pulse otra vez «Ver los cambios»."
            ) from None
        files = [StoredFile(**file) for file in shown["prepared"]["files"]]
        return cls(
            PreparedFix(**shown["prepared"] | {"files": files}),
            shown["replacement"] and Replacement(**shown["replacement"]),
            [(table, keys) for table, keys in shown["withdrawn"]],
        )

    def renewed(self, submission: Submission) -> "_Preview":
        """The same preview, with what it would withdraw now."""
        withdrawn = self.replacement.withdraws(reading(), submission.supplier) if self.replacement else []
        return replace(self, withdrawn=withdrawn)

    def withdraws_more_than(self, shown: "_Preview") -> bool:
        named = {(table, key) for table, keys in shown.withdrawn for key in keys}
        return any((table, key) not in named for table, keys in self.withdrawn for key in keys)


@blueprint.route("/submissions/<submission_id>/fix", methods=["GET", "POST"])
@allow(Role.SUPPLIER, upload=submission_limit)
def fix(submission_id: str) -> ResponseReturnValue:
    """The button pressed is the `step`: `preview`, `back`, `try` or `file`."""
    submission, step = submission_files.visible(submission_id), request.form.get("step")
    if not fixes.can_be_fixed(submission):
        return redirect(url_for("web.result.show", submission_id=submission_id), 303)
    wrong = fixable.of(portal().db, submission, catalogs.current(reading()))
    amounts = wrong_amounts.of(reading(), submission, portal().settings.policy)
    asked = by_input(submission, questions.of(portal(), submission, posted_replies(submission)))
    wrong = replace(
        wrong, others=[each for each in wrong.others if not questions.covers(asked.values(), each[0])]
    )
    form = fix_form(submission, wrong, amounts, asked)
    if step in ("file", "try") and (shown := form.attempt(lambda: _Preview.posted(submission))):
        if step == "file" and (now := shown.renewed(submission)).withdraws_more_than(shown):
            return _page_of(now, submission, has_changed=True), 409
        if filed := form.attempt(lambda: _file(submission, shown.prepared, step == "try")):
            return redirect(url_for("web.result.show", submission_id=filed.id), 303)
    if step == "preview" and (
        preview := form.attempt(lambda: _prepare(form, submission, wrong, amounts, asked))
    ):
        return _page_of(preview, submission)
    page = render_template(
        "fixes/form.html",
        submission=submission,
        wrong=wrong,
        amounts=amounts,
        asked=asked,
        form=form,
        example_of=ShownExample,
        is_overtaken=_is_overtaken(submission),
    )
    return page, form.http_status


def _is_overtaken(submission: Submission) -> bool:
    """Whether filing this rejection or dry run now could undo what was accepted after it."""
    return (
        submission.is_partly_accepted
        or bool(submission_search.mended_among(reading(), [submission]))
        or dry_runs.is_outdated(reading(), submission)
    )


def _prepare(
    form: Form,
    submission: Submission,
    wrong: fixable.Fixable,
    amounts: Sequence[WrongAmount],
    asked: dict[str, Question],
) -> _Preview:
    amount_edits = wrong_amounts.edits(portal(), submission, chosen_amounts(form, amounts))
    prepared = fixes.prepare(portal(), submission, requested(form, submission, wrong, amount_edits, asked))
    if not prepared.replace:
        return _Preview(prepared, None)
    replacement = Replacement.of(fixes.contents(portal(), prepared.files), prepared.period)
    return _Preview(prepared, replacement).renewed(submission)


def _page_of(preview: _Preview, submission: Submission, *, has_changed: bool = False) -> str:
    return render_template(
        "fixes/preview.html",
        submission=submission,
        preview=preview,
        prepared=preview.prepared,
        has_changed=has_changed,
        is_overtaken=_is_overtaken(submission),
        signed=_signer(submission).dumps(asdict(preview)),
        typed=[(name, value) for name, value in request.form.items() if name not in _NOT_CARRIED],
    )


def _file(submission: Submission, prepared: PreparedFix, dry_run: bool) -> Submission:
    with receipt.arrival(portal(), caller()) as arrived:
        return fixes.submit(portal(), arrived, submission, prepared, dry_run=dry_run)


def _signer(submission: Submission) -> URLSafeTimedSerializer:
    return URLSafeTimedSerializer(current_app.config["SECRET_KEY"], salt=f"fix preview {submission.id}")
