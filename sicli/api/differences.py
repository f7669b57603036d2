from flask import Response
from marshmallow import Schema, fields
from marshmallow.validate import OneOf

from sicli.analysis.charges.account import ChargeAccount, Ledger, Span, Standing
from sicli.analysis.charges.ranking import Selection
from sicli.api.charge_schemas import DifferencesSchema, choice_field
from sicli.api.common import (
    PageQuery,
    PageSchema,
    SupplierQuery,
    code_field,
    decimal_field,
    paged,
    period_field,
    scoped,
    window,
)
from sicli.api.routing import Arguments, Blueprint
from sicli.charges import Certainty, Totals, Verdict
from sicli.charges.formulas import CHARGES
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.http import analysis_files, downloads
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, portal
from sicli.store.paging import slice_of

blueprint = Blueprint("differences", "Las diferencias de varios meses, con sus compensaciones e intereses.")


class SpanQuery(SupplierQuery):
    first = period_field(
        data_key="from", load_default=None, metadata={"description": "Si falta, se toman doce meses."}
    )
    last = period_field(
        data_key="to", load_default=None, metadata={"description": "Si falta, el último mes con facturas."}
    )
    as_of = period_field(
        load_default=None, metadata={"description": "El mes hasta el que corre el interés. Si falta, este."}
    )


class DifferenceQuery(SpanQuery):
    supply = code_field()
    charge = fields.String(validate=OneOf([each.id for each in CHARGES]))
    certainty = fields.Enum(Certainty, by_value=True)


class DifferencePageQuery(DifferenceQuery, PageQuery):
    pass


class DifferenceSchema(Schema):
    period = fields.String(required=True)
    supplier = fields.String(required=True)
    supply = fields.String(required=True)
    point = fields.String(required=True)
    charge = choice_field(each.id for each in CHARGES)
    verdict = choice_field((Verdict.OVER, Verdict.UNDER, Verdict.ALTERNATIVE))
    billed = decimal_field(allow_none=True)
    expected = decimal_field(allow_none=True)
    difference = decimal_field(allow_none=True, description="Lo facturado menos lo esperado.")
    certainty = choice_field(Certainty)
    settled = fields.Boolean(required=True, metadata={"description": "Otros meses la compensaron."})
    settled_with = fields.List(fields.String(), required=True, metadata={"description": "Esos meses."})
    justified = fields.Boolean(required=True, metadata={"description": "Su caso se cerró como justified."})
    interest = decimal_field(allow_none=True, description="Solo del peaje secundario cobrado de más.")
    case = fields.String(required=True, allow_none=True, metadata={"description": "El id de su último caso."})


class OwedSchema(DifferencesSchema):
    interest = decimal_field()


class AccountTotalsSchema(OwedSchema):
    firm = fields.Nested(OwedSchema, required=True)
    provisional = fields.Nested(OwedSchema, required=True)
    alternative = fields.Nested(DifferencesSchema, required=True)
    within_tolerance = fields.Nested(DifferencesSchema, required=True)
    settled = fields.Nested(DifferencesSchema, required=True)
    justified = fields.Nested(DifferencesSchema, required=True)


class SupplierTotalsSchema(AccountTotalsSchema):
    supplier = fields.String(required=True)


class LedgerSchema(PageSchema):
    first = fields.String(required=True, data_key="from")
    last = fields.String(required=True, data_key="to")
    as_of = fields.String(required=True)
    differences = fields.List(fields.Nested(DifferenceSchema), required=True, attribute="items")
    totals = fields.Nested(AccountTotalsSchema, required=True)
    suppliers = fields.List(fields.Nested(SupplierTotalsSchema), required=True)


@blueprint.get("/differences")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(DifferencePageQuery, location="query")
@blueprint.response(200, LedgerSchema)
def listed(query: Arguments) -> dict[str, object]:
    """Lista las diferencias de hasta 60 meses, primero las mayores pendientes, con sus totales.

    Los totales dan aparte las compensadas, las justificadas, las de otra fórmula y las de la tolerancia.
    """
    asked = window(query)
    ledger = _ledger(query)
    page = slice_of(ledger.differences, asked)
    return paged(
        page,
        items=[*map(_difference, page.items)],
        first=ledger.span.first,
        last=ledger.span.last,
        as_of=ledger.as_of,
        totals=_totals(ledger.totals),
        suppliers=[_totals(totals) | {"supplier": code} for code, totals in ledger.by_supplier.items()],
    )


@blueprint.get("/differences.xlsx")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(DifferenceQuery, location="query")
@blueprint.download(XLSX_TYPE)
def as_xlsx(query: Arguments) -> Response:
    """Descarga esas diferencias como libro de cálculo, con los totales de cada empresa."""
    ledger = _ledger(query)
    return analysis_files.account_file(ledger, ledger.differences)


@blueprint.get("/supplies/<path:code>/statement.pdf")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(SpanQuery, location="query")
@blueprint.download(downloads.PDF)
def statement(query: Arguments, code: str) -> Response:
    """Descarga el estado de cuenta de un suministro: lo facturado y lo esperado, por mes y cargo."""
    return analysis_files.statement_file(code.upper(), **scoped(query))


def _ledger(query: Arguments) -> Ledger:
    query, viewer = scoped(query), caller().supplier
    span, as_of = Span.asked(portal(), viewer, query.pop("first"), query.pop("last")), query.pop("as_of")
    selection = Selection(**query)
    return ChargeAccount(portal(), viewer, as_of=as_of, only=selection.supplies).over(span, selection)


def _difference(standing: Standing) -> dict[str, object]:
    return standing.line._asdict() | {
        "difference": standing.line.difference,
        "settled": bool(standing.settlement),
        "settled_with": standing.settled_with,
        "justified": standing.is_justified,
        "interest": standing.interest,
        "case": standing.case and standing.case.id,
    }


def _totals(totals: Totals) -> dict[str, object]:
    pending = totals.firm + totals.provisional
    apart = AccountTotalsSchema().fields.keys() - OwedSchema().fields.keys()
    return (
        pending.to_json() | {"interest": pending.interest} | {name: getattr(totals, name) for name in apart}
    )
