"""What the market's routes answer."""

from typing import Any

from marshmallow import Schema, fields

from sicli.api.common import PageSchema, decimal_field, items_field
from sicli.common.exact import rounded

_PRICE = "En céntimos de sol por kWh. Es nulo si no hay energía."


class _Ratio(fields.String):
    """A quotient of exact sums, which is rounded only here. It is null where there is no energy."""

    def __init__(self, description: str, places: int = 4) -> None:
        super().__init__(
            required=True, allow_none=True, metadata={"format": "decimal", "description": description}
        )
        self.places = places

    def _serialize(self, value: Any, *_: Any, **__: Any) -> str | None:
        return None if value is None else str(rounded(value, self.places))


def _count(description: str) -> fields.Integer:
    return fields.Integer(required=True, metadata={"description": description})


class MarketTotalsSchema(Schema):
    supplies = _count("Los suministros distintos que tienen factura.")
    invoices = _count("Las facturas vigentes.")
    missing_invoices = _count("Las que se esperaban y faltan.")
    doubtful_invoices = _count("Las vigentes que parecen tener una cifra en otra unidad.")
    history_invoices = _count("Las vigentes que vienen del histórico publicado.")
    mwh = decimal_field(description="Campos 11 y 12.")
    billed = decimal_field(description="Campo 33, en soles.")
    generation_price = _Ratio(f"Campo 25. {_PRICE}")
    tolls_price = _Ratio(f"Campos 26 y 27. {_PRICE}")
    distribution_price = _Ratio(f"Campo 28. {_PRICE}")
    other_price = _Ratio(f"El resto del total. {_PRICE}")
    total_price = _Ratio(f"Campo 33. {_PRICE}")


class MarketGroupSchema(MarketTotalsSchema):
    key = fields.String(required=True, metadata={"description": "Es unknown lo que no se puede ubicar."})
    name = fields.String(required=True)
    share = _Ratio("Su parte de la energía, de 0 a 1.")

    def get_attribute(self, obj: object, attr: str, default: object) -> object:
        """A group's sums are in its `totals`."""
        return super().get_attribute(obj, attr if hasattr(obj, attr) else f"totals.{attr}", default)


class MarketMonthSchema(Schema):
    period = fields.String(required=True)
    invoices = _count("Las facturas vigentes.")
    missing_invoices = _count("Las que se esperaban y faltan.")
    hhi = _Ratio("La concentración por empresa, hasta 10000.", places=0)


class _RangePageSchema(PageSchema):
    first = fields.String(required=True, data_key="from")
    last = fields.String(required=True, data_key="to")


class MarketSchema(_RangePageSchema):
    by = fields.String(required=True)
    groups = items_field(MarketGroupSchema)
    totals = fields.Nested(MarketTotalsSchema, required=True)
    months = fields.List(fields.Nested(MarketMonthSchema), required=True)


class SwitchSchema(Schema):
    period = fields.String(required=True, metadata={"description": "El primer mes con la nueva empresa."})
    supply = fields.String(required=True)
    name = fields.String(required=True, allow_none=True)
    from_supplier = fields.String(required=True)
    from_supplier_name = fields.String(required=True)
    to_supplier = fields.String(required=True)
    to_supplier_name = fields.String(required=True)
    mwh = decimal_field(allow_none=True, description="Lo facturado ese mes. Es nulo si aún no hay factura.")


class SwitchesSchema(_RangePageSchema):
    switches = items_field(SwitchSchema)


class ExpirySchema(Schema):
    ends_on = fields.Date(required=True)
    supplier = fields.String(required=True)
    supplier_name = fields.String(required=True)
    supply = fields.String(required=True)
    name = fields.String(required=True, allow_none=True)
    point = fields.String(required=True)
    contract = fields.String(required=True)
    contracted_mw = decimal_field()
    renews = fields.Boolean(required=True, metadata={"description": "Tiene renovación automática."})
    next_supplier = fields.String(
        required=True,
        allow_none=True,
        metadata={"description": "La empresa del contrato siguiente, si se ve."},
    )


class ExpiriesSchema(_RangePageSchema):
    expiries = items_field(ExpirySchema)
