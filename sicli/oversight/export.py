"""A list of cases, and its totals by supplier and year, as a workbook."""

from sqlalchemy.orm import Session

from sicli.analysis.compliance.grid import supplier_name
from sicli.common import clock
from sicli.common.columns import COUNT, DAY, SOLES, TEXT, Column, tabulated
from sicli.common.spreadsheets import workbook
from sicli.oversight import wording
from sicli.store import cases, catalogs
from sicli.store.cases import Case

_CASES: list[Column[Case]] = [
    Column("Caso", lambda case: case.number),
    Column("Asunto", wording.title, TEXT),
    Column("Oficio", lambda case: case.reference),
    Column("Apertura", lambda case: clock.lima_date(case.opened_at), DAY),
    Column("Plazo", lambda case: case.reply_by, DAY),
    Column("Días de retraso", lambda case: case.days_overdue, COUNT),
    Column("Estado", lambda case: wording.STATUSES[case.status]),
    Column("Cierre", lambda case: case.closed_at and clock.lima_date(case.closed_at), DAY),
    Column("Resultado", lambda case: case.outcome and wording.OUTCOMES[case.outcome]),
    Column("Reclamado (S/)", lambda case: case.claimed if case.charges else None, SOLES),
    Column("Recuperado (S/)", lambda case: case.recovered if case.charges else None, SOLES),
]
_TOTALS: list[Column[cases.YearTotal]] = [
    Column("Año", lambda total: total.year),
    Column("Casos", lambda total: total.cases, COUNT),
    Column("Cerrados", lambda total: total.closed, COUNT),
    Column("Reclamado (S/)", lambda total: total.claimed, SOLES),
    Column("Recuperado (S/)", lambda total: total.recovered, SOLES),
    Column("Facturado de más (S/)", lambda total: total.overbilled, SOLES),
    Column("Facturado de menos (S/)", lambda total: total.underbilled, SOLES),
]


def to_xlsx(session: Session, search: cases.Search) -> bytes:
    known = catalogs.current(session)
    supplier: list[Column[Case | cases.YearTotal]] = [
        Column("Empresa", lambda row: row.supplier),
        Column("Razón social", lambda row: supplier_name(known, row.supplier), TEXT),
    ]
    found = session.scalars(search.query().order_by(Case.year, Case.serial))
    totals = cases.totals(session, search.supplier, search.year)
    return workbook(
        {"Casos": tabulated([*supplier, *_CASES], found), "Totales": tabulated([*supplier, *_TOTALS], totals)}
    )
