"""The rates that a month needs: see them, adopt its proposals, type a catalog's row or take one back."""

import hashlib
from collections.abc import Sequence
from functools import partial

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from catalogs.date_ranges import Span, spans
from catalogs.errors import CatalogError
from catalogs.new_rates import taking_back, update_for
from catalogs.periods import in_words, is_period, month_days
from catalogs.tables import TABLES, CatalogRow
from catalogs.updates import CatalogUpdate
from sicli.charges.proposals.survey import NeededRate
from sicli.common.errors import ConflictError, InputError
from sicli.http.access import allow
from sicli.http.analysis_files import month_charges
from sicli.http.context import caller, portal, reading
from sicli.registry import adopted_rates, catalog_imports
from sicli.store import catalogs
from sicli.store.accounts import STAFF
from sicli.web import query_filters
from sicli.web.forms import rates as rate_forms
from sicli.web.forms.base import Form
from sicli.web.presenters import catalog_preview, catalog_wording, month_lists, month_pages, rate_rows
from sicli.web.presenters.catalog_wording import ENTERED_BY_FORM, RATES, RETRACTED_BY_FORM

blueprint = Blueprint("rates", __name__, url_prefix="/rates")


@blueprint.get("")
@allow(*STAFF)
def month() -> str:
    charges = month_charges(query_filters.period())
    entry = month_pages.entry_to_show(charges, charges.rates)
    survey = entry.value
    return render_template(
        "rates/month.html",
        survey=survey,
        entry=entry,
        period=survey.period,
        options=month_pages.options(charges),
        fingerprint=_fingerprint,
        entry_links=partial(rate_rows.entry_links, survey.period),
        loaded_rows=partial(rate_rows.loaded_rows, catalogs.rows(reading()), survey.period),
        tables=TABLES,
    )


@blueprint.get("/export.xlsx")
@allow(*STAFF)
def export() -> Response:
    survey = month_charges(query_filters.period()).rates.current().value
    return month_lists.RATES.download(survey.rates, survey.period)


@blueprint.post("/<period>/adoptions")
@allow(*STAFF)
def adopt(period: str) -> ResponseReturnValue:
    if not is_period(period):
        abort(404)
    adoptable = month_charges(period).rates.current().value.adoptable
    offers = {_fingerprint(rates): rates for rates in (adoptable, *([rate] for rate in adoptable))}
    chosen = offers.get(request.form.get("seen", ""))
    if not (chosen and adopted_rates.adopt(portal().db, caller().email, period, chosen)):
        flash("Las propuestas cambiaron desde que abrió la página, y no se adoptó nada. Revíselas.", "warn")
        return redirect(url_for(".month", period=period))
    adopted = f"{len(chosen)} tarifas" if chosen[1:] else f"«{chosen[0].key.label}»"
    flash(f"Adoptó {adopted} para {in_words(period)}.")
    return redirect(url_for("web.charges.ranked" if chosen == adoptable else ".month", period=period))


@blueprint.route("/new/<name>", methods=["GET", "POST"])
@allow(*STAFF)
def enter(name: str) -> ResponseReturnValue:
    if name not in ENTERED_BY_FORM:
        abort(404)
    columns = rate_forms.columns_of(name)
    form = rate_forms.form_for(name)(data={column.name: request.args.get(column.name) for column in columns})
    if done := form.attempt(lambda: _enter(name, form)):
        return done
    period = query_filters.period("month")
    page = render_template(
        "rates/enter.html",
        form=form,
        table=TABLES[name],
        what=ENTERED_BY_FORM[name].what,
        period=period,
        back=_origin(name, period),
    )
    return page, form.http_status


@blueprint.post("/retractions/<name>")
@allow(*STAFF)
def retract(name: str) -> ResponseReturnValue:
    if name not in RETRACTED_BY_FORM:
        abort(404)
    table, period = TABLES[name], query_filters.period("month")
    key, back = {column: request.form.get(column, "") for column in table.key}, _origin(name, period)
    try:
        update = taking_back(table, key, catalogs.rows_over_time(reading(), name))
    except InputError as gone:
        flash(str(gone), "warn")
        return redirect(back[0])
    return _preview_or_load(name, update, key, "Retiró el valor.", back)


def _enter(name: str, form: Form) -> ResponseReturnValue:
    row, period = rate_forms.row_of(name, form), query_filters.period("month")
    update = update_for(TABLES[name], catalogs.rows(reading()).get(name, []), row)
    done = f"Registró {ENTERED_BY_FORM[name].what}."
    if name in RATES:
        done = f"Registró el valor. {_validity(spans([dict(update.rows[name][0].cells)])[0], period)}"
    typed = {column: form[column].data or "" for column in row}
    form_url = url_for(".enter", name=name, month=period, **typed)  # type: ignore[arg-type]
    try:
        return _preview_or_load(name, update, typed, done, (form_url, "Formulario"))
    except CatalogError as refusal:  # a form has no lines to name
        raise InputError(
            "\n".join(dict.fromkeys(f"No se registró: {each.message}" for each in refusal.problems))
        ) from refusal


def _preview_or_load(
    name: str, update: CatalogUpdate, fields: CatalogRow, done: str, back: tuple[str, str]
) -> ResponseReturnValue:
    """The preview sends the same fields again, with the version of the catalogs that it was made on."""
    status = 200
    if (previewed_on := request.form.get("previewed_on", type=int)) is not None:
        try:
            version, _ = catalog_imports.load(portal().db, caller().email, update, previewed_on)
        except ConflictError as conflict:
            flash(str(conflict), "warn")
            status = 409
        else:
            flash(f"{done} Los catálogos pasan a su versión {version}.")
            return redirect(_origin(name, query_filters.period("month"))[0])
    merged, version = catalog_imports.preview(reading(), update), catalogs.latest_number(reading())
    confirm_url = request.full_path if any(merged.changes.values()) else None
    return catalog_preview.render(merged, confirm_url, fields | {"previewed_on": str(version)}, back), status


def _validity(span: Span, period: str | None) -> str:
    said = f"Vigencia: {catalog_wording.span_text(span).lower()}."
    if period is None:
        return said
    month = month_days(period)
    covered = month & span.days
    return (
        said
        if covered == month
        else f"{said} No cubre {'todo' if covered else 'ningún día de'} {in_words(period)}."
    )


def _origin(name: str, period: str | None) -> tuple[str, str]:
    """The address and title of the page from which a catalog's row is typed or taken back."""
    if period:
        return url_for(".month", period=period), "Tarifas del mes"
    return url_for("web.catalogs.rows", name=name), TABLES[name].title


def _fingerprint(rates: Sequence[NeededRate]) -> str:
    """So that an analyst adopts the very values that the page showed."""
    values = [(rate.key.name, rate.key.scope, rate.proposal and rate.proposal.value) for rate in rates]
    return hashlib.sha256(repr(values).encode()).hexdigest()
