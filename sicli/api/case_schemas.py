"""A case as the API takes and gives it."""

from marshmallow import Schema, fields, missing, post_load, validate

from sicli.api.common import code_field, decimal_field, file_field, period_field, text_field
from sicli.charges import labels
from sicli.http.context import caller
from sicli.oversight import wording
from sicli.oversight.cases import DAYS_TO_REPLY, LONGEST_REFERENCE, LONGEST_TEXT
from sicli.oversight.charge_cases import MOST_CHARGES
from sicli.oversight.differences import name_of
from sicli.oversight.progress import CaseProgress
from sicli.store.cases import CaseStatus, ChargeKey, Outcome, Subject

_CHARGE_KINDS = [*map(str, labels.CHARGES)]
_FOR_STAFF = {"description": "La empresa no recibe esta clave."}


class ChargeKeySchema(Schema):
    period = period_field(required=True)
    supply = code_field(required=True, validate=validate.Length(1, 50))
    point = code_field(required=True, validate=validate.Length(1, 50))
    charge = fields.String(required=True, validate=validate.OneOf(_CHARGE_KINDS))

    @post_load
    def to_key(self, loaded: dict[str, str], **_: object) -> ChargeKey:
        return ChargeKey(**loaded)


class AboutBody(Schema):
    source = fields.String(load_default="conflict", validate=validate.OneOf(["conflict"]))
    kind = text_field(50, required=True)
    supply = code_field(required=True, validate=validate.Length(1, 50))
    point = code_field(load_default=None, validate=validate.Length(1, 50))


class CaseBody(Schema):
    supplier = text_field(20, required=True)
    charges = fields.List(fields.Nested(ChargeKeySchema), validate=validate.Length(1, MOST_CHARGES))
    period = period_field(
        metadata={"description": "En lugar de charges: un mes que no presentó, o el de about."}
    )
    about = fields.Nested(AboutBody, metadata={"description": "Con period: un conflicto de /conflicts."})
    reference = text_field(LONGEST_REFERENCE, required=True, metadata={"description": "La del oficio."})
    reply_by = fields.Date(required=True, metadata={"description": "Hoy o después."})
    text = text_field(LONGEST_TEXT, required=True)


class CaseMessageForm(Schema):
    text = fields.String(required=True, metadata={"description": f"Hasta {LONGEST_TEXT} caracteres."})
    file = fields.List(file_field(), load_default=list, metadata={"description": "Un PDF. Puede repetirse."})
    reply_by = fields.Date(
        load_default=None,
        metadata={
            "description": f"Solo el analista. Si contesta a la empresa, {DAYS_TO_REPLY} días por defecto."
        },
    )


class CaseClosingBody(Schema):
    outcome = fields.Enum(Outcome, by_value=True, required=True)
    recovered = fields.Decimal(
        as_string=True,
        load_default=None,
        metadata={"description": "En soles. Por defecto, la suma de las devoluciones."},
    )
    text = fields.String(load_default=None, validate=validate.Length(max=LONGEST_TEXT))


class RefundBody(Schema):
    amount = fields.Decimal(as_string=True, required=True, metadata={"description": "En soles."})
    paid_on = fields.Date(required=True, metadata={"description": "Hoy o antes."})
    reference = text_field(LONGEST_REFERENCE, required=True, metadata={"description": "La del comprobante."})


class RefundSchema(Schema):
    amount = decimal_field()
    paid_on = fields.Date(required=True)
    reference = fields.String(required=True)
    recorded_by = fields.String(required=True)
    recorded_at = fields.AwareDateTime(required=True)


class AboutSchema(Schema):
    source = fields.String(required=True, metadata={"description": "Lista abierta. Hoy, conflict."})
    kind = fields.String(required=True)
    supply = fields.String(required=True)
    point = fields.String(required=True, allow_none=True)
    message = fields.String(required=True)


class RefiledSchema(Schema):
    field = fields.Integer(required=True, allow_none=True, metadata={"description": "Nulo en la Tabla 4."})
    name = fields.String(required=True)
    opened = fields.String(required=True)
    now = fields.String(required=True)


