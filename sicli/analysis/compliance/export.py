"""The compliance grid as a workbook."""

from collections.abc import Sequence

from catalogs import formats
from catalogs.periods import in_words
from sicli.analysis.compliance.grid import SupplierRow
from sicli.analysis.compliance.status import ComplianceStatus, MonthCompliance
from sicli.common.spreadsheets import Cell, workbook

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
_SUPPLIER_COLUMNS = ("Empresa", "Razón social")
_DETAIL_COLUMNS = (
    *("Mes", "Estado", "Plazo", "Días de retraso de lo que falta", "Declaró no tener usuarios"),
    *("Suministros esperados", "Suministros incompletos", "Suministros con retraso"),
)


def to_xlsx(rows: Sequence[SupplierRow], periods: Sequence[str]) -> bytes:
    """One sheet like the page, and another with a row for each of its cells."""
    return workbook(
        {
            "Cumplimiento": (
                (*_SUPPLIER_COLUMNS, *(in_words(period).capitalize() for period in periods)),
                ((row.supplier, row.name, *map(_label, row.months)) for row in rows),
            ),
            "Detalle": (
                (*_SUPPLIER_COLUMNS, *_DETAIL_COLUMNS),
                ((row.supplier, row.name, *_detail(month)) for row in rows for month in row.months),
            ),
        }
    )


def _label(month: MonthCompliance) -> str:
    return DOUBTFUL_LABEL if month.doubtful else STATUS_LABELS[month.status]


def _detail(month: MonthCompliance) -> tuple[Cell, ...]:
    counts, nil = month.supplies, "Sí" if month.nil else "No"
    supplies = (counts.expected, counts.missing, counts.late)
    return month.period, _label(month), formats.day(month.due_on), month.days_overdue, nil, *supplies
