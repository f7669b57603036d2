"""The downloads of cases and compliance that the pages and the API both give."""

from flask import Response

from sicli.analysis.compliance import export as compliance_export
from sicli.analysis.compliance import grid
from sicli.common.errors import NotFoundError
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.http import downloads
from sicli.http.context import caller, portal, reading
from sicli.oversight import export
from sicli.store import cases


def annex(case_id: str, form: str) -> Response:
    """Downloads a case's annex. `form` is pdf or xlsx."""
    case = cases.get(reading(), caller(), case_id)
    blob, mimetype = (case.annex_pdf, downloads.PDF) if form == "pdf" else (case.annex_xlsx, XLSX_TYPE)
    if blob is None:
        raise NotFoundError("Solo un caso sobre cargos tiene anexo.")
    return downloads.stored(blob, f"anexo-caso-{case.number}.{form}", mimetype)


def message_file(case_id: str, file_id: str) -> Response:
    file = cases.get(reading(), caller(), case_id).file(file_id)
    return downloads.stored(file.blob, file.name, downloads.PDF)


def case_list(search: cases.Search) -> Response:
    return downloads.rendered(lambda: export.to_xlsx(reading(), search), "casos.xlsx", XLSX_TYPE)


def compliance_grid(supplier: str | None, first: str | None, last: str | None) -> Response:
    supplier = grid.resolve_supplier(reading(), caller(), supplier)
    periods = grid.span(reading(), first, last, supplier)
    return downloads.rendered(
        lambda: compliance_export.to_xlsx(grid.grid(portal(), reading(), periods, supplier), periods),
        f"cumplimiento-{periods[0]}-{periods[-1]}.xlsx",
        XLSX_TYPE,
    )
