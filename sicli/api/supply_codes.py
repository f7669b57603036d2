"""Routes that request, grant and refuse a new supply's code."""

from marshmallow import Schema, fields

from sicli.api.common import PageQuery, SupplierQuery, page_schema, scoped, text_field, window
from sicli.api.routing import Arguments, Blueprint
from sicli.filing.receipt import LONGEST_REASON
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, portal, reading
from sicli.registry import supply_codes as codes
from sicli.store import supply_codes
from sicli.store.accounts import STAFF, Role
from sicli.store.paging import Page
from sicli.store.supply_codes import RequestStatus, SupplyCodeRequest

blueprint = Blueprint("supply-codes", "Solicitudes de código para un suministro nuevo.")


class CodeRequestBody(Schema):
    name = text_field(100, required=True)
    ruc = text_field(20, required=True)
    address = text_field(100, allow_none=True)
    ubigeo = text_field(6, allow_none=True)
    point = text_field(20, allow_none=True)


class CodeRequestSchema(CodeRequestBody):
    id = fields.String(required=True)
    supplier = fields.String()
    status = fields.Enum(RequestStatus, by_value=True)
    requested_at = fields.AwareDateTime()
    decided_at = fields.AwareDateTime(allow_none=True)
    code = fields.String(allow_none=True)
    reason = fields.String(allow_none=True)


class CodeRequestDetailSchema(CodeRequestSchema):
    existing = fields.Method(
        "existing_codes",
        metadata={
            "type": "array",
            "items": {"type": "string"},
            "description": "Otros suministros con ese RUC y punto.",
        },
    )

    def existing_codes(self, asked: SupplyCodeRequest) -> list[str]:
        return [
            code
            for code in supply_codes.existing_codes(reading(), asked.ruc, asked.point)
            if code != asked.code
        ]


class CodeRequestQuery(SupplierQuery, PageQuery):
    status = fields.Enum(RequestStatus, by_value=True)


class GrantBody(Schema):
    """Beside the code, the other columns of supplies.csv."""

    code = text_field(20, required=True)
    demand_area = fields.Integer()
    level = text_field(3)
    stages = text_field(30)
    distributor = text_field(100)
    sector = text_field(20)
    large_user = fields.Boolean()


class SuggestedCodeSchema(Schema):
    code = fields.String(allow_none=True, metadata={"description": "No queda reservado."})


class RefusalBody(Schema):
    reason = text_field(LONGEST_REASON, required=True)


@blueprint.post("/supply-code-requests")
@allow(Role.SUPPLIER)
@blueprint.arguments(CodeRequestBody)
@blueprint.response(201, CodeRequestDetailSchema)
def ask(body: Arguments) -> SupplyCodeRequest:
    """Solicita el código de un suministro nuevo. Todas las empresas verán su name en el catálogo."""
    return codes.request_code(portal(), caller(), **body)


@blueprint.get("/supply-code-requests")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(CodeRequestQuery, location="query")
@blueprint.response(200, page_schema("requests", CodeRequestSchema))
def listed(query: Arguments) -> Page[SupplyCodeRequest]:
    """Lista las solicitudes, primero las pendientes."""
    return supply_codes.listed(reading(), window(query), **scoped(query))


@blueprint.get("/supply-code-requests/<request_id>")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.response(200, CodeRequestDetailSchema)
def show(request_id: str) -> SupplyCodeRequest:
    """Da el estado de una solicitud."""
    return supply_codes.get(reading(), caller(), request_id)


@blueprint.get("/supply-codes/next")
@allow(*STAFF)
@blueprint.response(200, SuggestedCodeSchema)
def suggest() -> dict[str, str | None]:
    """Sugiere un código nunca usado: el siguiente de la serie más usada en el catálogo."""
    return {"code": codes.suggested_code(reading())}


@blueprint.post("/supply-code-requests/<request_id>/grant")
@allow(*STAFF)
@blueprint.arguments(GrantBody)
@blueprint.response(200, CodeRequestSchema)
def grant(body: Arguments, request_id: str) -> SupplyCodeRequest:
    """Otorga el código y lo agrega al catálogo de suministros, si ya se cargó uno."""
    code = body.pop("code")
    return codes.grant(
        portal(), caller(), request_id, code, {name: str(value) for name, value in body.items()}
    )


@blueprint.post("/supply-code-requests/<request_id>/refuse")
@allow(*STAFF)
@blueprint.arguments(RefusalBody)
@blueprint.response(200, CodeRequestSchema)
def refuse(body: Arguments, request_id: str) -> SupplyCodeRequest:
    """Deniega la solicitud, con su motivo."""
    return codes.refuse(portal(), caller(), request_id, body["reason"])
