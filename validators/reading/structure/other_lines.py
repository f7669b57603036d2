"""Tells a table's rows, however faulty, from its other lines: totals, notes, units and repeated headers.

A line is no row only if it has no key and little else of one. `left_out` then checks that it holds no data.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import polars as pl

from validators.model.layouts import Field, Kind, Layout
from validators.reading import units
from validators.reading.arrays import Mask, to_mask
from validators.reading.notes import Note, UnreadableError
from validators.reading.structure import column_names, footers, header_columns
from validators.reading.structure.headers import describes_columns
from validators.reading.structure.resemblance import Cells, count_values, is_label, is_ruler, is_supplier_code
from validators.reading.structure.shape import FORM_SEPARATOR, FORM_TITLE, OtherLine, Shape
from validators.reading.text import quoting
from validators.reading.text.lines import PADDING, SEPARATORS, shown_line

_DATE = r"[0-9]{1,4}[-/. ][0-9A-Za-z]{1,10}[-/. ][0-9]{1,4}"
_PACKED = r"(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])"
_KEYS = {
    Kind.CODE: "[A-Za-z]+[-_]?[0-9][A-Za-z0-9_-]*",
    Kind.RUC: r"(?:1[0567]|20)[0-9]{8,10}(?:[.,]0+)?|[0-9]{2}(?:[., ][0-9]{3}){3}|[0-9][.,][0-9]+E\+10",
    Kind.UBIGEO: "[0-9]{5,6}",
    Kind.INTEGER: "[0-9]{1,4}",
    Kind.DATE: f"{_PACKED}[0-9]{{2}}|{_DATE}(?:[ T].*)?",
    Kind.PERIOD: f"{_PACKED}|{_DATE}(?:[ T].*)?|[0-9A-Za-z]{{1,4}}[-/][0-9]{{1,4}}",
    Kind.STAMP: rf"{_PACKED}[0-9]{{2,8}}|.*[0-9]:[0-9]{{2}}.*|[2-6][0-9]{{4}}[.,][0-9]+|[0-9][.,][0-9]+E\+11",
}
"""What passes for a key. They are lenient, since a mistyped key still marks a row.

An addendum's number is none: a total has one too, wherever someone summed every column of digits.
"""

_TOTAL = re.compile(rf"(?i)\b(?:{footers.SUMMARY_WORD}|cuenta)\b(?: general)?:?")
_MONTH_OR_YEAR = re.compile(f"{_PACKED}|20[1-4][0-9]")
_CONTROL = re.compile("[\0-\x08\x0e-\x19\x1b-\x1e]")
_SUMMED = (*units.NUMERIC_KINDS, Kind.INTEGER)
_FEWEST_ROW_TEXTS = 3
_LONGEST_TITLE = 500
_FEW_ROWS = 4_000


def key_fields(layout: Layout) -> list[Field]:
    """The fields that show a line to be a row. The supplier's code does not, as a total may have it."""
    keys = (layout.field(number) for number in layout.key if number > 1 or not layout.number)
    return [field for field in keys if field.kind in _KEYS]


def _pattern(field: Field) -> str:
    return f"""^[{PADDING}]*(?:="|')?(?:{_KEYS[field.kind]})"?[{PADDING}]*$"""


def has_key(values: Cells, layout: Layout) -> bool:
    present = (field for field in key_fields(layout) if field.number <= len(values))
    return any(re.match(_pattern(field), values[field.number - 1]) for field in present)


def lack_a_key(fields: Sequence[pl.Series], layout: Layout) -> Mask:
    """`not has_key` for many rows at once."""
    lacking = np.ones(len(fields[0]), np.bool_)
    for field in key_fields(layout):
        if lacking.any():
            texts, pattern = fields[field.number - 1].filter(lacking), _pattern(field)
            if len(texts) < _FEW_ROWS:  # Python tries them all before polars has compiled the pattern
                lacking[lacking] = [not re.match(pattern, text or "") for text in texts.to_list()]
            else:
                lacking[lacking] = ~to_mask(texts.str.contains(pattern))
    return lacking


def ignored(line: int, text: str, shape: Shape) -> Note | None:
    """The note that a line without a key is left out, or None if it is a row all the same.

    Raises UnreadableError where the line gives the columns another order or unit.
    """
    cells = quoting.split(text, shape.separator)
    if _CONTROL.search(text) or _is_split_otherwise(text, cells, shape):
        return None
    if describes_columns(cells[shape.used.start :] or cells, shape.layout, shape.by_name):
        header_columns.check_later_header(cells, shape, line)
    elif not (_is_named_note(cells, shape) if shape.by_name else _is_total_or_note(cells, shape)):
        return None
    return title_note(line, text, shape)


