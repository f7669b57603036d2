"""Turns each sheet of an .xlsx, .xlsb, .xls or .ods workbook into delimited text. Start at `book`.

calamine reads the values, in `cell_values`. It tells nothing of error cells, uncalculated formulas, number
formats or hidden rows, so a module for each format scans the file for those `details`.
"""

from validators.report import Severity
from validators.report.rule import Rule

FORM_WORKBOOK = Rule(
    id="form-workbook",
    severity=Severity.WARNING,
    waivable=True,
    is_form=True,
    clause="2.1",
    title="Libro de Excel en lugar de texto",
    explanation="La norma pide archivos de texto. Se leyó una tabla de cada hoja del libro (.xlsx, .xlsb, "
    ".xls u .ods), con sus filas ocultas. La plantilla del portal no recibe esta advertencia.",
    remedy="Use la plantilla del portal, o guarde cada tabla como texto UTF-8 separado por tabulaciones, "
    "barras (|) o punto y coma.",
)
