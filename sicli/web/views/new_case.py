"""The forms that open a case on some charges, on a month that was not filed, or on a conflict."""

from collections.abc import Collection

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from catalogs.periods import in_words, is_period
from sicli.analysis.compliance import grid
from sicli.charges import labels
from sicli.common.errors import InputError
from sicli.http import downloads
from sicli.http.access import allow
from sicli.http.context import caller, portal, reading
from sicli.oversight import cases as casework
from sicli.oversight import charge_cases, differences
from sicli.oversight.differences import SuppliesByPeriod
from sicli.store import cases, months
from sicli.store.accounts import STAFF
from sicli.store.cases import Case, ChargeKey
from sicli.web import query_filters
from sicli.web.forms.oversight import OficioForm
from sicli.web.presenters.letters import flash_notice

blueprint = Blueprint("new_case", __name__, url_prefix="/cases/new")

_MONTHS_OFFERED = 12


@blueprint.app_template_global()
def charge_token(supplier: str, period: str, supply: str, point: str, charge: str) -> str:
    """The value of a charge's checkbox. No filed code holds the separator."""
    return "|".join((supplier, period, supply, point, charge))


@blueprint.app_template_global()
def cases_by_charge(period: str) -> dict[tuple[str, ChargeKey], Case]:
    """For the pages that mark the charges that are in a case."""
    return cases.by_charge(reading(), [period], caller().supplier)


@blueprint.route("", methods=["GET", "POST"])
@allow(*STAFF)
def on_charges() -> ResponseReturnValue:
    """A post's `step` is "open", "draft", or anything else to show the form again with more charges."""
    by_supplier, step = _ticked(), request.form.get("step")
    requested = request.values.get("supplier") or next(iter(by_supplier), None)
    if not (supplier := grid.resolve_supplier(reading(), caller(), requested)):
        flash("Marque primero los cargos que irán en el caso.", "warn")
        return redirect(url_for("web.charges.ranked", period=query_filters.period()), 303)
    form, ticked = OficioForm(), by_supplier.pop(supplier, [])
    if step == "open":
        case = form.attempt(
            lambda: charge_cases.open_on_charges(portal(), caller(), supplier, ticked, form.oficio)
        )
        if case:
            return _opened(case)
    elif step == "draft":
        pdf = form.attempt(lambda: charge_cases.draft_pdf(portal(), supplier, ticked, form.oficio))
        if pdf:
            return downloads.attachment(pdf, "borrador-de-anexo.pdf", downloads.PDF)

    invoiced = months.invoiced(reading(), supplier)
    added = request.form.get("period") if request.form.get("period") in invoiced else None
    offered = _offered(supplier, ticked, invoiced[:_MONTHS_OFFERED], added)
    page = render_template(
        "cases/new_on_charges.html",
        form=form,
        supplier=supplier,
        ticked=ticked,
        left_out=sorted(by_supplier),
        differences=differences.in_order(differences.of_supplies(portal(), reading(), supplier, offered)),
        in_cases=cases.by_charge(reading(), offered.keys(), supplier),
        months=[(period, in_words(period)) for period in invoiced],
        period=added,
    )
    return page, form.http_status


@blueprint.route("/month", methods=["GET", "POST"])
@allow(*STAFF)
def on_month() -> ResponseReturnValue:
    supplier = grid.resolve_supplier(reading(), caller(), query_filters.code("supplier"))
    form, period = OficioForm(), query_filters.period()
    if not (supplier and period):
        abort(404)
    about = None
    if kind := request.args.get("conflict"):
        supply, point = query_filters.code("supply") or "", query_filters.code("point")
        try:
            about = casework.about_conflict(portal(), supplier, period, kind, supply, point)
        except InputError as gone:  # a refiling ended it, and what was typed stays on the page
            form.refusal = gone
            form.form_errors.append(str(gone))
    if case := form.attempt(
        lambda: casework.open_on_month(portal(), caller(), supplier, period, form.oficio, about)
    ):
        return _opened(case)
    page = render_template(
        "cases/new_on_month.html", form=form, supplier=supplier, period=period, about=about
    )
    return page, form.http_status


def _ticked() -> dict[str, list[ChargeKey]]:
    """By supplier, in the order of the page."""
    ticked: dict[str, list[ChargeKey]] = {}
    for token in request.values.getlist("charge"):
        match token.split("|"):
            case [supplier, period, supply, point, charge] if is_period(period) and charge in labels.CHARGES:
                ticked.setdefault(supplier, []).append(ChargeKey(period, supply, point, charge))
    return ticked


def _offered(
    supplier: str, ticked: Collection[ChargeKey], recent: Collection[str], added: str | None
) -> SuppliesByPeriod:
    """What was ticked, the same supplies in the recent months, and every supply in an added month."""
    offered = differences.supplies_by_period(ticked)
    supplies = {key.supply for key in ticked}
    if supply := query_filters.code("supply"):
        supplies.add(supply)
    for period in (*recent, *filter(None, [query_filters.period()])) if supplies else ():
        offered[period] |= supplies
    if added:
        offered[added] |= months.supplies(reading(), added, supplier)
    return offered


def _opened(case: Case) -> ResponseReturnValue:
    flash_notice(f"Abrió el caso {case.number}.", case.supplier)
    return redirect(url_for("web.cases.show", case_id=case.id), 303)
