"""The list of calculators, and the page of each tariff calculator."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from sicli.calculators.tables import Table
from sicli.common.spreadsheets import XLSX_TYPE, Cell, workbook
from sicli.common.trace import Traced
from sicli.http import downloads
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, reading
from sicli.store import catalogs
from sicli.store.accounts import STAFF
from sicli.tariffs.calculators import CALCULATORS, TOPICS
from sicli.tariffs.worksheet import MissingInputsError
from sicli.tenders import calculators as tenders
from sicli.web.calculators.form import CalculatorForm, Typed
from sicli.web.calculators.results import page_tables

blueprint = Blueprint("calculators", __name__, url_prefix="/calculators")

_TARIFFS = {calculator.name: calculator for calculator in CALCULATORS}


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def index() -> str:
    allowed_tenders = tenders.CALCULATORS.values() if caller().role in STAFF else ()
    return render_template("calculators/index.html", topics=TOPICS, tenders=allowed_tenders)


@blueprint.get("/tariffs/<tariff>")
@allow(*SUPPLIER_OR_STAFF)
def tariff(tariff: str) -> ResponseReturnValue:
    form = _form(tariff)
    result = form.calculate(catalogs.current(reading())) if request.args else None
    page = render_template(
        "calculators/tariff.html",
        form=form,
        tables=page_tables(form.calculator, result) if result else [],
        origin=getattr(result.value, "origin", None) if result else None,
        example_query=Typed.of(form.schema, form.calculator.example).query,
        lacks_indices=isinstance(form.refusal, MissingInputsError) and form.refusal.lacks_indices,
        loads_catalogs=caller().role in STAFF,
    )
    return page, 422 if form.errors else 200


@blueprint.get("/tariffs/<tariff>/result.xlsx")
@allow(*SUPPLIER_OR_STAFF)
def export(tariff: str) -> ResponseReturnValue:
    form = _form(tariff)
    if result := form.calculate(catalogs.current(reading())):
        return downloads.attachment(
            _workbook(form.calculator.tables(result, brief=True)), f"{tariff}.xlsx", XLSX_TYPE
        )
    return redirect(f"{url_for('.tariff', tariff=tariff)}?{urlencode(form.typed.query)}")


def _form(name: str) -> CalculatorForm[Traced[Any]]:
    """The form is sent by GET, so that a result has an address to share."""
    calculator = _TARIFFS.get(name) or abort(404)
    return CalculatorForm(calculator, Typed.sent(calculator.input_schema, request.args))


def _workbook(result: list[Table]) -> bytes:
    """The tables share a sheet, one below the other: their titles are too long for a sheet's name."""
    *tables, trace = result
    rows: list[Sequence[Cell]] = []
    for table in tables:
        rows += [[], [table.title], table.header, *table.rows]
    return workbook({"Resultado": (["Resultado"], rows), trace.title: (trace.header, trace.rows)})
