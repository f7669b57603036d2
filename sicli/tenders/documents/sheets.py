"""A workbook's cells, read by the same reader as the suppliers' tables.

That reader loads polars, which a tender in JSON does without, so import this module only for a workbook.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from sicli.calculators.fields import Day, Number, Period, Value, Whole, quoted
from sicli.calculators.records import Record
from sicli.common.errors import InputError
from validators.model.layouts import Field
from validators.reading import sheets
from validators.reading.containers.workbooks import book
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR, TYPED
from validators.reading.conventions import AMBIGUOUS
from validators.reading.generic_table import Kind, NamedColumn, layout_of
from validators.reading.notes import UnreadableError
from validators.reading.scattered_values import ParsedValue, parse_values
from validators.reading.structure import other_lines
from validators.reading.structure.shape import Shape
from validators.reading.text.lines import PADDING
from validators.reading.values.columns import SPREADSHEET_DAMAGE
from validators.report.policy import Limits

_LIMITS = Limits(unpacked_bytes=16 * 2**20)
_SPACES = PADDING.replace(TYPED, "")
_KINDS = {Number: Kind.FIGURE, Whole: Kind.INTEGER, Day: Kind.DATE, Period: Kind.PERIOD}
_MOST_COLUMNS = 256


@dataclass(frozen=True, slots=True, eq=False)
class SheetCell:
    """What a sheet holds for a field. `where` names its place in messages."""

    field: Value[Any]
    text: str
    where: str
    padded: str | None = None  # 12.10, where `text` is 12.1


@dataclass(frozen=True, slots=True)
class FilledSheet:
    """A sheet of the input. `rows` has the rows that are not empty, by their number."""

    rows: dict[int, list[str]]
    details: book.SourceSheet

    def cell(self, field: Value[Any], row: int, column: int, where: str) -> SheetCell:
        """Reads a cell. A text field gets a number as its format shows it; a figure keeps stored zeros."""
        text = self.rows[row][column]
        if not sheets.may_be_number_cell(text):
            return SheetCell(field, text, where)
        try:
            number = self.details.number_formats(range(_MOST_COLUMNS)).get((row, column))
        except UnreadableError as error:
            raise InputError(f"{where}: {error}") from error
        if number and _kind(field) is Kind.TEXT:
            return SheetCell(field, sheets.shown_text(text, number.code), where)
        is_padded = number is not None and re.fullmatch(r"[0-9]{1,9}\.[0-9]{1,5}0", number.digits)
        return SheetCell(field, text, where, number.digits if number and is_padded else None)

    def hidden_rows_warnings(self) -> list[str]:
        return [
            f"Hoja {self.details.name}: {note.message}" for note in sheets.hidden_rows_note(self.details, 1)
        ]

    def other_lines(self, record: Record, header: int, columns: Sequence[str | None]) -> dict[int, str]:
        """The totals and notes below a list's header, each with its warning. `columns` names the fields."""
        layout = layout_of([
            NamedColumn(name, _kind(field), field.required and name in columns, label=field.label)
            for name, field in record.values.items()
        ])  # fmt: skip
        positions = tuple(columns.index(name) if name in columns else None for name in record.values)
        used = range(next(n for n, name in enumerate(columns) if name), len(columns))
        shape = Shape(
            layout, CELL_SEPARATOR, positions, used, len(columns), header + 1, names=tuple(self.rows[header])
        )
        notes = (
            other_lines.ignored(number, CELL_SEPARATOR.join(cells), shape)
            for number, cells in self.rows.items()
            if number > header and not other_lines.has_key(shape.values(cells), layout)
        )
        try:
            return {
                n.line: f"Hoja {self.details.name}, fila {n.line}: {n.message}" for n in notes if n and n.line
            }
        except UnreadableError as error:
            raise InputError(f"Hoja {self.details.name}. {error}") from error


def read_sheets(data: bytes) -> dict[str, FilledSheet]:
    """Every sheet by its name, empty sheets included."""
    try:
        return {
            details.name: FilledSheet(_rows(text), details)
            for details, text in book.read_whole(data, _LIMITS)
        }
    except UnreadableError as error:
        raise InputError(f"No se puede leer el libro. {error}") from error


def _rows(text: bytes) -> dict[int, list[str]]:
    lines = ((number, line) for number, line in enumerate(text.decode().split("\n"), 1) if line)
    rows = ((number, [cell.strip(_SPACES) for cell in line.split(CELL_SEPARATOR)]) for number, line in lines)
    return {number: cells for number, cells in rows if any(cells)}


def _kind(field: Value[Any]) -> Kind:
    return next((kind for cls, kind in _KINDS.items() if isinstance(field, cls)), Kind.TEXT)


def parse_cells(cells: Sequence[SheetCell], warnings: list[str]) -> dict[SheetCell, object]:
    """Each cell's value as JSON would hold it. A malformed one stays as text, for its field to refuse."""
    by_kind: defaultdict[Kind, list[SheetCell]] = defaultdict(list)
    for cell in cells:
        by_kind[_kind(cell.field)].append(cell)
    return {
        cell: _value(cell, parsed, warnings)
        for kind, group in by_kind.items()
        for cell, parsed in zip(group, parse_values([c.text for c in group], _as_field(kind)), strict=True)
    }


def _as_field(kind: Kind) -> Field:
    return layout_of([NamedColumn("", kind, label="S/")]).field(1)


def _value(cell: SheetCell, parsed: ParsedValue, warnings: list[str]) -> object:
    field, written = cell.field, cell.text.removesuffix(TYPED)
    for note in parsed.notes:
        if note.rule in (AMBIGUOUS, SPREADSHEET_DAMAGE):
            raise InputError(f"{cell.where}: {note.message}")
    if parsed.text is None:
        return written
    if isinstance(field, Number) and cell.padded and written == cell.text:
        return cell.padded
    if isinstance(field, Number) and written != cell.text:
        rounded = Decimal(parsed.text).quantize(field.step, ROUND_HALF_UP)
        if rounded != Decimal(parsed.text):
            warnings.append(f"{cell.where}: {quoted(written)} se redondeó a {rounded}.")
            return str(rounded)
    if isinstance(field, Day):
        return date.fromisoformat(parsed.text).isoformat()
    return field.from_cell(parsed.text)
