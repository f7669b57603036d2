"""A table's rows in force as a download: canonical text, a workbook or Parquet."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import IO

import polars as pl
from flask import Response

from sicli.common import scratch
from sicli.common.errors import InputError
from sicli.common.origin import Origin
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.filing import in_force
from sicli.http import downloads
from sicli.http.context import portal
from validators.model import typed
from validators.model.layouts import LAYOUTS, Field, Kind, Layout
from validators.writing.workbook import SHEET_ROWS, SheetFullError, TableWorkbook

FORMS = ("txt", "xlsx", "parquet")


def table_file(table: int, period: str | None, supplier: str | None, form: str, name: str) -> Response:
    """Downloads a table. If some rows are of history, a workbook or Parquet gains a column of origins."""
    if form == "txt":
        text = in_force.table_text(portal().db, table, period, supplier)
        return downloads.attachment(text, f"{name}.txt", downloads.TEXT)
    write, mimetype = (_write_workbook, XLSX_TYPE) if form == "xlsx" else (_write_parquet, downloads.PARQUET)
    layout, batches = LAYOUTS[table], in_force.table_frames(portal().db, table, period, supplier)
    if in_force.has_history(portal().db, table, period, supplier):
        column = Field(
            len(layout.fields) + 1, "De dónde viene la fila", "ORIGEN", Kind.CHOICE, choices=(*Origin,)
        )
        layout = replace(layout, fields=(*layout.fields, column))
        frames = (frame.with_columns(ORIGEN=pl.lit(origin.value)) for frame, origin in batches)
    else:
        frames = (frame for frame, _ in batches)
    return downloads.generated(partial(write, layout, frames), f"{name}.{form}", mimetype)


def _write_workbook(layout: Layout, frames: Iterable[pl.DataFrame], output: IO[bytes]) -> None:
    with TableWorkbook() as book:
        sheet = book.add_sheet(layout)
        try:
            for frame in frames:
                sheet.append(frame.get_columns())
        except SheetFullError:
            raise InputError(
                f"La tabla pasa de las {SHEET_ROWS - 1:,} filas que caben en una hoja de Excel. "
                "Descárguela en Parquet o en texto, o elija una sola empresa."
            ) from None
        book.save(output)


def _write_parquet(layout: Layout, frames: Iterable[pl.DataFrame], output: IO[bytes]) -> None:
    """Polars cannot append to a file, so the batches wait on disk and are then streamed into one."""
    with scratch.folder() as folder:
        parts = []
        for number, frame in enumerate(frames):
            parts.append(folder / f"{number}.arrow")
            frame.write_ipc(parts[-1], compression="lz4")
        (pl.scan_ipc(parts) if parts else typed.rows_frame(layout, ()).lazy()).sink_parquet(output)
