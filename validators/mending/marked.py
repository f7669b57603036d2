"""The tables of a submission as a workbook, with each faulty cell coloured and its message as a note."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import IO

import numpy as np
import polars as pl

from validators.engine.uploads import Upload, UploadPart, open_parts
from validators.mending.rows import Rows, consume, file_error
from validators.model.layouts import LAYOUTS, Field
from validators.reading.containers.sources import Unpacker
from validators.reading.conventions import Conventions, Hint
from validators.reading.notes import UnreadableError
from validators.reading.values.columns import read_column
from validators.report.policy import Limits
from validators.rules import RULES
from validators.writing import workbook
from validators.writing.workbook import SheetFullError, TableSheet, TableWorkbook

MOST_NOTES = 10_000  # in a sheet: Excel draws each one as a shape

_MOST_REMARKS = 20
_WHOLE_ROW = 0
_ONLY_FAULTY = (
    "La tabla tiene más filas que las que caben en una hoja: aquí van solo las que tienen marcas. "
    "Corríjalas en el archivo original, o en el portal."
)


def write_marked(
    uploads: Sequence[Upload], findings: pl.DataFrame, output: IO[bytes], limits: Limits
) -> bool:
    """`findings` are the rows of the findings CSV. False, and nothing written, if no table can be read."""
    # The workbook has every value in canonical form, so the `form-` findings no longer hold.
    findings = findings.filter(~pl.col("rule").is_in([rule.id for rule in RULES.values() if rule.is_form]))
    with Unpacker(limits) as unpacker, TableWorkbook() as book:
        parts = list(open_parts(uploads, unpacker, limits, None))
        for number, layout in LAYOUTS.items():
            own = [part for part in parts if part.table and part.table.layout is layout]
            if own and not _fill(book.add_sheet(layout), own, findings.filter(table=number), limits):
                book.sheets.pop()
        if not book.sheets:
            return False
        refused = ((part.origin.name, cause) for part in parts if (cause := file_error(part)))
        _remark(
            book.sheets[0], [f"Falta «{name}», que debe enviar aparte. {cause}" for name, cause in refused]
        )
        book.save(output)
    return True


def _fill(sheet: TableSheet, parts: Sequence[UploadPart], findings: pl.DataFrame, limits: Limits) -> bool:
    """Writes one table's files into the sheet. Returns False if none of them could be included."""
    try:
        placed = [_add_part(sheet, part, findings, limits, only_marked=False) for part in parts]
    except SheetFullError:
        sheet.restart(_ONLY_FAULTY)
        placed = [_add_part(sheet, part, findings, limits, only_marked=True) for part in parts]
    if not (included := [marks for marks in placed if marks is not None]):
        return False
    # Each different message gets its note before any is repeated.
    marks = pl.concat(included).sort(pl.int_range(pl.len()).over("message"), "style", "row")
    for mark in marks.head(MOST_NOTES).iter_rows(named=True):
        note = f"{mark['message']}\n(Línea {mark['line']} de {mark['file']})"
        sheet.notes[mark["row"], max(mark["field"] - 1, 0)] = note
    remarks = findings.join(marks, on=["file", "line"], how="anti")["message"].head(_MOST_REMARKS).to_list()
    if marks.height > MOST_NOTES:
        remarks.insert(0, f"Solo {MOST_NOTES:,} celdas llevan nota. Vea las demás en la lista de errores.")
    _remark(sheet, remarks)
    return True


def _add_part(
    sheet: TableSheet, part: UploadPart, findings: pl.DataFrame, limits: Limits, *, only_marked: bool
) -> pl.DataFrame | None:
    """Gives its marks, each with its `row`. None for a refused file, which our header would disguise."""
    marks, start = _marks(findings.filter(file=part.origin.name)), sheet.position()

    def write(batches: Iterator[Rows]) -> pl.Series:
        sheet.rewind(start)
        return _write(sheet, marks, batches, only_marked=only_marked)

    try:
        lines = consume(part, part.table, limits, write) if part.table else None
    except UnreadableError as error:
        part.table, part.notes, lines = None, error.notes, None
    if lines is None or file_error(part):
        sheet.rewind(start)
        return None
    return marks.join(lines.to_frame("line").with_row_index("row", sheet.rows - len(lines)), on="line")


