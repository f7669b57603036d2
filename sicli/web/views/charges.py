"""Recomputed charges, and Table 4 against Table 5."""

from flask import Blueprint, Response, abort, render_template

from catalogs.periods import in_words, is_period
from sicli.analysis import supplies
from sicli.analysis.charges import MonthCharges
from sicli.analysis.ranking import Flag, Selection
from sicli.charges import ChargeKind, Verdict, labels
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.analysis_files import charges_file, month_charges
from sicli.http.context import caller, reading
from sicli.store import months
from sicli.store.paging import slice_of
from sicli.web import asked

blueprint = Blueprint("charges", __name__, url_prefix="/charges")
blueprint.add_app_template_global(lambda: labels, "charge_labels")


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def ranked() -> str:
    month, selection = month_charges(asked.period()), _selection()
    summary = month.summary()
    return render_template(
        "charges/ranked.html",
        summary=summary,
        selection=selection,
        page=slice_of(selection.lines(summary), asked.window()),
        options=_options(month),
    )


@blueprint.get("/discrepancies")
@allow(*SUPPLIER_OR_STAFF)
def discrepancies() -> str:
    month, selection = month_charges(asked.period()), _selection()
    page = slice_of(selection.mismatches(month.summary()), asked.window())
    return render_template(
        "charges/discrepancies.html",
        period=month.period,
        selection=selection,
        page=page,
        options=_options(month),
    )


@blueprint.get("/export.<any(csv,xlsx):form>")
@allow(*SUPPLIER_OR_STAFF)
def export(form: str) -> Response:
    return charges_file(asked.period(), asked.supplier(), form)


@blueprint.get("/<period>/<path:code>")
@allow(*SUPPLIER_OR_STAFF)
def trace(period: str, code: str) -> str:
    if not is_period(period):
        abort(404)
    month, supply = month_charges(period), code.upper()
    invoices, summary = month.of_supply(supply), month.summary_at_hand()
    return render_template(
        "charges/trace.html",
        period=period,
        record=supplies.record(reading(), supply, caller().supplier),
        invoices=invoices,
        outliers=summary.outliers if summary else {},
    )


def _selection() -> Selection:
    return Selection(
        supplier=asked.supplier(),
        supply=asked.code("supply"),
        charge=asked.one_of("charge", ChargeKind),
        verdict=asked.one_of("verdict", Verdict),
        provisional=asked.yes_or_no("provisional"),
        flag=asked.one_of("flag", Flag),
    )


def _options(month: MonthCharges) -> dict[str, list[tuple[str, str]]]:
    periods = sorted({month.period, *months.invoiced(reading(), month.viewer)}, reverse=True)
    return asked.options() | {"months": [(period, in_words(period)) for period in periods]}
