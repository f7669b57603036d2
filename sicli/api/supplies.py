"""Routes that search supplies and read one's filed data, curves and charts."""

from flask import Response
from marshmallow import Schema, fields

from sicli.analysis.supplies import dossier, load_profile
from sicli.analysis.supplies.dossier import SupplyRecord
from sicli.api.common import (
    PageQuery,
    SupplierQuery,
    code_field,
    decimal_field,
    page_schema,
    period_field,
    scoped,
    text_field,
    window,
)
from sicli.api.routing import Arguments, Blueprint
from sicli.common.origin import Origin
from sicli.http import analysis_files, downloads
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import reading
from sicli.store.paging import Page, slice_of
from sicli.store.supplies import FiledVersion, Registration, history

blueprint = Blueprint("supplies", "Lo presentado de cada suministro. Una empresa solo ve sus propias filas.")


def _rows(table: int) -> fields.List[list[str | None]]:
    description = f"Las filas vigentes de la Tabla {table}, con sus campos en orden y en forma canónica."
    return fields.List(fields.List(fields.String()), required=True, metadata={"description": description})


def _origin() -> fields.Enum[Origin]:
    description = "history si viene del histórico publicado, y no de un envío."
    return fields.Enum(Origin, by_value=True, required=True, metadata={"description": description})


class RegistrationSchema(Schema):
    supplier = fields.String(required=True)
    supply = fields.String(required=True)
    name = fields.String(required=True)
    address = fields.String(required=True)
    ruc = fields.String(required=True)
    user = fields.String(required=True, allow_none=True)
    origin = _origin()


class SupplyRecordSchema(Schema):
    supply = fields.String(required=True)
    registrations = fields.List(fields.Nested(RegistrationSchema), required=True)
    contracts = _rows(3)
    contract_origins = fields.List(_origin(), required=True)
    invoices = _rows(5)
    invoice_origins = fields.List(_origin(), required=True)
    periods = fields.List(fields.String(), required=True)


class VersionSchema(Schema):
    supplier = fields.String(required=True)
    table = fields.Integer(required=True)
    period = fields.String(required=True, allow_none=True)
    point = fields.String(required=True, allow_none=True)
    cells = fields.List(fields.String(), required=True)
    submission = fields.String(required=True, metadata={"description": "Su id, o history si no lo hay."})
    origin = _origin()
    received_at = fields.AwareDateTime(required=True)
    superseded_by = fields.String(
        required=True, allow_none=True, metadata={"description": "El envío que la reemplazó o la retiró."}
    )


class GapSchema(Schema):
    starts_at = fields.AwareDateTime(required=True)
    ends_at = fields.AwareDateTime(required=True)
    intervals = fields.Integer(required=True)


class CurveSchema(Schema):
    supplier = fields.String(required=True, attribute="summary.supplier")
    point = fields.String(required=True, attribute="summary.point")
    origin = _origin()
    peak_kwh = decimal_field()
    off_peak_kwh = decimal_field()
    peak_max_kw = decimal_field()
    off_peak_max_kw = decimal_field()
    gaps = fields.List(fields.Nested(GapSchema), required=True)
    starts_at = fields.AwareDateTime(required=True)
    readings_kwh = fields.List(
        decimal_field(allow_none=True),
        required=True,
        metadata={"description": "La energía activa de cada 15 minutos desde starts_at."},
    )


class CurvesSchema(Schema):
    curves = fields.List(fields.Nested(CurveSchema), required=True)


class SearchQuery(SupplierQuery, PageQuery):
    q = text_field(200, load_default="", metadata={"description": "Parte del código, el nombre o el RUC."})


class RowVersionQuery(SupplierQuery, PageQuery):
    supply = code_field(required=True)
    period = period_field(load_default=None)


class CurveQuery(SupplierQuery):
    supply = code_field(required=True)
    period = period_field(required=True)


class ChartQuery(CurveQuery):
    point = code_field(load_default=None)


@blueprint.get("/supplies")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(SearchQuery, location="query")
@blueprint.response(200, page_schema("supplies", RegistrationSchema))
def search(query: Arguments) -> Page[Registration]:
    """Busca entre los suministros de la Tabla 2."""
    return slice_of(dossier.search(reading(), query["q"], scoped(query)["supplier"]), window(query))


@blueprint.get("/supplies/<path:code>")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(SupplierQuery, location="query")
@blueprint.response(200, SupplyRecordSchema)
def record(query: Arguments, code: str) -> SupplyRecord:
    """Da el registro, los contratos y las facturas vigentes de un suministro."""
    return dossier.record(reading(), code.upper(), **scoped(query))


@blueprint.get("/versions")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(RowVersionQuery, location="query")
@blueprint.response(200, page_schema("versions", VersionSchema))
def versions(query: Arguments) -> Page[FiledVersion]:
    """Lista cada versión aceptada de las filas de un suministro, con el envío que la trajo."""
    return history(reading(), window(query), **scoped(query))


@blueprint.get("/curves")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(CurveQuery, location="query")
@blueprint.response(200, CurvesSchema)
def curves(query: Arguments) -> dict[str, object]:
    """Da las curvas vigentes de un suministro en un mes, con sus totales y los tramos sin lectura."""
    return {"curves": load_profile.profiles(reading(), **scoped(query))}


@blueprint.get("/charts/curve.svg")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(ChartQuery, location="query")
@blueprint.download(downloads.SVG)
def curve_chart(query: Arguments) -> Response:
    """Dibuja la curva de carga del mes."""
    return analysis_files.chart("curve", **scoped(query))


@blueprint.get("/charts/heatmap.svg")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(ChartQuery, location="query")
@blueprint.download(downloads.SVG)
def heat_map(query: Arguments) -> Response:
    """Dibuja la demanda del mes por día y hora."""
    return analysis_files.chart("heatmap", **scoped(query))
