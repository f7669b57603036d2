"""The month's report as a workbook: a sheet for each section, with every row and nothing rounded."""

from sicli.analysis.market.report import topics
from sicli.analysis.market.report.month import MonthReport
from sicli.common import spreadsheets
from sicli.common.columns import tabulated

_CHANGES_NOTE = (
    "Las variaciones dejan fuera los suministros a los que les falta la factura en uno de los dos meses."
)


def render(report: MonthReport, *, demo: bool) -> bytes:
    sections = topics.all_sections(report)
    notes = [
        *((report.title, line) for line in (*topics.preface(report, demo), _CHANGES_NOTE)),
        *((each.sheet, each.note if each.rows else each.if_empty) for each in sections),
    ]
    sheets = {each.sheet: tabulated(each.columns, each.rows) for each in sections}
    return spreadsheets.workbook({**sheets, "Notas": (("Tema", "Nota"), notes)})
