"""The rates that a month needs: see them, adopt what its invoices propose, or type one in."""

import hashlib
from collections.abc import Sequence

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from catalogs.formats import counted
from catalogs.new_rates import update_for
from catalogs.periods import first_day, in_words, is_period
from catalogs.rate_names import DISTRIBUTION, LOSSES, RateName
from catalogs.tables import TABLES
from sicli.charges.proposals.survey import NeededRate
from sicli.charges.rates.keys import SYSTEM_PEAK, RateKey
from sicli.common.errors import ConflictError
from sicli.http.access import allow
from sicli.http.analysis_files import month_charges
from sicli.http.context import caller, portal, reading
from sicli.registry import adopted_rates, catalog_imports
from sicli.store import catalogs
from sicli.store.accounts import STAFF
from sicli.web import query_filters
from sicli.web.forms import rates as rate_forms
from sicli.web.forms.base import Form
from sicli.web.presenters import catalog_preview, month_lists, month_pages
from sicli.web.presenters.catalog_wording import ENTERED_BY_FORM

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
        seen=_fingerprint(survey.adoptable),
        entry_links=_entry_links,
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
    chosen = month_charges(period).rates.current().value.adoptable
    is_as_seen = request.form.get("seen") == _fingerprint(chosen)
    if not (is_as_seen and adopted_rates.adopt(portal().db, caller().email, period, chosen)):
        flash("Las propuestas cambiaron desde que abrió la página, y no se adoptó nada. Revíselas.", "warn")
        return redirect(url_for(".month", period=period))
    flash(
        f"Adoptó {counted(len(chosen), 'tarifa', 'tarifas')} para {in_words(period)}. Los cargos ya las usan."
    )
    return redirect(url_for("web.charges.ranked", period=period))


@blueprint.route("/new/<name>", methods=["GET", "POST"])
@allow(*STAFF)
def enter(name: str) -> ResponseReturnValue:
    if name not in ENTERED_BY_FORM:
        abort(404)
    table = TABLES[name]
    form = rate_forms.form_for(name)(
        data={column.name: request.args.get(column.name) for column in table.columns}
    )
    if done := form.attempt(lambda: _preview_or_load(name, form)):
        return done
    return render_template(
        "rates/enter.html", form=form, table=table, period=query_filters.period("month")
    ), form.http_status


def _preview_or_load(name: str, form: Form) -> ResponseReturnValue:
    """The preview sends the same fields again, with the version of the catalogs that it was made on."""
    table, period = TABLES[name], query_filters.period("month")
    update = update_for(table, catalogs.rows(reading()).get(name, []), rate_forms.row_of(name, form))
    status = 200
    if (previewed_on := request.form.get("previewed_on", type=int)) is not None:
        try:
            version, _ = catalog_imports.load(portal().db, caller().email, update, previewed_on)
        except ConflictError as conflict:
            flash(str(conflict), "warn")
            status = 409
        else:
            flash(f"Registró el valor. Los catálogos pasan a su versión {version}, y los cargos ya lo usan.")
            return redirect(url_for(".month", period=period))
    merged, version = catalog_imports.preview(reading(), update), catalogs.latest_number(reading())
    typed = {column.name: form[column.name].data or "" for column in table.columns}
    confirm_url = url_for(".enter", name=name, month=period) if any(merged.changes.values()) else None
    form_url = url_for(".enter", name=name, month=period, **typed)  # type: ignore[arg-type]
    return catalog_preview.render(
        merged, confirm_url, typed | {"previewed_on": str(version)}, form_url
    ), status


def _entry_links(key: RateKey, period: str) -> list[tuple[str, str]]:
    """The forms in which that rate is typed, filled in with all but its value."""

    def link(label: str, catalog: str, **cells: str) -> tuple[str, str]:
        dates = {"period": period} if key == SYSTEM_PEAK else {"valid_from": first_day(period).isoformat()}
        return label, url_for(".enter", name=catalog, month=period, **dates, **cells)  # type: ignore[arg-type]

    if key.name in LOSSES:
        area, stages = key.parts
        return [link(f"Registrar {s}", "loss_factors", demand_area=area, stage=s) for s in stages.split("+")]
    catalog, columns = {
        RateName.MAIN_TOLL: ("main_tolls", ("user_class",)),
        RateName.SECONDARY_TOLL: ("secondary_tolls", ("demand_area", "level")),
        RateName.FOSE_FACTOR: ("fose_factors", ()),
        RateName.SYSTEM_PEAK: ("system_peaks", ()),
        **dict.fromkeys(DISTRIBUTION, ("vad", ("distributor", "sector"))),
    }[key.name]
    return [link("Registrar", catalog, **dict(zip(columns, key.parts, strict=False)))]


def _fingerprint(rates: Sequence[NeededRate]) -> str:
    """So that an analyst adopts the very values that the page showed."""
    values = [(rate.key.name, rate.key.scope, rate.proposal and rate.proposal.value) for rate in rates]
    return hashlib.sha256(repr(values).encode()).hexdigest()
