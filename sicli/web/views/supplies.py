"""The supply search, and a supply's page with its charts."""

from collections.abc import Sequence
from functools import partial

from flask import Blueprint, Response, abort, render_template, request
from flask.typing import ResponseReturnValue

from catalogs.periods import in_words, shift
from sicli.analysis.charges.account import Span
from sicli.analysis.charges.ranking import Selection
from sicli.analysis.charges.statement import Statement
from sicli.analysis.supplies import charts, dossier, eras, load_profile
from sicli.charges.conflicts import Conflict
from sicli.charges.month import key_of
from sicli.common import clock
from sicli.http import analysis_files
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, portal, reading
from sicli.store import documents
from sicli.store.paging import Window, slice_of
from sicli.store.supplies import history
from sicli.web import query_filters
from sicli.web.presenters import list_exports
from sicli.web.presenters.chart_widths import chart_width, in_both_widths
from validators.model.curves import CurveSummary
from validators.model.layouts import LAYOUTS
from validators.model.records import Invoice

blueprint = Blueprint("supplies", __name__)

_VERSIONS_A_PAGE = 15
_DOCUMENTS_SHOWN = Window(page_size=10)


@blueprint.get("/supplies")
@allow(*SUPPLIER_OR_STAFF)
def search() -> ResponseReturnValue:
    found = dossier.search(reading(), request.args.get("q", ""), query_filters.supplier())
    page = slice_of(found, list_exports.window())
    if list_exports.is_requested():
        return list_exports.SUPPLIES.response(page)
    return render_template("supplies/search.html", page=page, options=query_filters.options())


@blueprint.get("/supplies/<path:code>")
@allow(*SUPPLIER_OR_STAFF)
def show(code: str) -> str:
    session, supplier, supply = reading(), query_filters.supplier(), code.upper()
    record = dossier.record(session, supply, supplier)
    period = query_filters.one_of("period", record.periods) or next(iter(record.periods), None)
    policy, versions = portal().settings.policy, query_filters.window(_VERSIONS_A_PAGE)
    profiles = load_profile.profiles(session, supply, period, supplier) if period else []
    invoices = [invoice for invoice in record.typed_invoices if invoice.period == period]
    timeline = eras.of_supply(session, supply, supplier, record.typed_invoices)
    statement = _year(record, period, supplier) if period else None
    return render_template(
        "supplies/show.html",
        statement=statement,
        statement_chart=statement and in_both_widths(statement.chart),
        record=record,
        period=period,
        months=[(each, in_words(each)) for each in record.periods],
        invoices=invoices,
        profiles=profiles,
        is_compared=_all_compared(invoices, [profile.summary for profile in profiles]),
        mismatches=dossier.mismatches(session, supply, period, supplier, policy) if period else [],
        conflicts=_conflicts(supply, period) if period else [],
        versions=history(session, versions, supply=supply, supplier=supplier, period=period),
        documents=documents.listed(session, _DOCUMENTS_SHOWN, supplier=supplier, supply=supply),
        supplier=supplier,
        eras=timeline,
        era_columns=eras.COLUMNS,
        timeline_chart=timeline and in_both_widths(partial(charts.timeline, timeline, clock.today())),
        layouts=LAYOUTS,
    )


def _year(record: dossier.SupplyRecord, period: str, supplier: str | None) -> Statement | None:
    """The twelve months up to `period`, from the first that has an invoice."""
    invoiced = [each.period for each in record.typed_invoices if shift(period, -12) < each.period <= period]
    if not invoiced:
        return None
    return Statement.of(portal(), caller().supplier, record.supply, Span(min(invoiced), period), supplier)


def _conflicts(supply: str, period: str) -> list[Conflict]:
    """From the month's last summary, which no supply's page should wait to renew. Suppliers get none."""
    summary = None if caller().supplier else analysis_files.month_charges(period).summary.last()
    return Selection(supply=supply).conflicts(summary.value) if summary else []


def _all_compared(invoices: Sequence[Invoice], curves: Sequence[CurveSummary]) -> bool:
    """An invoice is checked only against a curve of its own supplier and point."""
    paired = {*map(key_of, invoices)} == {*map(key_of, curves)}
    return bool(invoices) and paired and not any(invoice.missing_quantities for invoice in invoices)


@blueprint.get("/charts/<any(curve,heatmap):kind>.svg")
@allow(*SUPPLIER_OR_STAFF)
def chart(kind: str) -> Response:
    supply, period = query_filters.code("supply"), query_filters.period()
    if not (supply and period):
        abort(404)
    supplier, point = query_filters.supplier(), query_filters.code("point")
    return analysis_files.chart(kind, supply, period, supplier, point, chart_width())
