"""The recomputed charges, as `sicli charges --json` also writes them."""

from collections.abc import Iterable

from marshmallow import Schema, fields

from sicli.api.common import PageSchema, decimal_field, items_field
from sicli.charges import Certainty, RateVerdict, Verdict
from sicli.charges.conflicts import ConflictKind
from sicli.charges.formulas import CHARGES, SURCHARGES
from sicli.common.origin import Origin
from sicli.common.trace import Basis
from sicli.tariffs.calculators.signatures import TariffStep


def choice_field(kind: Iterable[str], *, allow_none: bool = False) -> fields.String:
    values = [*map(str, kind), *([None] if allow_none else [])]
    return fields.String(required=True, allow_none=allow_none, metadata={"enum": values})


class RateCheckSchema(Schema):
    field = fields.Integer(required=True)
    declared = decimal_field(allow_none=True)
    regulated = decimal_field(allow_none=True)
    verdict = choice_field(RateVerdict)
    basis = choice_field(Basis, allow_none=True)
    note = fields.String(allow_none=True)


class DoubtSchema(Schema):
    id = fields.String(required=True, metadata={"description": "Pueden agregarse otras dudas."})
    text = fields.String(required=True, metadata={"description": "La duda, y qué la despejaría."})


class ChargeSchema(Schema):
    charge = choice_field(each.id for each in CHARGES)
    billed = decimal_field(allow_none=True)
    expected = decimal_field(allow_none=True)
    difference = decimal_field(allow_none=True, description="Lo facturado menos lo esperado.")
    verdict = choice_field(Verdict)
    practice = fields.String(allow_none=True)
    basis = choice_field(Basis, allow_none=True)
    provisional = fields.Boolean(required=True)
    certainty = choice_field(Certainty)
    doubts = fields.List(fields.Nested(DoubtSchema), required=True)
    missing = fields.List(fields.String(), required=True)
    trace = fields.List(fields.Nested(TariffStep), required=True)


class SurchargeSchema(ChargeSchema):
    charge = choice_field(each.id for each in SURCHARGES)


class TollOutlierSchema(Schema):
    declared = decimal_field()
    usual = decimal_field(
        description="Lo que declaran más empresas, entre las demás, para esa clase de usuario."
    )
    suppliers = fields.Integer(required=True)


class SupplyChargesSchema(Schema):
    supplier = fields.String(required=True)
    period = fields.String(required=True)
    supply = fields.String(required=True)
    point = fields.String(required=True)
    submission = fields.String(required=True, metadata={"description": "Su id, o history si no lo hay."})
    origin = fields.Enum(Origin, by_value=True, required=True)
    catalog_version = fields.String(required=True)
    user_class = fields.String(allow_none=True, metadata={"enum": ["free", "large", None]})
    shared = fields.Boolean()
    rates = fields.List(fields.Nested(RateCheckSchema), required=True)
    charges = fields.List(fields.Nested(ChargeSchema), required=True)
    surcharges = fields.List(fields.Nested(SurchargeSchema), required=True)
    toll_outlier = fields.Nested(
        TollOutlierSchema, metadata={"description": "Solo para analistas, y solo si el campo 16 se aparta."}
    )


class DifferencesSchema(Schema):
    count = fields.Integer(required=True)
    over = decimal_field()
    under = decimal_field()
    net = decimal_field()


class CoverageSchema(Schema):
    firm = decimal_field()
    provisional = decimal_field()
    unverified = decimal_field()
    not_computable = decimal_field()


class ChargeTotalsSchema(Schema):
    firm = fields.Nested(DifferencesSchema, required=True)
    provisional = fields.Nested(DifferencesSchema, required=True)
    alternative = fields.Nested(DifferencesSchema, required=True)
    verdicts = fields.Dict(keys=fields.String(), values=fields.Integer(), required=True)
    coverage = fields.Nested(
        CoverageSchema, required=True, metadata={"description": "Los soles facturados, según su certeza."}
    )


class MonthChargesSchema(PageSchema):
    period = fields.String(required=True)
    supplies = items_field(SupplyChargesSchema)
    totals = fields.Nested(ChargeTotalsSchema, required=True)


class DiscrepancySchema(Schema):
    supplier = fields.String(required=True)
    supply = fields.String(required=True)
    point = fields.String(required=True)
    rule = fields.String(required=True)
    field = fields.Integer(allow_none=True)
    value = fields.String(allow_none=True, metadata={"description": "Según la Tabla 5."})
    expected = fields.String(allow_none=True, metadata={"description": "Según la Tabla 4."})
    message = fields.String(required=True)


class MonthDiscrepanciesSchema(PageSchema):
    period = fields.String(required=True)
    discrepancies = items_field(DiscrepancySchema)


class ConflictSchema(Schema):
    kind = choice_field(ConflictKind)
    supply = fields.String(required=True)
    point = fields.String(required=True, allow_none=True)
    suppliers = fields.List(fields.String(), required=True)
    message = fields.String(required=True)
    mwh = decimal_field(allow_none=True, description="La energía de las lecturas que coinciden.")
    soles = decimal_field(allow_none=True, description="Lo que pudo facturarse dos veces.")


class MonthConflictsSchema(PageSchema):
    period = fields.String(required=True)
    conflicts = items_field(ConflictSchema)
