"""The help pages. Fields, rules, deadlines and limits are read from the code that applies them."""

from flask import Blueprint, Response, render_template

from catalogs.exporting import FORMAT
from sicli.common import clock
from sicli.filing import deadlines
from sicli.filing.attachments import in_megabytes
from sicli.http import blank_tables
from sicli.http.access import allow, public
from sicli.http.context import portal, portal_url, reading
from sicli.http.rules_in_force import rule_in_force, rules_in_force
from sicli.store import catalogs
from sicli.store.accounts import STAFF
from validators.model.layouts import LAYOUTS
from validators.reading.containers.workbooks import FORM_WORKBOOK

blueprint = Blueprint("help", __name__, url_prefix="/help")


@blueprint.get("")
@public
def guide() -> str:
    settings, period = portal().settings, clock.last_closed_period()
    return render_template(
        "help/guide.html",
        layouts=LAYOUTS.values(),
        period=period,
        due_on=deadlines.for_month(period, catalogs.current(reading())),
        term=deadlines.TERM,
        document_terms=deadlines.DOCUMENT_TERMS,
        latest_format=FORMAT,
        form_rules=[entry for entry in rules_in_force(settings.policy) if entry.rule.is_form],
        workbooks=rule_in_force(settings.policy, FORM_WORKBOOK.id),
        limits=settings.policy.limits,
        largest_submission=in_megabytes(settings.policy.limits.unpacked_bytes),
        largest_document=in_megabytes(settings.document_bytes),
        portal_url=portal_url(),
    )


@blueprint.get("/analysts")
@allow(*STAFF)
def analysts() -> str:
    period = clock.last_closed_period()
    return render_template(
        "help/analysts.html", period=period, due_on=deadlines.for_month(period, catalogs.current(reading()))
    )


@blueprint.get("/tables/<int(min=1,max=5):table>")
@public
def layout(table: int) -> str:
    return render_template("help/layout.html", layout=LAYOUTS[table], layouts=LAYOUTS.values())


@blueprint.get("/template.xlsx")
@blueprint.get("/tables/<int(min=1,max=5):table>/template.xlsx")
@public
def template(table: int | None = None) -> Response:
    return blank_tables.blank(table)


@blueprint.get("/rules")
@public
def rules() -> str:
    return render_template("help/rules.html", entries=rules_in_force(portal().settings.policy))


@blueprint.get("/rules/<rule_id>")
@public
def rule(rule_id: str) -> str:
    return render_template("help/rule.html", entry=rule_in_force(portal().settings.policy, rule_id))
