"""A list of cases, and its totals by supplier and year, as a workbook."""

from datetime import date, datetime

from sqlalchemy.orm import Session

from catalogs import formats
from sicli.analysis.compliance.grid import supplier_name
from sicli.common import clock
from sicli.common.spreadsheets import Cell, workbook
from sicli.oversight import wording
from sicli.store import cases, catalogs
from sicli.store.cases import Case

_CASE_COLUMNS = (
    *("Empresa", "Razón social", "Caso", "Asunto", "Oficio", "Apertura", "Plazo", "Días de retraso"),
    *("Estado", "Cierre", "Resultado", "Reclamado (S/)", "Recuperado (S/)"),
)
_TOTAL_COLUMNS = (
    *("Empresa", "Razón social", "Año", "Casos", "Cerrados", "Reclamado (S/)", "Recuperado (S/)"),
    *("Facturado de más (S/)", "Facturado de menos (S/)"),
)


def to_xlsx(session: Session, search: cases.Search) -> bytes:
    known = catalogs.current(session)
    found = session.scalars(search.query().order_by(Case.year, Case.serial))
    totals = (
        (
            *(t.supplier, supplier_name(known, t.supplier), t.year, t.cases, t.closed),
            *(t.claimed, t.recovered, t.overbilled, t.underbilled),
        )
        for t in cases.totals(session, search.supplier, search.year)
    )
    rows = ((case.supplier, supplier_name(known, case.supplier), *_cells(case)) for case in found)
    return workbook({"Casos": (_CASE_COLUMNS, rows), "Totales": (_TOTAL_COLUMNS, totals)})


def _cells(case: Case) -> tuple[Cell, ...]:
    return (
        *(case.number, wording.title(case), case.reference),
        *(_day(case.opened_at), _day(case.reply_by), case.days_overdue),
        *(
            wording.STATUSES[case.status],
            _day(case.closed_at),
            case.outcome and wording.OUTCOMES[case.outcome],
        ),
        *((case.claimed, case.recovered) if case.charges else ()),
    )


def _day(when: date | None) -> str | None:
    day = clock.lima_date(when) if isinstance(when, datetime) else when
    return formats.day(day) if day else None
