"""The compliance grid, a supplier's record, and one of its months with its reminders."""

from flask import Blueprint, Response, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from catalogs.periods import in_words, is_period
from sicli.analysis.compliance import grid as compliance
from sicli.analysis.compliance import record
from sicli.analysis.compliance.export import DOUBTFUL_LABEL, STATUS_LABELS
from sicli.analysis.compliance.grid import SupplierRow
from sicli.common import clock
from sicli.common.errors import InputError
from sicli.http import oversight_files
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, portal, reading
from sicli.http.failures import failure_of
from sicli.oversight import reminders as reminding
from sicli.store import cases, months, reminders
from sicli.store.accounts import STAFF
from sicli.store.paging import Window, slice_of
from sicli.web import query_filters
from sicli.web.forms.oversight import ReminderForm
from sicli.web.presenters import list_exports
from sicli.web.presenters.letters import flash_notice

blueprint = Blueprint("compliance", __name__, url_prefix="/compliance")
blueprint.add_app_template_global(lambda: {**STATUS_LABELS, "doubtful": DOUBTFUL_LABEL}, "compliance_labels")

_LATEST = Window(page_size=10)


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def grid() -> ResponseReturnValue:
    supplier, refusal = _supplier(), None
    try:
        periods = compliance.span(
            reading(), query_filters.period("from"), query_filters.period("to"), supplier
        )
    except InputError as error:
        periods, refusal = compliance.span(reading(), None, None, supplier), failure_of(error)
    attempted, options = months.attempted(reading(), supplier), query_filters.options()
    choices = dict(options["months"]) | {period: in_words(period) for period in (*attempted, *periods)}
    page = render_template(
        "compliance/grid.html",
        periods=periods,
        rows=sorted(compliance.grid(portal(), reading(), periods, supplier), key=_urgency),
        other_years=_other_years(attempted, periods),
        options=options | {"months": sorted(choices.items(), reverse=True)},
        refusal=refusal,
        start=compliance.first_required_period(portal(), reading()),
    )
    return page, refusal.status if refusal else 200


@blueprint.get("/export.xlsx")
@allow(*SUPPLIER_OR_STAFF)
def export() -> Response:
    return oversight_files.compliance_grid(
        query_filters.code("supplier"), query_filters.period("from"), query_filters.period("to")
    )


@blueprint.get("/suppliers/<path:supplier>")
@allow(*SUPPLIER_OR_STAFF)
def supplier_record(supplier: str) -> str:
    found = record.of_supplier(portal(), reading(), caller(), supplier)
    return render_template(
        "compliance/supplier.html",
        record=found,
        cases=cases.by_urgency(reading(), cases.Search(found.supplier), _LATEST),
        reminders=reminders.listed(reading(), _LATEST, supplier=found.supplier),
    )


@blueprint.get("/<period>")
@allow(*SUPPLIER_OR_STAFF)
def month(period: str) -> ResponseReturnValue:
    return _month_page(period, ReminderForm())


@blueprint.post("/<period>")
@allow(*STAFF)
def remind(period: str) -> ResponseReturnValue:
    form, supplier = ReminderForm(), _supplier()
    if supplier and is_period(period):
        sent = form.attempt(lambda: reminding.send(portal(), caller(), supplier, period, form.note.data))
        if sent:
            queued = " Su correo está en cola: abajo verá si sale." if sent.mailed else ""
            flash_notice(f"Registró el recordatorio.{queued}", sent.supplier)
            return redirect(url_for(".month", period=period, supplier=supplier), 303)
    return _month_page(period, form)


def _month_page(period: str, form: ReminderForm) -> ResponseReturnValue:
    if not is_period(period):
        abort(404)
    if (supplier := _supplier()) is None:
        return redirect(url_for(".grid", to=period))
    found = compliance.supplier_month(portal(), reading(), supplier, period)
    supplies = slice_of(found.supplies, list_exports.window())
    if list_exports.is_requested():
        return list_exports.SUPPLIES_DUE.response(supplies)
    page = render_template(
        "compliance/month.html",
        month=found,
        page=supplies,
        has_ended=period <= clock.last_closed_period(),
        cases=cases.by_urgency(reading(), cases.Search(supplier, period=period), _LATEST),
        reminders=reminders.listed(reading(), _LATEST, supplier=supplier, period=period),
        form=form,
    )
    return page, form.http_status


def _urgency(row: SupplierRow) -> tuple[int, bool]:
    """The longest overdue first, then whoever still has something to file or to explain."""
    longest = max(month.days_overdue for month in row.months)
    return -longest, not any(month.owed or month.doubtful for month in row.months)


def _supplier() -> str | None:
    return compliance.resolve_supplier(reading(), caller(), query_filters.code("supplier"))


def _other_years(attempted: list[str], shown: list[str]) -> dict[str, list[str]]:
    """The months with filings that the grid leaves out, by year."""
    years: dict[str, list[str]] = {}
    for period in attempted:
        if period not in shown:
            years.setdefault(period[:4], []).append(period)
    return years
