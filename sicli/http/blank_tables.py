"""Excel templates to download: blank, or with a supplier's own codes for a month."""

from functools import partial
from typing import IO

from flask import Response

from sicli.common.spreadsheets import XLSX_TYPE
from sicli.filing import month_template
from sicli.http import downloads
from sicli.http.context import caller, portal
from validators.model.layouts import LAYOUTS
from validators.writing.workbook import TableWorkbook


def blank(table: int | None) -> Response:
    """One table's sheet, or all five."""

    def write(output: IO[bytes]) -> None:
        with TableWorkbook() as book:
            for layout in [LAYOUTS[table]] if table else LAYOUTS.values():
                book.add_sheet(layout)
            book.save(output)

    name = f"plantilla-tabla{table}.xlsx" if table else "plantilla-tablas.xlsx"
    return downloads.generated(write, name, XLSX_TYPE)


def for_month(table: int, period: str) -> Response:
    supplier = caller().supplier or ""
    write = partial(month_template.write, portal().db, supplier, period, table)
    return downloads.generated(write, f"tabla{table}-{supplier}-{period}.xlsx", XLSX_TYPE)
