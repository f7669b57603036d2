"""What reading a sheet adds to reading a text: cells as the sheet shows them, and notes of its own."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import groupby

import numpy as np
import polars as pl

from validators.model.layouts.fields import PLACES, Field, Kind, Layout
from validators.reading import units
from validators.reading.arrays import Mask, to_mask
from validators.reading.containers.workbooks import FORM_WORKBOOK, number_formats
from validators.reading.containers.workbooks.book import SourceSheet
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR, TYPED, spell_text
from validators.reading.conventions import AMBIGUOUS
from validators.reading.notes import Note, UnreadableError
from validators.reading.structure.cells import Cells
from validators.reading.structure.shape import LINE_UNEXPLAINED, Shape
from validators.reading.text.lines import shown_line
from validators.reading.values.columns import ParsedColumn
from validators.reading.values.dates import CELL_READ
from validators.reading.values.parsing import Remark

SHOWN_KINDS = (Kind.TEXT, Kind.CODE, Kind.CHOICE, Kind.CIIU, Kind.UBIGEO, Kind.ADDENDUM, Kind.DURATION)
"""Those whose value is what a cell shows. A number or a date is what it stores."""

_NUMBER_CELL = f"^(?:{number_formats.NUMBER_CELL}|{number_formats.MOMENT_CELL}){TYPED}?$"
_MOST_RANGES = 20
_ONE = 10**PLACES
_MERGED = Remark(
    AMBIGUOUS,
    "La celda está combinada con otra, y no se sabe si su valor se repite o se reparte. Separe las celdas "
    "combinadas y escriba el valor de cada una.",
)


def may_be_number_cell(text: str) -> bool:
    return re.match(_NUMBER_CELL, text) is not None


def may_be_number_cells(texts: pl.Series) -> Mask:
    return to_mask(texts.str.contains(_NUMBER_CELL))


def as_shown(rows: Cells, sheet: SourceSheet, shape: Shape) -> list[pl.Series]:
    """The rows' fields, with each number or date cell in a text or a code as its format shows it."""
    fields = list(rows.fields)
    kinds = (*SHOWN_KINDS, Kind.PRICE) if any("%" in code for code in sheet.format_codes) else SHOWN_KINDS
    columns = {f.number - 1: p for p, f in shape.places.items() if f.kind in kinds and shape.is_sheet}
    for index, column in columns.items():
        if len(at := np.flatnonzero(may_be_number_cells(fields[index]))):
            formats = sheet.number_formats(columns.values())
            found = (formats.get((line, column)) for line in rows.lines[at].tolist())
            codes = (cell.code if cell else None for cell in found)
            cells = list(zip(fields[index].gather(at), codes, strict=True))
            show = _shown_price if shape.layout.fields[index].kind is Kind.PRICE else shown_text
            shown = {cell: show(*cell) for cell in set(cells)}
            fields[index] = fields[index].clone().scatter(at, [shown[cell] for cell in cells])
    return fields


def shown_text(value: str, code: str | None) -> str:
    """A text cell has no format `code`."""
    return value if code is None else spell_text(number_formats.shown(value.removesuffix(TYPED), code))


def _shown_price(value: str, code: str | None) -> str:
    """A price may be a share of the regulated one: 0.85 shown as 85% is no price of 0.85."""
    if code is None or "%" not in code or ":" in value:
        return value
    return f"{(Decimal(value.removesuffix(TYPED)) * 100).normalize():f}%"


def check(rows: Cells, columns: Sequence[ParsedColumn], sheet: SourceSheet, shape: Shape) -> Iterator[Note]:
    """Checks formats and merged cells, adding to the columns' remarks. Yields a note for each struck row."""
    places = shape.places if shape.is_sheet else {}
    for position, field in places.items():
        column = columns[field.number - 1]
        if is_template(sheet.name, shape.header, shape.layout):  # the portal's downloads have date cells
            column.remarks[:] = [each for each in column.remarks if each[0] is not CELL_READ]
        if len(covered := np.flatnonzero(sheet.is_covered(rows.lines, position))):
            column.remarks.append((_MERGED, covered))
        if field.kind in units.NUMERIC_KINDS:
            _check_units(rows, sheet, position, field)
        if field.kind is Kind.DECIMAL:
            _check_lost_points(rows, column, sheet, position)
    for row, line in enumerate(rows.lines.tolist() if sheet.struck else ()):
        if any(position in places or not places for position in sheet.struck.get(line, ())):
            shown = shown_line(" ".join(field[row] or "" for field in rows.fields))
            message = f"La fila «{shown}» tiene celdas tachadas. Quítela si no vale, o quite el tachado."
            yield Note(LINE_UNEXPLAINED, message, line, shown)


