"""The changes that a clerk makes to a file, an `Edit` or a `Drop`, and how they are applied to its rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from catalogs.errors import InputError
from validators.mending.rows import Rows
from validators.model.layouts import MOST_FIELDS, Field
from validators.reading import wording
from validators.reading.arrays import Mask, to_mask
from validators.reading.conventions import Conventions
from validators.reading.tables import Table
from validators.reading.text.lines import PADDING
from validators.reading.values.columns import ParsedColumn, read_column
from validators.report import Severity

_LONGEST_CELL_SHOWN = 250

_FREE_TEXT_SPACES = "[\xa0\xad\u2007\u2009\u202f]"  # a file may hold them, so its row must stay editable


class EditError(InputError):
    """An edit that cannot be applied. Its text is Spanish, and names the cause."""


@dataclass(frozen=True, slots=True)
class Edit:
    """A new value for a field: on one `line`, or in every row where it is `find`.

    `file` and `line` are those of the report.
    """

    file: str
    field: int
    value: str
    line: int | None = None
    find: str | None = None

    def __str__(self) -> str:
        return f"{self.file}, " + (f"línea {self.line}, " if self.line else "") + f"campo {self.field}"


@dataclass(slots=True)
class AppliedEdit:
    """What an edit did. `after` is its value in canonical form, and `line` is None for a `find`."""

    file: str
    table: int
    field: int
    line: int | None
    before: str
    after: str
    rows: int = 0


@dataclass(frozen=True, slots=True)
class Drop:
    """Leaves out the row on this `line` of the report's `file`."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}, línea {self.line}"


@dataclass(frozen=True, slots=True)
class DroppedRow:
    """A row that was left out, with the `cells` that it had."""

    file: str
    table: int
    line: int
    cells: list[str]


def canonical_value(typed: str, field: Field) -> str:
    """A typed value is read by itself, so one that has two readings is refused."""
    if not re.sub(_FREE_TEXT_SPACES, " ", typed.strip(PADDING)).isprintable():
        raise EditError("El valor tiene saltos de línea o caracteres de control. Escríbalo en una línea.")
    raw = pl.Series([typed])
    column = read_column(raw, field, Conventions())
    column = read_column(raw, field, Conventions.inferred(column.hints, is_sheet=False))
    for remark, _ in column.remarks:
        if remark.rule.severity is Severity.ERROR:
            raise EditError(
                f"{remark.rule.title}: «{typed[:60]}». Se espera: {field.format}, como {field.example}."
            )
    return _only_text(column)


def _only_text(column: ParsedColumn) -> str:
    return str(column.text()[0] or "")


class FieldEditor:
    """Applies the edits of one field of one file. Each sees the original value, and a line's edit wins."""

    def __init__(self, edits: Sequence[Edit], table: Table) -> None:
        number = edits[0].field
        if not 1 <= number <= len(table.layout.fields):
            raise EditError(f"{edits[0]}: la Tabla {table.layout.number} no tiene ese campo.")
        self._table, self.field = table, table.layout.field(number)
        self.applied = {edit: self._unapplied(edit) for edit in edits}
        self._by_line = {edit.line: edit for edit in edits if edit.line is not None}
        self._by_value = {self._sought(edit.find): edit for edit in edits if edit.find is not None}
        if len(self._by_line) + len(self._by_value) < len(self.applied):
            raise EditError(f"{edits[0].file}, campo {number}: hay dos cambios para lo mismo. Deje uno.")

    def _unapplied(self, edit: Edit) -> AppliedEdit:
        try:
            value = canonical_value(edit.value, self.field)
        except EditError as error:
            raise EditError(f"{edit}. {error}") from None
        return AppliedEdit(edit.file, self._table.layout.number, edit.field, edit.line, "", value)

    def _sought(self, find: str) -> str:
        """The value as `Rows.cells` would give it."""
        column = read_column(pl.Series([find]), self.field, self._table.conventions)
        is_unread = any(remark.rule.severity is Severity.ERROR for remark, _ in column.remarks)
        return find.strip(PADDING) if is_unread else _only_text(column)

    def apply(self, rows: Rows, target: pl.Series, kept: Mask) -> tuple[pl.Series, Mask]:
        """`target` with the edits made in the `kept` rows, and which of its rows they touched."""
        cells = rows.cells(self.field)
        on_lines = np.isin(rows.lines, list(self._by_line))
        searched = kept & ~on_lines & ~rows.batch.cells.wrong_field_count
        found = to_mask(cells.is_in(list(self._by_value))) & searched
        if found.any():
            values = {sought: self.applied[edit].after for sought, edit in self._by_value.items()}
            target = cells.replace(values).zip_with(pl.Series(found), target)
            for sought, count in cells.filter(found).value_counts().iter_rows():
                self._record(self._by_value[sought], sought, count)
        positions = np.flatnonzero(on_lines).tolist()
        edits = [self._by_line[int(rows.lines[position])] for position in positions]
        for position, edit in zip(positions, edits, strict=True):
            if not kept[position]:
                raise EditError(f"{edit}: pidió corregir esa fila y también quitarla. Elija una cosa.")
            if position in rows.unsplit:
                raise EditError(
                    f"{edit}: esa fila tiene otro número de campos, y no se sabe cuál es cuál. Corríjala en "
                    "el archivo y reemplácelo, o quítela."
                )
            self._record(edit, cells[position], 1)
        if positions:
            target = target.clone().scatter(positions, [self.applied[edit].after for edit in edits])
        return target, found | on_lines

    def _record(self, edit: Edit, before: str, rows: int) -> None:
        self.applied[edit].before = wording.printable(before)
        self.applied[edit].rows += rows

    def require_all_applied(self) -> None:
        for edit, applied in self.applied.items():
            if not applied.rows:
                if edit.find is None:
                    raise EditError(f"{edit}: esa línea no es una fila de datos.")
                raise EditError(f"{edit}: ninguna fila dice «{wording.printable(edit.find)}».")


class RowDropper:
    """Applies the drops of one file."""

    def __init__(self, drops: Sequence[Drop], table: Table) -> None:
        self._by_line = {drop.line: drop for drop in drops}
        self._layout = table.layout
        self.dropped: dict[Drop, DroppedRow] = {}

    def kept(self, rows: Rows) -> Mask:
        """Which of the rows stay. The others are recorded."""
        on_lines = np.isin(rows.lines, list(self._by_line))
        columns = [rows.written(field) for field in self._layout.fields] if on_lines.any() else []
        for position in np.flatnonzero(on_lines).tolist():
            drop = self._by_line[int(rows.lines[position])]
            cells = rows.unsplit.get(position) or [column[position] for column in columns]
            shown = [wording.printable(cell[:_LONGEST_CELL_SHOWN]) for cell in cells[:MOST_FIELDS]]
            self.dropped[drop] = DroppedRow(drop.file, self._layout.number, drop.line, shown)
        return ~on_lines

    def require_all_applied(self, rows_left: int) -> None:
        for drop in self._by_line.values():
            if drop not in self.dropped:
                raise EditError(f"{drop}: esa línea no es una fila de datos.")
            if not rows_left:
                raise EditError(f"«{drop.file}» quedaría sin filas. Quite el archivo entero del envío.")
