"""Prints a tariff calculator's result as text: its labelled figures, then its trace."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from rich import box
from rich.table import Table as Grid

from catalogs import formats
from sicli.calculators.fields import Several, Text, Value
from sicli.calculators.records import Record, Rows
from sicli.calculators.tables import Table, result_tables
from sicli.cli.output import console
from sicli.common.exact import plain
from sicli.common.trace import Trace, Traced

_LONGEST_UNWRAPPED = 20


def print_result(schema: Record, result: Traced[object]) -> None:
    out = console()
    for block in (*_blocks(schema, result), *_trace_lines(result.trace)):
        out.print(block, soft_wrap=isinstance(block, str))


def _text(field: Value[Any], value: object) -> str:
    if isinstance(value, date):
        return formats.day(value)
    cell = field.to_cell(value)
    return plain(cell) if isinstance(cell, Decimal) else str(cell)


def _blocks(schema: Record, result: object) -> Iterator[str | Grid]:
    tables = result_tables(schema, result, _text)
    del tables["trace"]
    for name, field in schema.fields.items():
        if isinstance(field, Value) and (value := field.value_in(result)) not in (None, ()):
            yield f"{field.label}: {_text(field, value)}"
        elif table := tables.get(name):
            yield table.title
            if isinstance(field, Rows):
                yield _grid(field.record, table)
            else:
                yield from (f"  {label}: {text}" for label, text in table.rows)


def _grid(record: Record, table: Table) -> Grid:
    grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    lines = [[str(cell or "") for cell in row] for row in table.rows]
    for field, cells in zip(record.values.values(), zip(*lines, strict=True), strict=True):
        if isinstance(field, Text | Several):
            grid.add_column(field.label, overflow="fold", no_wrap=max(map(len, cells)) <= _LONGEST_UNWRAPPED)
        else:
            grid.add_column(field.label, overflow="fold", justify="right")
    for line in lines:
        grid.add_row(*line)
    return grid


def _trace_lines(trace: Trace) -> Iterator[str]:
    notes = {source: number for number, source in enumerate(dict.fromkeys(s.source for s in trace), 1)}
    yield "\nCálculo"
    yield from (f"  {step.step}: {step.to_json()['value']} [{notes[step.source]}]" for step in trace)
    yield "\nFuentes"
    yield from (f"  [{number}] {source}" for source, number in notes.items())