def check_name(sheet: SourceSheet, layout: Layout) -> None:
    if message := units.why_line_is_wrong(sheet.name, layout):
        raise UnreadableError(Note(units.UNIT, message, None, sheet.name))


def units_in_formats(sheet: SourceSheet, columns: Collection[int], first_line: int) -> dict[int, str]:
    """By column, the units of energy or power that its cells' formats show, as `0.00 "MWh"` does."""
    if not any(units.unit_in(number_formats.symbols(code)).quantities for code in sheet.format_codes):
        return {}
    shown = defaultdict[int, set[str]](set)
    for (line, column), cell in sheet.number_formats(columns).items():
        if line >= first_line and units.unit_in(symbol := number_formats.symbols(cell.code)).quantities:
            shown[column].add(symbol)
    return {column: " ".join(sorted(found)) for column, found in shown.items()}


def _check_units(rows: Cells, sheet: SourceSheet, position: int, field: Field) -> None:
    def is_wrong(code: str) -> bool:
        unit = units.unit_in(number_formats.symbols(code))
        is_stray = unit.is_money and not units.is_money(field)  # a format spread over the whole sheet
        return bool(unit and not is_stray and units.why_wrong(unit.text, field))

    if any(map(is_wrong, sheet.format_codes)):
        formats = sheet.number_formats([position])
        for line in rows.lines.tolist():
            if (cell := formats.get((line, position))) and is_wrong(cell.code):
                symbols = number_formats.symbols(cell.code)
                message = (
                    f"El formato de la celda dice «{symbols}», y se espera: {field.label}. Convierta los "
                    "valores si están en esa unidad, y quite el formato."
                )
                raise UnreadableError(Note(units.UNIT, message, line, symbols))


def _check_lost_points(rows: Cells, column: ParsedColumn, sheet: SourceSheet, position: int) -> None:
    """Where a point groups thousands, Excel takes 104.125 for the number 104125, and leaves 98.5 as text."""
    values = np.abs(column.values.fill_null(0).to_numpy())
    is_whole = values % _ONE == 0
    large, small = np.flatnonzero(is_whole & (values >= 1000 * _ONE)), np.flatnonzero(~is_whole)
    if not (
        len(large) and len(small) and 100 <= np.median(values[large]) / np.median(values[small]) <= 10_000
    ):
        return
    numbers = sheet.number_formats([position])
    eaten = [row for row in large.tolist() if (int(rows.lines[row]), position) in numbers]
    if eaten and not any((line, position) in numbers for line in rows.lines[small].tolist()):
        written = rows.field(column.field.number)
        number, text = written[eaten[0]], written[int(small[0])]
        message = (
            f"La columna {column.field.header} mezcla celdas numéricas, como {number}, con textos mil veces "
            f"menores, como «{text}». Excel puede haber tomado el separador decimal por el de miles. Envíe "
            "el archivo original, o impórtelo con esa columna como texto."
        )
        raise UnreadableError(Note(AMBIGUOUS, message, int(rows.lines[eaten[0]]), number))


def is_template(name: str, header: str | None, layout: Layout) -> bool:
    """Whether a sheet has the name and the header that the portal's template gives it."""
    names = CELL_SEPARATOR.join(field.header for field in layout.fields)
    return header == names and re.fullmatch(rf"Tabla {layout.number}(?: \([0-9]+\))?", name) is not None


def notes(sheet: SourceSheet, shape: Shape) -> Iterator[Note]:
    if not (shape.by_name or is_template(sheet.name, shape.header, shape.layout)):
        yield Note(FORM_WORKBOOK, f"Se leyó la hoja «{sheet.name}» de un libro. Guárdela como texto.")
    yield from hidden_rows_note(sheet, shape.first_line)


def hidden_rows_note(sheet: SourceSheet, first_line: int) -> Iterator[Note]:
    if hidden := [row for row in sheet.hidden_rows if row >= first_line]:
        message = f"Se leyeron también las filas ocultas o filtradas: {_ranges(hidden)}. Bórrelas si sobran."
        yield Note(FORM_WORKBOOK, message, hidden[0], _ranges(hidden))


def _ranges(rows: Sequence[int]) -> str:
    runs = ([row for _, row in run] for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]))
    spelled = [f"{run[0]} a {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(spelled[:_MOST_RANGES]) + (
        f"… ({len(rows):,} en total)" if spelled[_MOST_RANGES:] else ""
    )