class CaseFileSchema(Schema):
    id = fields.String(required=True)
    name = fields.String(required=True)
    size = fields.Integer(required=True, attribute="blob.size")
    sha256 = fields.String(required=True, attribute="blob.sha256")


class CaseMessageSchema(Schema):
    author = fields.String(required=True)
    from_supplier = fields.Boolean(required=True)
    written_at = fields.AwareDateTime(required=True)
    text = fields.String(required=True)
    reply_by = fields.Date(required=True, allow_none=True)
    files = fields.List(fields.Nested(CaseFileSchema), required=True)


class AmountsSchema(Schema):
    billed = decimal_field()
    expected = decimal_field()
    difference = decimal_field()
    submission = fields.String(required=True, allow_none=True, metadata={"description": "Trajo la factura."})


class CaseChargeSchema(Schema):
    period = fields.String(required=True, attribute="opened.period")
    supply = fields.String(required=True, attribute="opened.supply")
    point = fields.String(required=True, attribute="opened.point")
    charge = fields.String(required=True, attribute="opened.charge", metadata={"enum": _CHARGE_KINDS})
    opened = fields.Nested(AmountsSchema, required=True)
    now = fields.Nested(
        AmountsSchema,
        required=True,
        allow_none=True,
        metadata={"description": "Nulo si la factura se retiró o el cargo ya no se puede calcular."},
    )
    outstanding = decimal_field()
    refiled = fields.List(fields.Nested(RefiledSchema), required=True)


class CaseSchema(Schema):
    id = fields.String(required=True, attribute="case.id")
    number = fields.String(required=True, attribute="case.number")
    supplier = fields.String(required=True, attribute="case.supplier")
    subject = fields.Enum(Subject, by_value=True, required=True, attribute="case.subject")
    submission = fields.String(attribute="case.submission.id", dump_default=None, allow_none=True)
    period = fields.String(required=True, allow_none=True, attribute="case.period")
    reference = fields.String(required=True, allow_none=True, attribute="case.reference")
    status = fields.Enum(CaseStatus, by_value=True, required=True, attribute="case.status")
    opened_at = fields.AwareDateTime(required=True, attribute="case.opened_at")
    reply_by = fields.Date(required=True, allow_none=True, attribute="case.reply_by")
    days_overdue = fields.Integer(required=True, attribute="case.days_overdue")
    closed_at = fields.AwareDateTime(required=True, allow_none=True, attribute="case.closed_at")
    outcome = fields.Enum(Outcome, by_value=True, required=True, allow_none=True, attribute="case.outcome")
    claimed = decimal_field(attribute="case.claimed", description="Las diferencias al abrir el caso.")
    outstanding = decimal_field(description="Lo que no han saldado las facturas ni las devoluciones.")
    recovered = decimal_field(attribute="case.recovered", allow_none=True)
    interest = decimal_field(allow_none=True, description="El de lo reclamado, al mes interest_as_of.")
    interest_as_of = fields.String(required=True)
    refunds = fields.List(fields.Nested(RefundSchema), required=True, attribute="case.refunds")
    charges = fields.List(fields.Nested(CaseChargeSchema), required=True)
    messages = fields.List(fields.Nested(CaseMessageSchema), required=True, attribute="case.messages")
    about = fields.Nested(AboutSchema, allow_none=True, attribute="case.about", metadata=_FOR_STAFF)
    warnings = fields.List(fields.String(), metadata=_FOR_STAFF)

    def get_attribute(self, obj: CaseProgress, attr: str, default: object) -> object:
        if attr in ("case.about", "warnings") and caller().supplier:
            return missing
        if attr == "warnings":
            return [f"{name_of(c.key)}. {wording.WITHHELD}" for c in obj.case.charges if c.withheld]
        return super().get_attribute(obj, attr, default)


class CaseTotalSchema(Schema):
    supplier = fields.String(required=True)
    year = fields.Integer(required=True)
    cases = fields.Integer(required=True)
    closed = fields.Integer(required=True)
    claimed = decimal_field()
    overbilled = decimal_field()
    underbilled = decimal_field()
    recovered = decimal_field()
