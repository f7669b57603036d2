"""Scores how much a line looks like a table's data, to tell rows from headers and titles."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from validators.model.layouts import LOAD, Field, Kind, Layout

Cells = Sequence[str]

_FIGURE = re.compile(r"[+-]?[0-9][0-9.,' \xa0]*(?:E\+[0-9]+)?")
_DAY = re.compile(
    r"[0-9]{6,14}(?:[ T][0-9].*)?|[0-9]{1,2}-[A-Za-z]{3}-[0-9].*|[A-Za-z]{3} +[0-9]{1,2},? [0-9]{4}\b.*"
    r"|[0-9]{1,4}[-/.][0-9]{1,4}\b.*|[0-9][.,][0-9]+E\+[0-9]+"
)
_LOOKS = {
    Kind.RUC: re.compile(r"[0-9]{10,12}|[0-9][.,][0-9]+E\+10"),
    Kind.UBIGEO: re.compile("[0-9]{5,6}"),
    Kind.CIIU: re.compile("[A-Za-z][0-9]{2,6}"),
    **dict.fromkeys((Kind.DECIMAL, Kind.INTEGER, Kind.ADDENDUM), _FIGURE),
    **dict.fromkeys((Kind.DATE, Kind.PERIOD, Kind.STAMP), _DAY),
}
_ROW_VALUE = re.compile(r"[0-9]{11,14}|[0-9]+\.[0-9]+")
_MOST_TITLE_CELLS = 3
_SUPPLIER_CODE = re.compile("(?!(?i:nota|suma|fin|obs|ruc|dni)$)(?:[A-Z][A-Z0-9]{1,3}|[a-z][a-z0-9]{1,3})")
_CODE = re.compile("[A-Za-z]+[0-9]+[A-Za-z]*")
_TIME_OF_DAY = re.compile(
    r"(?:19|20)[0-9]{10}(?:00)?|.*\b(?!0?0:00\b)(?<!:)[0-9]{1,2}:[0-9]{2}.*|[0-9][.,][0-9]+E\+11"
)
_FEWEST_READINGS = 16
_POWER_FACTORS = (0.5, 1)
_WIDEST_SUMMARY = 6
_MOST_DAYS = 31  # a summary may have a line for each


def resemblance(cells: Cells, layout: Layout) -> int:
    """The fields that look right, less those that look wrong."""
    return sum(map(_fit, cells, layout.fields))


def _fit(cell: str, field: Field) -> int:
    if not cell:
        return -field.required
    if field.kind not in _LOOKS:
        return 0
    return 1 if _LOOKS[field.kind].fullmatch(cell) else -1


def count_values(cells: Cells) -> int:
    return sum(bool(_FIGURE.fullmatch(cell) or _DAY.fullmatch(cell)) for cell in cells)


def could_be_row(cells: Cells, model: Cells) -> bool:
    """Whether a line above the data may be one of its rows, however faulty. `model` is a sound one."""
    pieces = [
        piece.strip(' "')
        for cell in cells
        for piece in re.split("[|\t;,]", cell.upper())
        if piece.strip(' "')
    ]
    if not pieces or is_label(cells):
        return False
    codes = {cell.upper() for cell in model[:3] if cell}
    words = pieces[0].split()
    is_spaced_row = len(words) > _MOST_TITLE_CELLS and words[0] in codes and re.search("[0-9]", words[1])
    return pieces[0] in codes or bool(is_spaced_row) or any(map(_ROW_VALUE.fullmatch, pieces))


def is_title(cells: Cells, model: Cells) -> bool:
    if _has_its_figures(cells, model):
        return False
    is_brief = sum(map(bool, cells)) <= _MOST_TITLE_CELLS
    # Punctuation may cut a sentence into many cells, but no supplier's code has a space.
    is_sentence = " " in cells[0] and len(cells) < len(model) and not count_values(cells)
    return is_label(cells) or ((is_brief or is_sentence) and not could_be_row(cells, model))


def _has_its_figures(cells: Cells, model: Cells) -> bool:
    """Two figures in the very columns where a row has them."""
    return (
        count_values([cell for cell, usual in zip(cells, model, strict=False) if count_values([usual])]) > 1
    )


def is_label(cells: Cells) -> bool:
    return len(first := next(filter(None, cells), "")) > 1 and first.endswith(":") and first[0].isalpha()


def is_ruler(cell: str) -> bool:
    """Whether it is empty, or dashes such as a query prints under its header."""
    return not cell.strip("-=_+*`— ")


def is_supplier_code(cell: str) -> bool:
    return _SUPPLIER_CODE.fullmatch(cell) is not None


def could_hold(field: Field, rows: Sequence[Cells], position: int) -> bool:
    """Whether that column's values, if it has any, are at all like the field's."""
    values = [value for cells in rows for value in cells[position : position + 1] if value]
    if field.kind in (Kind.CODE, Kind.CHOICE):
        return not values or any(" " not in value and len(value) <= field.length + 2 for value in values)
    return not values or field.kind is Kind.TEXT or field.kind is Kind.PRICE or any(map(_has_digits, values))


def _has_digits(value: str) -> bool:
    return re.search(r"[0-9#]|^-$|(?i:null)|\\N", value) is not None


def _energies(field: Field, rows: Sequence[Cells], position: int) -> list[float]:
    """A column's numbers, if it is to be one of a curve's energies. Floats only compare them."""
    cells = ("".join(row[position:][:1]).replace(",", ".") for row in rows)
    numbers = (cell for cell in cells if re.fullmatch(r"-?[0-9]+(?:\.[0-9]+)?", cell))
    return list(map(float, numbers)) if field in (LOAD.active, LOAD.reactive) else []


def is_register(field: Field, rows: Sequence[Cells], position: int) -> bool:
    """Whether an energy's values only rise, as those of a cumulative register do."""
    values = _energies(field, rows, position)
    is_long = len(values) >= _FEWEST_READINGS
    return is_long and values == sorted(values) and len(set(values)) * 2 > len(values)


