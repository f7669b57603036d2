"""A month's recomputed charges, its Table 4 against its Table 5, and the conflicts between suppliers."""

from flask import Blueprint, Response, abort, render_template

from catalogs.periods import is_period
from sicli.analysis.supplies import dossier
from sicli.charges import labels
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.analysis_files import charges_file, month_charges
from sicli.http.context import caller, reading
from sicli.store.accounts import STAFF
from sicli.store.paging import slice_of
from sicli.web import query_filters
from sicli.web.presenters import month_lists, month_pages

blueprint = Blueprint("charges", __name__, url_prefix="/charges")
blueprint.add_app_template_global(lambda: labels, "charge_labels")


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def ranked() -> str:
    shown, selection = month_pages.summary(), month_pages.selection()
    page = slice_of(selection.lines(shown.summary), query_filters.window())
    rates = None if caller().supplier else shown.month.without_waiting(shown.month.rates)
    return month_pages.render("charges/ranked.html", shown, page=page, survey=rates.value if rates else None)


@blueprint.get("/list.xlsx")
@allow(*SUPPLIER_OR_STAFF)
def ranked_workbook() -> Response:
    summary = month_charges(query_filters.period()).summary.current().value
    return month_lists.DIFFERENCES.download(month_pages.selection().lines(summary), summary.period)


@blueprint.get("/discrepancies")
@allow(*SUPPLIER_OR_STAFF)
def discrepancies() -> str:
    shown = month_pages.summary()
    page = slice_of(month_pages.selection().mismatches(shown.summary), query_filters.window())
    return month_pages.render("charges/discrepancies.html", shown, page=page)


@blueprint.get("/discrepancies.xlsx")
@allow(*SUPPLIER_OR_STAFF)
def discrepancies_workbook() -> Response:
    summary = month_charges(query_filters.period()).summary.current().value
    return month_lists.DISCREPANCIES.download(month_pages.selection().mismatches(summary), summary.period)


@blueprint.get("/conflicts")
@allow(*STAFF)
def conflicts() -> str:
    shown = month_pages.summary()
    page = slice_of(month_pages.selection().conflicts(shown.summary), query_filters.window())
    return month_pages.render("charges/conflicts.html", shown, page=page, kinds=month_lists.CONFLICT_KINDS)


@blueprint.get("/conflicts.xlsx")
@allow(*STAFF)
def conflicts_workbook() -> Response:
    summary = month_charges(query_filters.period()).summary.current().value
    return month_lists.CONFLICTS.download(month_pages.selection().conflicts(summary), summary.period)


@blueprint.get("/export.<any(csv,xlsx):form>")
@allow(*SUPPLIER_OR_STAFF)
def export(form: str) -> Response:
    return charges_file(query_filters.period(), query_filters.supplier(), form)


@blueprint.get("/<period>/<path:code>")
@allow(*SUPPLIER_OR_STAFF)
def trace(period: str, code: str) -> str:
    if not is_period(period):
        abort(404)
    month, supply = month_charges(period), code.upper()
    invoices, summary = month.of_supply(reading(), supply), month.summary.last()
    return render_template(
        "charges/trace.html",
        period=period,
        record=dossier.record(reading(), supply, caller().supplier),
        invoices=invoices,
        outliers=summary.value.outliers if summary else {},
    )
