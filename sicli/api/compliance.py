"""Routes for the compliance grid, one supplier's month or record, and reminders."""

from flask import Response
from marshmallow import Schema, fields

from sicli.analysis.compliance import grid as compliance
from sicli.analysis.compliance import record
from sicli.analysis.compliance.grid import SupplierRow
from sicli.analysis.compliance.status import ComplianceStatus
from sicli.api.common import (
    PageQuery,
    PageSchema,
    SupplierQuery,
    page_schema,
    paged,
    period_field,
    scoped,
    text_field,
    window,
)
from sicli.api.routing import Arguments, Blueprint
from sicli.common.errors import InputError
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.http import oversight_files
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, portal, reading
from sicli.oversight import reminders as reminding
from sicli.oversight.cases import LONGEST_TEXT
from sicli.store import reminders
from sicli.store.accounts import STAFF
from sicli.store.paging import Page, slice_of
from sicli.store.reminders import Reminder, ReminderKind

blueprint = Blueprint("compliance", "Quién presentó cada mes, si fue a tiempo y qué le falta.")


class SupplyCountsSchema(Schema):
    expected = fields.Integer(required=True)
    filed = fields.Integer(required=True, metadata={"description": "Tienen vigente al menos una tabla."})
    missing = fields.Integer(required=True, metadata={"description": "Les falta al menos una tabla."})
    late = fields.Integer(required=True)


class StandingSchema(Schema):
    supplier = fields.String(required=True)
    period = fields.String(required=True)
    status = fields.Enum(ComplianceStatus, by_value=True, required=True)
    nil = fields.Boolean(required=True, metadata={"description": "Declaró el mes sin usuarios libres."})
    doubtful = fields.Boolean(
        required=True, metadata={"description": "Lo declaró sin usuarios, pero un contrato cubre el mes."}
    )
    days_overdue = fields.Integer(required=True, metadata={"description": "0 si no debe nada vencido."})
    due_on = fields.Date(required=True, metadata={"description": "Según el calendario vigente."})
    certified_otherwise = fields.Boolean(
        required=True, metadata={"description": "Una constancia juzgó el plazo con otro calendario."}
    )
    supplies = fields.Nested(SupplyCountsSchema, required=True)
    last_submission = fields.String(required=True, allow_none=True)


class SupplierComplianceSchema(Schema):
    supplier = fields.String(required=True)
    name = fields.String(required=True, allow_none=True)
    months = fields.List(fields.Nested(StandingSchema), required=True)


class TableDueSchema(Schema):
    table = fields.Integer(required=True)
    missing = fields.Boolean(required=True)
    received_at = fields.AwareDateTime(required=True, allow_none=True)
    late = fields.Boolean(required=True)


class SupplyDueSchema(Schema):
    supply = fields.String(required=True)
    name = fields.String(required=True, allow_none=True)
    has_contract = fields.Boolean(required=True)
    tables = fields.List(fields.Nested(TableDueSchema), required=True)


class SupplierMonthSchema(PageSchema):
    standing = fields.Nested(StandingSchema, required=True)
    supplies = fields.List(fields.Nested(SupplyDueSchema), required=True, attribute="items")


class SupplierRecordSchema(Schema):
    supplier = fields.String(required=True)
    name = fields.String(required=True, allow_none=True)
    contacts = fields.List(fields.String(), required=True, metadata={"description": "Sus cuentas activas."})
    days_overdue = fields.Integer(required=True, metadata={"description": "Del mes más antiguo que debe."})
    months = fields.List(fields.Nested(StandingSchema), required=True)


class ReminderBody(Schema):
    supplier = text_field(20, required=True)
    period = period_field(required=True)
    note = text_field(LONGEST_TEXT, load_default=None, metadata={"description": "Va tras el texto usual."})


class ReminderSchema(Schema):
    id = fields.String(required=True)
    supplier = fields.String(required=True)
    period = fields.String(required=True)
    kind = fields.Enum(ReminderKind, by_value=True, required=True)
    sent_at = fields.AwareDateTime(required=True)
    text = fields.String(required=True)
    mailed = fields.Integer(required=True, metadata={"description": "A cuántas direcciones se envió."})


class ReminderQuery(SupplierQuery, PageQuery):
    period = period_field()


class RangeQuery(SupplierQuery):
    first = period_field(load_default=None, data_key="from")
    last = period_field(load_default=None, data_key="to")


class GridQuery(RangeQuery, PageQuery):
    pass


class SupplierMonthQuery(SupplierQuery, PageQuery):
    period = period_field(required=True)


@blueprint.get("/compliance")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(GridQuery, location="query")
@blueprint.response(200, page_schema("suppliers", SupplierComplianceSchema))
def grid(query: Arguments) -> Page[SupplierRow]:
    """Da el estado de cada empresa en hasta 36 meses. Sin from ni to, los presentados del último año."""
    supplier = compliance.resolve_supplier(reading(), caller(), query["supplier"])
    periods = compliance.span(reading(), query["first"], query["last"], supplier)
    return slice_of(compliance.grid(portal(), reading(), periods, supplier), window(query))


@blueprint.get("/compliance/supplies")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(SupplierMonthQuery, location="query")
@blueprint.response(200, SupplierMonthSchema)
def supplies_due(query: Arguments) -> dict[str, object]:
    """Da lo presentado y lo que falta de cada suministro de una empresa en un mes. Primero, lo que falta."""
    supplier = compliance.resolve_supplier(reading(), caller(), query["supplier"])
    if supplier is None:
        raise InputError("Indique la empresa (supplier).")
    month = compliance.supplier_month(portal(), reading(), supplier, query["period"])
    return paged(slice_of(month.supplies, window(query)), standing=month.compliance)


@blueprint.get("/compliance.xlsx")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(RangeQuery, location="query")
@blueprint.download(XLSX_TYPE)
def export(query: Arguments) -> Response:
    """Descarga el estado de cada empresa por mes, en Excel."""
    return oversight_files.compliance_grid(**query)


@blueprint.get("/compliance/suppliers/<path:supplier>")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.response(200, SupplierRecordSchema)
def supplier_record(supplier: str) -> record.SupplierRecord:
    """Da los contactos de una empresa, sus días de retraso y los meses que debió presentar, hasta 36."""
    return record.of_supplier(portal(), reading(), caller(), supplier)


@blueprint.get("/reminders")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(ReminderQuery, location="query")
@blueprint.response(200, page_schema("reminders", ReminderSchema))
def list_reminders(query: Arguments) -> Page[Reminder]:
    """Lista los recordatorios enviados, del más reciente al más antiguo."""
    return reminders.listed(reading(), window(query), **scoped(query))


@blueprint.post("/reminders")
@allow(*STAFF)
@blueprint.arguments(ReminderBody)
@blueprint.response(201, ReminderSchema)
def remind(body: Arguments) -> Reminder:
    """Recuerda a una empresa un mes que no ha presentado."""
    return reminding.send(portal(), caller(), **body)
