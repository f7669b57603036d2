"""The form and the result of each tender calculator.

A valid input, typed or uploaded, is held as a file. `source` is its id, and each request recomputes it.
"""

import io
import json
from typing import Any

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import FileField

from sicli.calculators.messages import for_page
from sicli.common.errors import InputError
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.filing.attachments import Attachment
from sicli.http import downloads
from sicli.http.access import allow
from sicli.http.uploads import attachments
from sicli.store.accounts import STAFF
from sicli.tenders.calculators import CALCULATORS, MOST_BYTES, TenderCalculator
from sicli.tenders.documents.problems import load
from sicli.web import temporary_uploads
from sicli.web.calculators.form import CalculatorForm, Typed
from sicli.web.calculators.results import page_tables
from sicli.web.forms.base import Form
from sicli.web.presenters.chart_widths import chart_width

blueprint = Blueprint("tender_calculators", __name__, url_prefix="/calculators/tenders/<tender>")

INPUT_FILES = "<any('ejemplo.xlsx', 'plantilla.xlsx', 'ejemplo.json'):name>"

_EXAMPLE = "example"
_MOST_PLACES = 4  # shares are computed to the watt and beyond, which only the trace and the workbook need


class InputFileForm(Form):
    """A workbook or JSON file with a calculator's whole input."""

    file = FileField(
        "Archivo con los datos",
        description="Un libro de Excel hecho con la plantilla, o un archivo JSON.",
        render_kw={"required": True, "accept": ".xlsx,.json"},
    )


@blueprint.route("", methods=["GET", "POST"])
@allow(*STAFF, upload=lambda _: MOST_BYTES)
def form(tender: str) -> ResponseReturnValue:
    calculator, upload = _calculator(tender), InputFileForm()
    if "typed" in request.form:
        inputs, data = _typed_input(calculator)
        source = data and temporary_uploads.hold([Attachment(f"{tender}.json", io.BytesIO(data))])
    else:
        inputs = CalculatorForm(calculator, Typed.of(calculator.input_schema, _document_to_edit(calculator)))
        source = upload.attempt(lambda: _hold_upload(calculator))
    if source:
        return redirect(url_for(".result", tender=tender, source=source))
    page = render_template("calculators/tender_form.html", form=inputs, upload=upload, example=_EXAMPLE)
    return page, 422 if inputs.errors or inputs.list_errors else upload.http_status


@blueprint.get(f"/inputs/{INPUT_FILES}")
@allow(*STAFF)
def input_file(tender: str, name: str) -> Response:
    calculator = _calculator(tender)
    if name.endswith(".json"):
        return downloads.attachment(calculator.example_json(), f"licitacion-{name}", downloads.JSON)
    book = calculator.example_xlsx() if name == "ejemplo.xlsx" else calculator.blank_xlsx()
    return downloads.attachment(book, f"licitacion-{name}", XLSX_TYPE)


@blueprint.get("/<source>")
@allow(*STAFF)
def result(tender: str, source: str) -> str:
    calculator = _calculator(tender)
    computed = calculator.from_bytes(_input(calculator, source))
    return render_template(
        "calculators/tender_result.html",
        calculator=calculator,
        source=source,
        headline=calculator.headline(computed),
        warnings=[for_page(warning, calculator.input_schema.labels) for warning in computed.warnings],
        tables=page_tables(calculator, computed, _MOST_PLACES),
    )


@blueprint.get("/<source>/curve.svg")
@allow(*STAFF)
def chart(tender: str, source: str) -> Response:
    calculator = _calculator(tender)
    picture = calculator.chart or abort(404)
    return downloads.chart(picture.svg(calculator.from_bytes(_input(calculator, source)), chart_width()))


@blueprint.get("/<source>/result.xlsx")
@allow(*STAFF)
def export(tender: str, source: str) -> Response:
    calculator = _calculator(tender)
    book = calculator.to_xlsx(calculator.from_bytes(_input(calculator, source)))
    return downloads.attachment(book, f"{calculator.title}.xlsx", XLSX_TYPE)


def _calculator(name: str) -> TenderCalculator[Any]:
    return CALCULATORS.get(name) or abort(404)


def _typed_input(calculator: TenderCalculator[Any]) -> tuple[CalculatorForm[Any], bytes | None]:
    """The posted form, with its JSON if it is valid. Adding or removing a row checks nothing."""
    typed = Typed.sent(calculator.input_schema, request.form)
    name = request.args.get("list", "")
    if name not in typed.lists:
        typed.drop_blank_rows()
        checked = CalculatorForm(calculator, typed)
        return checked, checked.calculate() and json.dumps(typed.document(checked.schema)).encode()
    rows = typed.lists[name]
    if (position := request.args.get("remove", type=int)) is not None:
        del rows[position : position + 1]
    elif len(rows) != calculator.input_schema.lists[name].most:
        rows.append({})
    return CalculatorForm(calculator, typed), None


def _document_to_edit(calculator: TenderCalculator[Any]) -> Any:
    if not (source := request.args.get("source")):
        return {}
    document, row_numbers, _ = calculator.read(_input(calculator, source))
    load(calculator.input_schema, document, row_numbers)  # the held file may be another calculator's
    return document


def _hold_upload(calculator: TenderCalculator[Any]) -> str:
    files = attachments(request.files.getlist("file"))
    if len(files) != 1:
        raise InputError("Elija un archivo con los datos.")
    calculator.from_bytes(b"".join(files[0].pieces()))  # so that an error is shown beside the form
    return temporary_uploads.hold(files)


def _input(calculator: TenderCalculator[Any], source: str) -> bytes:
    if source == _EXAMPLE:
        return calculator.example_json()
    return b"".join(temporary_uploads.held(source)[0].pieces())