def _marks(findings: pl.DataFrame) -> pl.DataFrame:
    """A row for each marked cell: `file`, `line`, `field`, `style` and `message`."""
    cells = findings.drop_nulls("line").with_columns(pl.col("field").fill_null(_WHOLE_ROW))
    return cells.group_by("file", "line", "field", maintain_order=True).agg(
        style=pl.col("severity").min(),  # "error" before "warning"
        message=pl.col("message").str.join("\n"),
    )


def _write(
    sheet: TableSheet, marks: pl.DataFrame, batches: Iterator[Rows], *, only_marked: bool
) -> pl.Series:
    """Gives the line of each row written."""
    written = [pl.Series(dtype=pl.Int64)]
    for rows in batches:
        lines, columns = pl.Series(rows.lines, dtype=pl.Int64), _columns(rows)
        if only_marked:
            kept = lines.is_in(marks["line"].implode()).arg_true().head(workbook.SHEET_ROWS - sheet.rows)
            lines, columns = lines.gather(kept), [column.gather(kept) for column in columns]
        if len(lines):
            sheet.append(columns, _styles(lines, marks, len(columns)))
            written.append(lines)
    return pl.concat(written)


def _columns(rows: Rows) -> list[pl.Series]:
    """A sheet cannot tell a short row from one with empty cells. An extra cell keeps it from passing."""
    size = len(rows.batch.columns)
    columns = [_cells(rows, column.field) for column in rows.batch.columns]
    if not rows.unsplit:
        return columns
    padded = [
        [*(cells + [""] * size)[:size], " ".join([*cells[size:], _count_advice(len(cells))])]
        for cells in rows.unsplit.values()
    ]
    columns.append(pl.Series(np.full(len(rows.lines), "")))
    return [
        column.clone().scatter(list(rows.unsplit), list(values))
        for column, values in zip(columns, zip(*padded, strict=True), strict=True)
    ]


def _cells(rows: Rows, field: Field) -> pl.Series:
    """Puts question marks around a value such as `1,250`, or the rewritten numbers would decide it."""
    cells, ambiguous = rows.cells(field), np.flatnonzero(rows.ambiguous(field))
    if not len(ambiguous):
        return cells
    texts = cells.gather(ambiguous)
    hints = read_column(texts, field, Conventions()).hints + Counter({Hint.POINT: 1})
    settled = read_column(texts, field, Conventions.inferred(hints, is_sheet=True)).text().is_not_null()
    return cells.clone().scatter(ambiguous, ("¿" + texts + "?").zip_with(settled, texts))


def _count_advice(count: int) -> str:
    return f"◄ La fila tenía {count} campos. Corríjala y borre esta celda."


def _styles(lines: pl.Series, marks: pl.DataFrame, width: int) -> dict[int, pl.Series]:
    near = marks.filter(pl.col("line").is_between(lines[0], lines[-1])).sort("style")
    styles = {}
    for column in range(width):
        own = near.filter(pl.col("field").is_in([column + 1, _WHOLE_ROW])).unique("line", keep="first")
        if own.height:
            styles[column] = lines.replace_strict(own["line"], own["style"], default="text")
    return styles


def _remark(sheet: TableSheet, remarks: Sequence[str]) -> None:
    """What is about no row goes in a note on the first header."""
    corner = (sheet.heading_rows - 1, 0)
    if remarks:
        sheet.notes[corner] = "\n".join([*remarks[:_MOST_REMARKS], sheet.notes.get(corner, "")]).strip()
