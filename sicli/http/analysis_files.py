"""The exports and charts that the pages and the API both give."""

from collections.abc import Iterable

from flask import Response

from sicli.analysis.charges import account_export
from sicli.analysis.charges.account import Ledger, Span, Standing
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.charges.statement import Statement
from sicli.analysis.supplies import charts, dossier, load_profile
from sicli.charges import export
from sicli.charts import WIDE
from sicli.common import turns
from sicli.common.errors import InputError, NotFoundError
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.common.turns import Work
from sicli.http import downloads
from sicli.http.context import caller, portal, reading
from sicli.store import catalogs


def month_charges(period: str | None) -> MonthCharges:
    return MonthCharges.of(portal(), period, caller().supplier)


def charges_file(period: str | None, supplier: str | None, form: str) -> Response:
    """`form` is csv or xlsx."""
    month = month_charges(period)
    supplies, name = month.in_full(supplier), f"cargos-{month.period}.{form}"
    if form == "csv":
        return downloads.attachment(export.to_csv(supplies), name, downloads.CSV)
    return downloads.rendered(lambda: export.to_xlsx(supplies), name, XLSX_TYPE)


def account_file(ledger: Ledger, charges: Iterable[Standing]) -> Response:
    with portal().db.read() as session:
        known = catalogs.current(session)
    name = f"diferencias-{ledger.span.in_digits}.xlsx"
    return downloads.rendered(lambda: account_export.workbook(ledger, charges, known), name, XLSX_TYPE)


def statement_file(
    supply: str, supplier: str | None, first: str | None, last: str | None, as_of: str | None = None
) -> Response:
    from sicli.analysis.charges import statement_pdf  # fpdf is slow to import, and few requests need it

    with portal().db.read() as session:
        record, known = dossier.record(session, supply, supplier), catalogs.current(session)
    span = Span.asked(portal(), caller().supplier, first, last)
    with turns.take(Work.RENDERING):
        statement = Statement.of(portal(), caller().supplier, supply, span, supplier, as_of)
        pdf = statement_pdf.render(statement, record.registrations, known, portal().settings)
    return downloads.attachment(pdf, f"estado-de-cuenta-{supply}-{span.in_digits}.pdf", downloads.PDF)


def chart(
    kind: str, supply: str, period: str, supplier: str | None, point: str | None, width: int = WIDE
) -> Response:
    """`kind` is curve or heatmap."""
    profiles = load_profile.profiles(reading(), supply, period, supplier)
    chosen = [each for each in profiles if point in (None, each.summary.point)]
    if not chosen:
        raise NotFoundError("No hay una curva de carga vigente de ese suministro en ese mes.")
    if len(chosen) > 1:
        raise InputError(
            "El suministro tiene varias curvas: indique la empresa (supplier) y el punto (point)."
        )
    draw = charts.load_curve if kind == "curve" else charts.heat_map
    return downloads.chart(draw(chosen[0], width).encode())
