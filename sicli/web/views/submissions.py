"""Lists of submissions: the history, and the analysts' review queue."""

from dataclasses import replace

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from catalogs.formats import counted
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, portal, reading
from sicli.oversight import review_queue
from sicli.store import cases, submission_search
from sicli.store.accounts import STAFF
from sicli.store.submission_search import Search
from sicli.store.submissions import Status
from sicli.web import query_filters
from sicli.web.navigation import url_with
from sicli.web.presenters import list_exports
from sicli.web.presenters.statuses import SUBMISSION_STATUSES
from validators.rules import RULES

blueprint = Blueprint("submissions", __name__)


@blueprint.get("/submissions")
@allow(*SUPPLIER_OR_STAFF)
def history() -> ResponseReturnValue:
    search = replace(_search(), dry_run=query_filters.yes_or_no("dry_run"))
    return _listed("submissions/history.html", search, statuses=SUBMISSION_STATUSES)


@blueprint.get("/review")
@allow(*STAFF)
def queue() -> ResponseReturnValue:
    mended = query_filters.yes_or_no("mended")
    pending = not (mended or query_filters.yes_or_no("done"))
    search = replace(_search(), pending_review=pending, mended=mended)
    return _listed(
        "submissions/queue.html",
        search,
        pending=pending,
        faults=submission_search.commonest_faults(reading(), replace(search, rule=None)),
        rules=sorted(((rule.id, rule.title) for rule in RULES.values()), key=lambda choice: choice[1]),
    )


@blueprint.post("/review")
@allow(*STAFF)
def mark_reviewed() -> ResponseReturnValue:
    if ticked := request.form.getlist("submission"):
        review_queue.mark_reviewed(portal(), caller(), ticked)
        flash(f"Marcó {counted(len(ticked), 'envío como revisado', 'envíos como revisados')}.")
    else:
        flash("Marque primero los envíos que revisó.", "warn")
    return redirect(url_for(".queue") + url_with(page=None), 303)


def _search() -> Search:
    return Search(
        supplier=query_filters.supplier(),
        period=query_filters.period(),
        table=query_filters.table(),
        rule=query_filters.one_of("rule", RULES),
        status=query_filters.one_of("status", Status),
    )


def _listed(template: str, search: Search, **context: object) -> ResponseReturnValue:
    page = submission_search.listed(reading(), search, list_exports.window())
    if list_exports.is_requested():
        return list_exports.SUBMISSIONS.response(page)
    return render_template(
        template,
        page=page,
        mended=submission_search.mended_among(reading(), page.items),
        observed=cases.statuses_by_submission(reading(), page.items),
        options=query_filters.options(),
        **context,
    )
