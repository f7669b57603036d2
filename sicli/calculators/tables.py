"""A document as tables in Spanish, for a screen or a workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sicli.calculators.fields import Value
from sicli.calculators.records import Record, Rows
from sicli.common.spreadsheets import Cell

VALUES_HEADER = ["Dato", "Valor"]


@dataclass(frozen=True)
class Table:
    """A titled table, with notes to print below it."""

    title: str
    header: list[str]
    rows: list[list[Cell]]
    notes: Sequence[str] = ()

    @property
    def is_values(self) -> bool:
        """Whether it lists single values by label, and not rows."""
        return self.header == VALUES_HEADER


def values_table(title: str, record: Record, document: Mapping[str, Any]) -> Table:
    rows = [[field.label, _cell(field, document.get(name))] for name, field in record.values.items()]
    return Table(title, VALUES_HEADER, rows)


def list_table(rows: Rows, listed: Sequence[Mapping[str, Any]], *, brief: bool = False) -> Table:
    """Where `brief` leaves out each row's reason, the reasons become notes."""
    columns = {name: field for name, field in rows.record.values.items() if field.on_screen or not brief}
    return Table(
        rows.label,
        [field.label for field in columns.values()],
        [[_cell(field, row.get(name)) for name, field in columns.items()] for row in listed],
        [_note(rows, row) for row in listed if brief and "reason" in row],
    )


def result_tables(record: Record, document: Mapping[str, Any], *, brief: bool) -> list[Table]:
    """The summary, each list that has rows, the warnings, and last the trace."""
    summary = values_table("Resumen", record, document)
    lists = {name: list_table(rows, document[name], brief=brief) for name, rows in record.lists.items()}
    trace = lists.pop("trace")
    tables = [
        Table(summary.title, summary.header, [row for row in summary.rows if row[1] is not None]),
        *lists.values(),
        Table("Advertencias", ["Advertencia"], [[warning] for warning in document["warnings"]]),
    ]
    return [*(table for table in tables if table.rows), trace]


def _note(rows: Rows, row: Mapping[str, Any]) -> str:
    return f"{', '.join(row[name] for name in rows.record.key)}. {row['reason']}"


def _cell(field: Value[Any], value: str | int | None) -> Cell:
    return None if value is None else field.to_cell(value)
