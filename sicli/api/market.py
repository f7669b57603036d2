"""The routes of the market's statistics."""

from flask import Response
from marshmallow import fields

from catalogs.periods import period_of, shift
from sicli.analysis.market import figures
from sicli.analysis.market.data import MarketData
from sicli.analysis.market.expiries import expiries
from sicli.analysis.market.groupings import Grouping
from sicli.analysis.market.months import YEAR
from sicli.analysis.market.switches import switches
from sicli.api.common import PageQuery, SupplierQuery, invoiced_month_field, paged, period_field, window
from sicli.api.market_schemas import ExpiriesSchema, MarketSchema, SwitchesSchema
from sicli.api.routing import Arguments, Blueprint
from sicli.common import clock
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.http import downloads
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.market_files import market_data, report_file
from sicli.store.accounts import STAFF
from sicli.store.paging import slice_of

blueprint = Blueprint(
    "market", "Las cifras del mercado libre. Las de una empresa salen solo de lo que presentó."
)


class MonthRangeQuery(SupplierQuery, PageQuery):
    first = period_field(data_key="from", load_default=None, metadata={"description": "El primer mes."})
    last = period_field(
        data_key="to", load_default=None, metadata={"description": "El último mes, incluido."}
    )


class MarketQuery(MonthRangeQuery):
    by = fields.Enum(Grouping, by_value=True, load_default=Grouping.MONTH)


class ReportQuery(SupplierQuery):
    period = invoiced_month_field()


@blueprint.get("/market")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(MarketQuery, location="query")
@blueprint.response(200, MarketSchema)
def grouped(query: Arguments) -> dict[str, object]:
    """Da la energía, la facturación y los precios medios de cada grupo, y cuán completo está cada mes.

    Sin fechas, son los doce meses que terminan en el último con facturas.
    """
    data, by = market_data(query["supplier"]), query["by"]
    first, last = _past_months(data, query)
    sales = data.placed(data.sales(data.span(first, last)))
    groups = [group for group in figures.groups(sales, by, data.catalogs) if group.totals.invoices]
    summary = {"totals": figures.totals(sales), "months": figures.month_facts(sales)}
    return paged(slice_of(groups, window(query)), first=first, last=last, by=by, **summary)


@blueprint.get("/market/switches")
@allow(*STAFF)
@blueprint.arguments(MonthRangeQuery, location="query")
@blueprint.response(200, SwitchesSchema)
def changes_of_supplier(query: Arguments) -> dict[str, object]:
    """Lista los suministros que cambiaron de empresa. Con `supplier`, los que esa empresa ganó o perdió.

    Sin fechas, son los doce meses que terminan en el último con facturas.
    """
    data, supplier = market_data(None), (query["supplier"] or "").upper()
    first, last = _past_months(data, query)
    span = data.span(first, last)
    found = switches(data, span, data.invoices(span))
    wanted = [each for each in found if supplier in ("", each.from_supplier, each.to_supplier)]
    return paged(slice_of(wanted, window(query)), first=first, last=last)


@blueprint.get("/market/expiries")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(MonthRangeQuery, location="query")
@blueprint.response(200, ExpiriesSchema)
def ending_contracts(query: Arguments) -> dict[str, object]:
    """Lista los contratos que vencen. Sin fechas, los de este mes y los once siguientes."""
    this_month = period_of(clock.today())
    first = query["first"] or min(this_month, query["last"] or this_month)
    last = query["last"] or shift(first, YEAR - 1)
    found = expiries(market_data(query["supplier"]), first, last)
    return paged(slice_of(found, window(query)), first=first, last=last)


@blueprint.get("/market/report.pdf")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(ReportQuery, location="query")
@blueprint.download(downloads.PDF)
def as_pdf(query: Arguments) -> Response:
    """Descarga el informe de un mes, con sus gráficos."""
    return report_file(**query, form="pdf")


@blueprint.get("/market/report.xlsx")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(ReportQuery, location="query")
@blueprint.download(XLSX_TYPE)
def as_xlsx(query: Arguments) -> Response:
    """Descarga todos los cuadros del informe de un mes."""
    return report_file(**query, form="xlsx")


def _past_months(data: MarketData, query: Arguments) -> tuple[str, str]:
    last = query["last"] or max(data.latest_period, query["first"] or "")
    return query["first"] or shift(last, 1 - YEAR), last
