"""The exports and charts that the pages and the API both give."""

from flask import Response

from sicli.analysis.charges import MonthCharges
from sicli.charges import export
from sicli.http import downloads
from sicli.http.context import caller, portal, reading
from sicli.spreadsheets import XLSX_TYPE


def month_charges(period: str | None) -> MonthCharges:
    return MonthCharges.of(portal(), reading(), period, caller().supplier)


def charges_file(period: str | None, supplier: str | None, form: str) -> Response:
    """`form` is csv or xlsx."""
    month = month_charges(period)
    supplies, name = month.in_full(supplier), f"cargos-{month.period}.{form}"
    if form == "csv":
        return downloads.attachment(export.to_csv(supplies), name, downloads.CSV)
    return downloads.attachment(export.to_xlsx(supplies), name, XLSX_TYPE)
