"""The compliance grid as a workbook."""

from collections.abc import Sequence
from typing import NamedTuple

from catalogs.periods import in_words
from sicli.analysis.compliance.grid import SupplierRow
from sicli.analysis.compliance.status import ComplianceStatus, MonthCompliance
from sicli.common.columns import COUNT, DAY, MONTH, TEXT, YES_OR_NO, Column, tabulated
from sicli.common.spreadsheets import workbook

STATUS_LABELS = {
    ComplianceStatus.ON_TIME: "A tiempo",
    ComplianceStatus.LATE: "Con retraso",
    ComplianceStatus.PARTIAL: "Incompleto",
    ComplianceStatus.REJECTED: "Rechazado",
    ComplianceStatus.MISSING: "No presentó",
    ComplianceStatus.IN_PROCESS: "En proceso",
    ComplianceStatus.NOT_DUE: "Por presentar",
    ComplianceStatus.NOT_REQUIRED: "No aplica",
}
DOUBTFUL_LABEL = "Por aclarar"


class _SupplierMonth(NamedTuple):
    supplier: str
    name: str | None
    month: MonthCompliance


_SUPPLIER: list[Column[SupplierRow | _SupplierMonth]] = [
    Column("Empresa", lambda row: row.supplier),
    Column("Razón social", lambda row: row.name, TEXT),
]
_DETAIL: list[Column[_SupplierMonth]] = [
    *_SUPPLIER,
    Column("Mes", lambda row: row.month.period, MONTH),
    Column("Estado", lambda row: _label(row.month)),
    Column("Plazo", lambda row: row.month.due_on, DAY),
    Column("Días de retraso de lo que falta", lambda row: row.month.days_overdue, COUNT),
    Column("Declaró no tener usuarios", lambda row: row.month.nil, YES_OR_NO),
    Column("Suministros esperados", lambda row: row.month.supplies.expected, COUNT),
    Column("Suministros incompletos", lambda row: row.month.supplies.missing, COUNT),
    Column("Suministros con retraso", lambda row: row.month.supplies.late, COUNT),
    Column("La constancia usó otro plazo", lambda row: row.month.certified_otherwise, YES_OR_NO),
]


def to_xlsx(rows: Sequence[SupplierRow], periods: Sequence[str]) -> bytes:
    """One sheet like the page, and another with a row for each of its cells."""
    grid: list[Column[SupplierRow]] = [*_SUPPLIER, *(_month(*each) for each in enumerate(periods))]
    cells = (_SupplierMonth(row.supplier, row.name, month) for row in rows for month in row.months)
    return workbook({"Cumplimiento": tabulated(grid, rows), "Detalle": tabulated(_DETAIL, cells)})


def _month(position: int, period: str) -> Column[SupplierRow]:
    return Column(in_words(period).capitalize(), lambda row: _label(row.months[position]))


def _label(month: MonthCompliance) -> str:
    return DOUBTFUL_LABEL if month.doubtful else STATUS_LABELS[month.status]
