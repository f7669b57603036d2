"""The rates that a month needs, and adopting those that its invoices agree on."""

from marshmallow import Schema, fields

from catalogs.rate_names import RateName
from sicli.api.charge_schemas import choice_field
from sicli.api.common import (
    PageQuery,
    PageSchema,
    decimal_field,
    invoiced_month_field,
    items_field,
    paged,
    period_field,
    window,
)
from sicli.api.routing import Arguments, Blueprint
from sicli.common.trace import Basis
from sicli.http.access import allow
from sicli.http.analysis_files import month_charges
from sicli.http.context import caller, portal
from sicli.registry import adopted_rates
from sicli.store.accounts import STAFF
from sicli.store.paging import slice_of

blueprint = Blueprint("rates", "Las tarifas que necesita un mes, y las que proponen sus facturas.")


class RatesQuery(PageQuery):
    period = invoiced_month_field()


class ProposalSchema(Schema):
    value = fields.String(required=True)
    suppliers = fields.Integer(required=True, metadata={"description": "Cuántas empresas coinciden."})
    invoices = fields.Integer(required=True, metadata={"description": "Cuántas facturas coinciden."})
    dissent = fields.Dict(
        fields.String(), fields.String(), metadata={"description": "Las demás, con su valor."}
    )


class NeededRateSchema(Schema):
    rate = fields.String(required=True, attribute="key.name", metadata={"enum": list(map(str, RateName))})
    scope = fields.String(required=True, allow_none=True, attribute="key.scope")
    basis = choice_field(Basis, allow_none=True)
    value = fields.String(
        required=True, allow_none=True, metadata={"description": "Un decimal, o AAAAMMDDHHMM."}
    )
    invoices = fields.Integer(required=True)
    soles = decimal_field(description="Lo facturado en los importes que dependen de ella.")
    proposal = fields.Nested(ProposalSchema, required=True, allow_none=True)
    suspect = fields.Boolean(attribute="is_suspect", metadata={"description": "Se aparta de la propuesta."})


class MonthRatesSchema(PageSchema):
    period = fields.String(required=True)
    rates = items_field(NeededRateSchema)


class NamedRateSchema(Schema):
    rate = fields.Enum(RateName, by_value=True, required=True)
    scope = fields.String(load_default=None)


class AdoptionRequestSchema(Schema):
    period = period_field(required=True)
    rates = fields.List(
        fields.Nested(NamedRateSchema), load_default=None, metadata={"description": "Solo estas."}
    )


class AdoptedRateSchema(Schema):
    rate = fields.String(required=True, attribute="key.name")
    scope = fields.String(required=True, allow_none=True, attribute="key.scope")
    value = fields.String(required=True, attribute="proposal.value")


class AdoptionSchema(Schema):
    period = fields.String(required=True)
    version = fields.Integer(
        required=True, allow_none=True, metadata={"description": "Null si no se adoptó nada."}
    )
    rates = fields.List(fields.Nested(AdoptedRateSchema), required=True)


@blueprint.get("/rates")
@allow(*STAFF)
@blueprint.arguments(RatesQuery, location="query")
@blueprint.response(200, MonthRatesSchema)
def listed(query: Arguments) -> dict[str, object]:
    """Lista las tarifas que usan las facturas del mes, con su valor vigente y su propuesta."""
    survey = month_charges(query["period"]).rates.current().value
    return paged(slice_of(survey.rates, window(query)), period=survey.period)


@blueprint.post("/rates/adoptions")
@allow(*STAFF)
@blueprint.arguments(AdoptionRequestSchema)
@blueprint.response(200, AdoptionSchema)
def adopt(body: Arguments) -> dict[str, object]:
    """Adopta, solo para ese mes, la propuesta de cada tarifa que falta."""
    named = None if body["rates"] is None else [(each["rate"], each["scope"]) for each in body["rates"]]
    chosen = adopted_rates.choose(month_charges(body["period"]).rates.current().value, named)
    version = adopted_rates.adopt(portal().db, caller().email, body["period"], chosen)
    return {"period": body["period"], "version": version, "rates": chosen if version else []}
