"""A document as a workbook for people: single values in the sheet «Datos», and a sheet for each list."""

from collections.abc import Iterator, Mapping
from typing import Any

from catalogs import formats
from sicli.calculators.records import Record
from sicli.calculators.tables import list_table, values_table
from sicli.common.spreadsheets import Cell, workbook
from validators.reading.containers.archives import ZIP_MAGIC

VALUES_SHEET, HELP_SHEET = "Datos", "Ayuda"

_MAGIC = (*ZIP_MAGIC, b"\xd0\xcf\x11\xe0")


def is_workbook(data: bytes) -> bool:
    return data.startswith(_MAGIC)


def write_workbook(record: Record, document: Mapping[str, Any]) -> bytes:
    """Every sheet, row of «Datos» and column is there, whether the document fills it or not."""
    tables = [values_table(VALUES_SHEET, record, document)]
    tables += [list_table(rows, document.get(name, ())) for name, rows in record.lists.items()]
    sheets = {table.title: (table.header, table.rows) for table in tables}
    return workbook(
        sheets | {HELP_SHEET: (["Hoja", "Dato", "Obligatorio", "Debe ser", "En JSON"], [*_help(record)])}
    )


def _help(record: Record) -> Iterator[list[Cell]]:
    for sheet, part in [
        (VALUES_SHEET, record),
        *((rows.label, rows.record) for rows in record.lists.values()),
    ]:
        for name, field in part.values.items():
            yield [sheet, field.label, formats.yes_or_no(field.required), field.expects, name]
