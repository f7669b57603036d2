"""Reads the document that a filled workbook stands for. Sheets and columns go by label or by JSON key."""

from collections.abc import Iterator

from catalogs.resolutions.common import name_key
from sicli.calculators.fields import quoted
from sicli.calculators.records import Record, Rows
from sicli.calculators.tables import VALUES_HEADER
from sicli.common.errors import InputError
from sicli.tenders.documents.problems import GivenDocument
from sicli.tenders.documents.sheets import FilledSheet, SheetCell, parse_cells, read_sheets
from sicli.tenders.documents.workbooks import HELP_SHEET, VALUES_SHEET

_Cells = dict[str, SheetCell]
"""By the name of their field."""


def read_workbook(record: Record, data: bytes) -> GivenDocument:
    sheets = {name_key(name): sheet for name, sheet in read_sheets(data).items()}
    if (form := sheets.pop(name_key(VALUES_SHEET), None)) is None:
        raise InputError(f"Al libro le falta la hoja «{VALUES_SHEET}». Parta de la plantilla.")
    sheets.pop(name_key(HELP_SHEET), None)
    values, warnings = _read_values(record, form), form.hidden_rows_warnings()
    lists: dict[str, dict[int, _Cells]] = {}
    for name, rows in record.lists.items():
        if sheet := sheets.pop(name_key(rows.label), sheets.pop(name_key(name), None)):
            warnings += sheet.hidden_rows_warnings()
            lists[name] = dict(_read_rows(rows, sheet, warnings))
    # Next to a sheet that we do not know, an optional one may be misspelt rather than left out.
    has_others = any(sheet.rows for sheet in sheets.values())
    for name, rows in record.lists.items():
        if name not in lists and (rows.required or has_others):
            raise InputError(
                f"Al libro le falta la hoja «{rows.label}». Si no tiene datos para ella, déjela vacía."
            )
    groups = [values, *(cells for numbered in lists.values() for cells in numbered.values())]
    parsed = parse_cells([cell for cells in groups for cell in cells.values()], warnings)

    def as_json(cells: _Cells) -> dict[str, object]:
        return {name: parsed[cell] for name, cell in cells.items()}

    document = as_json(values) | {name: list(map(as_json, rows.values())) for name, rows in lists.items()}
    return GivenDocument(document, {name: list(rows) for name, rows in lists.items()}, warnings)


def _names(record: Record) -> dict[str, str]:
    return {name_key(text): name for name, field in record.values.items() for text in (name, field.label)}


def _read_values(record: Record, sheet: FilledSheet) -> _Cells:
    names, cells = _names(record), _Cells()
    for number, row in sheet.rows.items():
        column = next(column for column, text in enumerate(row) if text)
        label = row[column]
        if not any(row[column + 1 : column + 2]) or name_key(label) == name_key(VALUES_HEADER[0]):
            continue
        name, where = names.get(name_key(label)), f"Hoja {VALUES_SHEET}, fila {number}"
        if name is None:
            raise InputError(f"{where}: no existe el dato {quoted(label)}. {_known(record)}")
        if name in cells:
            raise InputError(f"{where}: el dato {quoted(label)} está repetido.")
        cells[name] = sheet.cell(record.values[name], number, column + 1, where)
    return cells


def _read_rows(rows: Rows, sheet: FilledSheet, warnings: list[str]) -> Iterator[tuple[int, _Cells]]:
    """Titles may stand above the header, which is the row that names most columns."""
    if not sheet.rows:
        return
    record, names = rows.record, _names(rows.record)
    top = max(sheet.rows, key=lambda n: sum(name_key(text) in names for text in sheet.rows[n] if text))
    titles = dict(enumerate(sheet.rows[top]))
    columns = [names.get(name_key(title)) for title in titles.values()]
    if not any(columns):
        raise InputError(f"Hoja {rows.label}: falta la fila de encabezados. {_known(record)}")
    left_out = sheet.other_lines(record, top, columns)
    warnings += left_out.values()
    for number in (number for number in sheet.rows if number > top and number not in left_out):
        cells = _Cells()
        for column in (column for column, text in enumerate(sheet.rows[number]) if text):
            title = titles.get(column)
            shown = f"la columna {quoted(title)}" if title else "una columna sin encabezado"
            name, where = columns[column] if title else None, f"Hoja {rows.label}, fila {number}, en {shown}"
            if name is None:
                raise InputError(f"{where}: no se reconoce esa columna. {_known(record)}")
            if name in cells:
                raise InputError(f"{where}: esa columna está repetida.")
            cells[name] = sheet.cell(record.values[name], number, column, where)
        yield number, cells


def _known(record: Record) -> str:
    return f"Se admiten: {'; '.join(field.label for field in record.values.values())}."
