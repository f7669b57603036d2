"""The tender calculators. They store nothing, so any request may be repeated."""

from typing import Any

from flask import Response, jsonify, request
from marshmallow import Schema, fields

from sicli.api.routing import Arguments, Blueprint
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.http import downloads
from sicli.http.access import allow
from sicli.store.accounts import STAFF
from sicli.tenders.calculators import AWARD, CALCULATORS, TenderCalculator
from sicli.tenders.chart import supply_curve_svg

blueprint = Blueprint("tenders", "Licitaciones de largo plazo (Res. 688-2008-OS/CD).")


class TemplateQuery(Schema):
    blank = fields.Boolean(load_default=False, metadata={"description": "Sin los datos del ejemplo."})


def _body(calculator: TenderCalculator[Any]) -> dict[str, object]:
    """Views read the body themselves: Flask's parser would turn its numbers into floats."""
    content = {
        downloads.JSON: {"schema": calculator.input_schema, "example": calculator.example},
        XLSX_TYPE: {"schema": {"type": "string", "format": "binary"}},
    }
    return {"required": True, "content": content}


def _add_routes(calculator: TenderCalculator[Any]) -> None:
    name, body = calculator.name, _body(calculator)

    @blueprint.post(f"/tenders/{name}", endpoint=name)
    @allow(*STAFF)
    @blueprint.doc(summary=calculator.summary, requestBody=body)
    @blueprint.response(200, calculator.result_schema)
    def calculate() -> Response:
        return jsonify(calculator.to_json(calculator.from_bytes(request.get_data())))

    @blueprint.post(f"/tenders/{name}.xlsx", endpoint=f"{name}_xlsx")
    @allow(*STAFF)
    @blueprint.doc(requestBody=body)
    @blueprint.download(XLSX_TYPE)
    def export() -> Response:
        """El mismo cálculo, en un libro de Excel."""
        result = calculator.from_bytes(request.get_data())
        return downloads.attachment(calculator.to_xlsx(result), f"{name}.xlsx", XLSX_TYPE)

    @blueprint.get(f"/tenders/{name}/template.xlsx", endpoint=f"{name}_template")
    @allow(*STAFF)
    @blueprint.arguments(TemplateQuery, location="query")
    @blueprint.download(XLSX_TYPE)
    def template(query: Arguments) -> Response:
        """Un libro para llenar, con un ejemplo de datos inventados."""
        book = calculator.blank_xlsx() if query["blank"] else calculator.example_xlsx()
        return downloads.attachment(book, f"{name}-template.xlsx", XLSX_TYPE)


for _calculator in CALCULATORS.values():
    _add_routes(_calculator)


@blueprint.post("/tenders/award.svg")
@allow(*STAFF)
@blueprint.doc(requestBody=_body(AWARD))
@blueprint.download(downloads.SVG)
def supply_curve() -> Response:
    """La curva de oferta y demanda de una adjudicación."""
    return downloads.attachment(
        supply_curve_svg(AWARD.from_bytes(request.get_data())), "award.svg", downloads.SVG
    )
