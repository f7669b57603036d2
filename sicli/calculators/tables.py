"""A record's values as tables in Spanish, for a page, a terminal or a workbook."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sicli.calculators.fields import Value
from sicli.calculators.records import Group, Record, Rows
from sicli.common.spreadsheets import Cell

VALUES_HEADER = ["Dato", "Valor"]

Show = Callable[[Value[Any], Any], Cell]
"""Turns a field's value, which is not None, into a cell."""

_CLOSING = {"origin": 2, "warnings": 3, "trace": 4}


@dataclass(frozen=True)
class Table:
    """A titled table. One that `is_values` has a label and a value per row."""

    title: str
    header: list[str]
    rows: list[list[Cell]]
    is_values: bool = False


def as_cell(field: Value[Any], value: Any) -> Cell:
    return field.to_cell(value)


def values_table(title: str, record: Record, values: object, show: Show = as_cell) -> Table:
    rows = [[field.label, _cell(field, values, show)] for field in record.values.values()]
    return Table(title, VALUES_HEADER, rows, is_values=True)


def list_table(rows: Rows, listed: Sequence[object], show: Show = as_cell, *, brief: bool = False) -> Table:
    """`brief` keeps the columns that fit a screen."""
    columns = [field for field in rows.record.values.values() if field.on_screen or not brief]
    cells = [[_cell(field, row, show) for field in columns] for row in listed]
    return Table(rows.label, [field.label for field in columns], cells)


def result_tables(
    record: Record, result: object, show: Show = as_cell, *, brief: bool = False
) -> dict[str, Table]:
    """The tables that have rows, by their field: the summary, the groups, the lists, and last the trace."""
    return {
        name: table for name, table in _tables(record, result, show, brief) if table.rows or name == "trace"
    }


def _tables(record: Record, result: object, show: Show, brief: bool) -> Iterator[tuple[str, Table]]:
    yield "summary", _filled(values_table(record.heading, record, result, show))
    for name in sorted(record.fields, key=lambda name: _CLOSING.get(name, name in record.lists)):
        field = record.fields[name]
        value = field.get_value(result, name)
        if isinstance(field, Group):
            yield name, _filled(values_table(field.label, field.record_of(value), value, show))
        elif isinstance(field, Rows):
            yield name, list_table(field, value, show, brief=brief)
        elif name == "warnings":
            yield name, Table("Advertencias", ["Advertencia"], [[warning] for warning in value])


def _filled(table: Table) -> Table:
    return Table(table.title, table.header, [row for row in table.rows if row[1] is not None], is_values=True)


def _cell(field: Value[Any], values: object, show: Show) -> Cell:
    value = field.value_in(values)
    return None if value in (None, ()) else show(field, value)