def title_note(line: int, text: str, shape: Shape) -> Note:
    """Raises UnreadableError where the line says that the values are in another unit."""
    shown = shown_line(text)
    cells = quoting.split(text, shape.separator)
    # In a column of figures, a unit speaks of that column alone.
    numeric = {p: field for p, field in shape.places.items() if field.kind in units.NUMERIC_KINDS}
    own = {p: cell for p, cell in enumerate(cells) if p in numeric and " en " not in cell}
    unsaid = own.keys() | (() if any(map(units.is_statement, cells)) else _captions(cells))
    prose = " ".join(cell for p, cell in enumerate(cells) if cell and p not in unsaid)[:_LONGEST_TITLE]
    wrong = (units.why_wrong(cell, numeric[p]) for p, cell in own.items() if column_names.is_format(cell))
    if message := units.why_line_is_wrong(prose, shape.layout) or next(filter(None, wrong), None):
        raise UnreadableError(Note(units.UNIT, message, line, shown))
    if re.fullmatch(r'(?i)"?sep=.?"?[;,\s]*', text):
        return Note(FORM_SEPARATOR, f"Se omitió la línea «{text}». Quítela.", line, text)
    message = f"Se omitió «{shown}», que no es una fila de datos. Quite la línea."
    return OtherLine(FORM_TITLE, message, line, shown, cells=cells)


def _captions(cells: Cells) -> set[int]:
    """The cells whose unit is that of the figure beside them, as in «Máxima demanda (kW);450»."""
    filled = ((position, cell) for position, cell in enumerate(cells) if cell)
    return {
        position
        for (position, _), (_, figure) in pairwise(filled)
        if footers.values_of(figure) and not _MONTH_OR_YEAR.fullmatch(figure)
    }


def _is_split_otherwise(text: str, cells: Cells, shape: Shape) -> bool:
    """Whether it is a row with another separator."""
    if shape.by_name or (len(cells) >= shape.width and sum(map(bool, cells)) > 1):
        return False
    layout, bare = shape.layout, text.strip(PADDING + shape.separator)
    for separator in SEPARATORS.replace(shape.separator, ""):
        pieces = quoting.split(bare, separator)
        fits = len(pieces) in (len(layout.fields), shape.width)
        if fits or (is_supplier_code(pieces[0]) and has_key(pieces, layout)):
            return True
    words = bare.split()
    return len(words) > _FEWEST_ROW_TEXTS and is_supplier_code(words[0]) and has_key(words, layout)


def _is_total_or_note(cells: Cells, shape: Shape) -> bool:
    first = "".join(cells[shape.columns[0] :][:1])
    if is_label(cells):
        return True
    texts = _row_texts(cells, shape, shape.columns[0])
    if is_supplier_code(first):
        return not texts
    if " " not in first:
        return texts < _FEWEST_ROW_TEXTS or is_labelled_total(cells, shape)
    is_cut_by_commas = shape.separator == "," and len(cells) < shape.width
    fewest = max(_FEWEST_ROW_TEXTS, len(shape.columns) // 2)
    return texts < fewest or is_cut_by_commas or is_labelled_total(cells, shape)


def is_labelled_total(cells: Cells, shape: Shape) -> bool:
    """Whether the line is a total. The row of a company called Total fills more fields of free text."""
    values = shape.values(cells)
    texts = sum(bool(v) for v, f in zip(values, shape.layout.fields, strict=True) if f.kind is Kind.TEXT)
    return bool(_TOTAL.match(values[0])) and texts <= 1 and not has_key(values, shape.layout)


def _is_named_note(cells: Cells, shape: Shape) -> bool:
    """Any word may be a catalog's code, so only what says that it is a note or a total is one."""
    position, first = next((position, cell) for position, cell in enumerate(cells) if cell)
    field = shape.places.get(position)
    if ": " in f"{first} " or footers.row_count([first]) is not None:
        return is_label(cells) or sum(map(bool, cells)) == 1 or len(cells) != shape.width
    is_name = field is not None and field.kind is Kind.TEXT
    if _TOTAL.fullmatch(first) if is_name else _TOTAL.match(first):
        return not _row_texts(cells, shape, position) or all(
            map(str.isdigit, filter(None, cells[position + 1 :]))
        )
    if sum(map(bool, cells)) == 1 and " " in first:
        return not is_name
    has_required = any(field.required for field in shape.layout.fields)
    return has_required and not _row_texts(cells, shape, None)


def _row_texts(cells: Cells, shape: Shape, label: int | None) -> int:
    """How many cells hold something that a line of totals would not."""
    field_at = shape.places

    def belongs_in_total(position: int, cell: str) -> bool:
        field = field_at.get(position)
        if position == label or is_ruler(cell):
            return True
        if field is None or field.kind in _SUMMED:
            is_figure = cell.startswith("#") or count_values(
                [re.sub(f"(?i){units.SOLES}|[() -]", "", cell) or "0"]
            )
            if is_figure and not (field and field.number in shape.layout.key):
                return True
        is_name = field is not None and field.kind is Kind.TEXT
        return bool(_TOTAL.fullmatch(cell) if is_name else _TOTAL.search(cell))

    return sum(not belongs_in_total(position, cell) for position, cell in enumerate(cells))
