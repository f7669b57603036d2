"""The recomputed charges of some months, a month's Table 4 against its Table 5, and suppliers' conflicts."""

from collections.abc import Collection

from flask import Blueprint, Response, abort, render_template

from catalogs.periods import is_period, shift
from sicli.analysis.charges.account import ChargeAccount
from sicli.analysis.supplies import dossier
from sicli.charges import labels
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.analysis_files import account_file, charges_file, month_charges, statement_file
from sicli.http.context import caller, portal, reading
from sicli.oversight.cases import on_conflicts
from sicli.oversight.charge_cases import MOST_CHARGES
from sicli.store.accounts import STAFF
from sicli.store.paging import slice_of
from sicli.web import query_filters
from sicli.web.presenters import account_pages, month_lists, month_pages

blueprint = Blueprint("charges", __name__, url_prefix="/charges")
blueprint.add_app_template_global(lambda: labels, "charge_labels")


@blueprint.app_template_global()
def account_of(supplies: Collection[str]) -> ChargeAccount:
    """For the pages that say which of some supplies' differences were settled."""
    return ChargeAccount(portal(), caller().supplier, only=set(supplies), waits=False)


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def ranked() -> str:
    span = account_pages.span()
    shown = month_pages.summary(span.last)
    rates = None if caller().supplier else shown.month.without_waiting(shown.month.rates)
    listing = account_pages.listing(span, waits=bool(query_filters.yes_or_no("current")))
    page = slice_of(listing.lines, query_filters.window())
    unclaimed = [each.line for each in listing.ledger.charges if each.is_unclaimed_overcharge]
    return month_pages.render(
        "charges/ranked.html",
        shown,
        charge_account=listing.account,
        ledger=listing.ledger,
        page=page,
        standings={line: listing.account.standing(line) for line in page.items},
        outliers={span.last: shown.summary.outliers} if span.is_one_month else listing.outliers,
        survey=rates.value if rates else None,
        year_from=shift(span.last, -11),
        unclaimed=unclaimed,
        most_in_a_case=MOST_CHARGES,
    )


@blueprint.get("/list.xlsx")
@allow(*SUPPLIER_OR_STAFF)
def ranked_workbook() -> Response:
    listing = account_pages.listing(account_pages.span(), waits=True)
    return account_file(listing.ledger, list(map(listing.account.standing, listing.lines)))


@blueprint.get("/statement.pdf")
@allow(*SUPPLIER_OR_STAFF)
def statement() -> Response:
    supply = query_filters.code("supply") or abort(404)
    first, last = query_filters.period("from"), query_filters.period("to")
    return statement_file(supply, query_filters.supplier(), first, last)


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
    opened = on_conflicts(reading(), shown.month.period)
    return month_pages.render(
        "charges/conflicts.html", shown, page=page, kinds=month_lists.CONFLICT_KINDS, opened=opened
    )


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