def is_power_factor(field: Field, rows: Sequence[Cells], position: int) -> bool:
    values = _energies(field, rows, position)
    is_varied = len(values) >= _FEWEST_READINGS and len(set(values)) > 1
    return is_varied and all(_POWER_FACTORS[0] <= abs(value) <= _POWER_FACTORS[1] for value in values)


def are_row_numbers(rows: Sequence[Cells], position: int) -> bool:
    """Whether that column counts the rows. It may skip some, or start again."""
    cells = ["".join(row[position : position + 1]).removesuffix(".0") for row in rows]
    numbers = [int(cell) for cell in cells if re.fullmatch("[0-9]{1,7}", cell)]
    rises = sum(earlier < later for earlier, later in pairwise(numbers))
    return len(numbers) * 2 > sum(map(bool, cells)) and (rises + 1) * 2 > len(numbers)


def are_meter_readings(rows: Sequence[Cells]) -> bool:
    """Whether most rows have a time of day and a figure, without the codes of a supply and its point."""
    readings = sum(
        _has_time(cells) and count_values(cells) > 1 and sum(bool(_CODE.fullmatch(c)) for c in cells) < 2
        for cells in rows
    )
    return readings * 2 > len(rows)


def is_summary(rows: Sequence[Cells]) -> bool:
    """Whether a narrow sheet has nothing of a table gone wrong: no series of times, repeats or RUCs."""
    widest = max((sum(map(bool, cells)) for cells in rows), default=0)
    if widest > _WIDEST_SUMMARY:
        return False
    filled = [tuple(filter(None, cells)) for cells in rows if sum(map(bool, cells)) * 2 > widest]
    records = sum(
        _has_time(cells)
        or (is_supplier_code(cells[0]) and bool(_LOOKS[Kind.RUC].fullmatch("".join(cells[1:2]))))
        for cells in filled
    )
    repeats = max(Counter(cells[:3] for cells in filled).values(), default=0)
    return records * 2 < len(filled) and repeats <= _MOST_DAYS


def _has_time(cells: Cells) -> bool:
    return any(map(_TIME_OF_DAY.fullmatch, cells))
