"""What an analyst does on a submission's page: observe it, waive its errors, or mark it as reviewed."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, portal, reading
from sicli.oversight import cases as casework
from sicli.oversight import review_queue, waivers
from sicli.store import cases, submissions
from sicli.store.accounts import STAFF
from sicli.store.cases import Subject
from sicli.web.forms.base import Form
from sicli.web.forms.oversight import ClosingTextForm, ObservationForm, ReplyForm, WaiverForm
from sicli.web.navigation import url_with
from sicli.web.presenters.letters import flash_notice
from validators.rules import RULES

blueprint = Blueprint("observations", __name__)


@blueprint.get("/observations")
@allow(*SUPPLIER_OR_STAFF)
def listed() -> ResponseReturnValue:
    """Observations are listed with the other cases."""
    filters = url_with(subject=Subject.SUBMISSION)
    return redirect(url_for("web.cases.listed") + filters)


@blueprint.post("/submissions/<submission_id>/observations")
@allow(*STAFF)
def observe(submission_id: str) -> ResponseReturnValue:
    form = ObservationForm()
    if case := form.attempt(lambda: casework.observe(portal(), caller(), submission_id, form.text.data)):
        flash_notice("Abrió el caso.", case.supplier)
        return redirect(url_for("web.result.show", submission_id=submission_id), 303)
    return _refused(form, submission_id, "No se abrió el caso")


@blueprint.post("/observations/<observation_id>/messages")
@allow(*SUPPLIER_OR_STAFF)
def reply(observation_id: str) -> ResponseReturnValue:
    form, submission_id = ReplyForm(), _submission_of(observation_id)
    if form.attempt(lambda: casework.reply(portal(), caller(), observation_id, form.text.data)):
        return _back_to_submission(submission_id, "Envió su respuesta.")
    return _refused(form, submission_id, "No se envió la respuesta")


@blueprint.post("/observations/<observation_id>/close")
@allow(*STAFF)
def close(observation_id: str) -> ResponseReturnValue:
    form, submission_id = ClosingTextForm(), _submission_of(observation_id)
    if form.attempt(lambda: casework.close(portal(), caller(), observation_id, text=form.text.data)):
        return _back_to_submission(submission_id, "Cerró el caso.")
    return _refused(form, submission_id, "No se cerró el caso")


@blueprint.post("/submissions/<submission_id>/waiver")
@allow(*STAFF)
def waive(submission_id: str) -> ResponseReturnValue:
    """Grants the waiver if the form names every rule that would reject the submission, or shows them."""
    form = WaiverForm()
    remaining = form.attempt(lambda: waivers.remaining_errors(portal(), caller(), submission_id)) or []
    foreseen = {finding.rule for finding in remaining}
    if foreseen - set(form.rules.data):
        broken = waivers.broken_rules(submissions.get(reading(), caller(), submission_id))
        page = render_template(
            "result/waiver.html",
            form=form,
            submission_id=submission_id,
            remaining=remaining,
            rules=sorted({*broken, *foreseen}),
            unwaivable={rule for rule in foreseen if not RULES[rule].waivable},
        )
        return page, 409
    if form.attempt(
        lambda: waivers.waive(portal(), caller(), submission_id, form.rules.data, form.reason.data, foreseen)
    ):
        return _back_to_submission(
            submission_id, "Registró la dispensa. El envío conserva su hora de recepción."
        )
    return _refused(form, submission_id, "No se registró la dispensa")


@blueprint.post("/submissions/<submission_id>/reviewed")
@allow(*STAFF)
def mark_reviewed(submission_id: str) -> ResponseReturnValue:
    review_queue.mark_reviewed(portal(), caller(), [submission_id])
    flash("Marcó el envío como revisado.")
    return redirect(url_for("web.submissions.queue"), 303)


@blueprint.post("/submissions/<submission_id>/unreviewed")
@allow(*STAFF)
def unmark_reviewed(submission_id: str) -> ResponseReturnValue:
    review_queue.unmark_reviewed(portal(), caller(), submission_id)
    return _back_to_submission(submission_id, "Quitó la marca de revisado.")


def _submission_of(observation_id: str) -> str:
    submission = cases.get(reading(), caller(), observation_id, Subject.SUBMISSION).submission
    assert submission is not None
    return submission.id


def _back_to_submission(submission_id: str, message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for("web.result.show", submission_id=submission_id), 303)


def _refused(form: Form, submission_id: str, title: str) -> ResponseReturnValue:
    """Shows a refused form on its own page, with its text: the submission's page may no longer offer it."""
    page = render_template("result/refused_form.html", form=form, submission_id=submission_id, title=title)
    return page, form.http_status
