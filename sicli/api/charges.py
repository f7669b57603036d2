from flask import Response
from marshmallow import fields
from marshmallow.validate import OneOf

from sicli.analysis.charges import trial
from sicli.analysis.charges.ranking import Flag, Selection
from sicli.api.charge_schemas import MonthChargesSchema, MonthConflictsSchema, MonthDiscrepanciesSchema
from sicli.api.common import (
    PageQuery,
    SupplierQuery,
    code_field,
    invoiced_month_field,
    paged,
    scoped,
    window,
)
from sicli.api.routing import Arguments, Blueprint
from sicli.charges import Certainty, DoubtId, Totals, Verdict
from sicli.charges.formulas import CHARGES
from sicli.common.errors import ConflictError
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.http import downloads, submission_files
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.analysis_files import charges_file, month_charges
from sicli.http.context import portal, reading
from sicli.store.accounts import STAFF
from sicli.store.paging import slice_of

blueprint = Blueprint("charges", "Los cargos regulados, recalculados con los datos y las tarifas vigentes.")


class MonthQuery(SupplierQuery):
    period = invoiced_month_field()


class MonthListQuery(MonthQuery, PageQuery):
    supply = code_field()


class ChargeQuery(MonthListQuery):
    charge = fields.String(validate=OneOf([each.id for each in CHARGES]))
    verdict = fields.Enum(Verdict, by_value=True)
    provisional = fields.Boolean()
    certainty = fields.Enum(Certainty, by_value=True)
    doubt = fields.Enum(DoubtId, by_value=True)
    flag = fields.Enum(Flag, by_value=True)
    ranked = fields.Boolean(load_default=False, metadata={"description": "Primero las mayores diferencias."})


@blueprint.get("/charges")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(ChargeQuery, location="query")
@blueprint.response(200, MonthChargesSchema)
def listed(query: Arguments) -> dict[str, object]:
    """Da lo facturado y lo esperado de cada suministro, con su cálculo.

    Los totales son los del mes, la empresa y el suministro pedidos: los demás filtros solo acortan la lista.
    """
    month, asked, ranked = month_charges(query.pop("period")), window(query), query.pop("ranked")
    selection = Selection(**scoped(query))
    with month.summary.opened() as (entry, session):
        summary = entry.value
        page = slice_of(selection.invoices(summary, ranked=ranked), asked)
        traced = month.traced(session, page.items)
    supplies = [
        each.to_json() | ({"toll_outlier": outlier} if (outlier := summary.outliers.get(each.key)) else {})
        for each in traced
    ]
    return paged(page, items=supplies, period=month.period, totals=selection.totals(summary).to_json())


@blueprint.get("/submissions/<submission_id>/charges")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(PageQuery, location="query")
@blueprint.response(200, MonthChargesSchema)
def of_dry_run(query: Arguments, submission_id: str) -> dict[str, object]:
    """Da los cargos de una prueba superada (dry_run), como los vería la empresa al presentarla."""
    tried = trial.of(reading(), submission_files.visible(submission_id), portal().settings.policy)
    if tried is None:
        raise ConflictError(
            "Solo los tiene una prueba superada con facturas, o con sus curvas. Use /charges."
        )
    page, totals = slice_of(tried.keys, window(query)), Totals.of(tried.lines())
    supplies = [each.to_json() for each in tried.traced(page.items)]
    return paged(page, items=supplies, period=tried.month.period, totals=totals.to_json())


@blueprint.get("/charges.csv")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(MonthQuery, location="query")
@blueprint.download(downloads.CSV)
def as_csv(query: Arguments) -> Response:
    """Descarga el mes, con una fila por cargo."""
    return charges_file(**scoped(query), form="csv")


@blueprint.get("/charges.xlsx")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(MonthQuery, location="query")
@blueprint.download(XLSX_TYPE)
def as_xlsx(query: Arguments) -> Response:
    """Descarga el mes como libro de cálculo: cargos, tarifas, totales y recargos."""
    return charges_file(**scoped(query), form="xlsx")


@blueprint.get("/discrepancies")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(MonthListQuery, location="query")
@blueprint.response(200, MonthDiscrepanciesSchema)
def discrepancies(query: Arguments) -> dict[str, object]:
    """Lista lo que no cuadra entre las Tablas 4 y 5 vigentes."""
    month, asked = month_charges(query.pop("period")), window(query)
    found = Selection(**scoped(query)).mismatches(month.summary.current().value)
    return paged(slice_of(found, asked), period=month.period)


@blueprint.get("/conflicts")
@allow(*STAFF)
@blueprint.arguments(MonthListQuery, location="query")
@blueprint.response(200, MonthConflictsSchema)
def conflicts(query: Arguments) -> dict[str, object]:
    """Lista los suministros en los que se contradicen dos empresas."""
    month, asked = month_charges(query.pop("period")), window(query)
    found = Selection(**scoped(query)).conflicts(month.summary.current().value)
    return paged(slice_of(found, asked), period=month.period)
