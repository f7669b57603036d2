"""The market's data for the current request, and the report's files, for the pages and the API."""

from flask import Response

from sicli.analysis.market.data import MarketData
from sicli.analysis.market.report import workbook
from sicli.analysis.market.report.month import MonthReport
from sicli.common import turns
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.common.turns import Work
from sicli.http import downloads
from sicli.http.context import caller, portal, reading


def market_data(supplier: str | None, *, accepts_older: bool = False) -> MarketData:
    """The market as the caller may see it. A supplier gets only its own part."""
    return MarketData(portal().db, reading(), caller().scope(supplier), accepts_older=accepts_older)


def report_file(period: str | None, supplier: str | None, form: str) -> Response:
    """Downloads the month's report. `form` is pdf or xlsx."""
    from sicli.analysis.market.report import pdf  # fpdf is slow to import, and few requests need it

    render, mimetype = (workbook.render, XLSX_TYPE) if form == "xlsx" else (pdf.render, downloads.PDF)
    with turns.take(Work.RENDERING):
        report = MonthReport(market_data(supplier), period)
        content = render(report, demo=portal().settings.demo)
    name = "-".join(filter(None, ("mercado", report.data.supplier, report.period)))
    return downloads.attachment(content, f"{name}.{form}", mimetype)
