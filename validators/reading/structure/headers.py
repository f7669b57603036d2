"""Recognises a header of one or more rows, and the field that each of its names stands for."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, zip_longest

from validators.model.layouts import Field, Layout
from validators.reading.structure import column_names, telling_words
from validators.reading.structure.resemblance import Cells, count_values, is_ruler, is_supplier_code


@dataclass(frozen=True, slots=True)
class Header:
    """A line that names a table's columns. `fields` gives the field that each cell names, if any.

    A `by_name` header is of none of the norm's tables. Its names are exact, and optional ones may be absent.
    """

    line: int
    cells: Cells
    layout: Layout
    fields: Sequence[Field | None]
    by_name: bool

    @classmethod
    def of(cls, line: int, cells: Cells, layout: Layout, by_name: bool) -> "Header":
        return cls(line, cells, layout, column_names.fields_named(cells, layout, exact=by_name), by_name)

    @classmethod
    def best(
        cls, line: int, cells: Cells, layouts: Iterable[Layout], by_name: bool, second_row: Cells = ()
    ) -> "Header | None":
        """Cells that are values, or that name few fields, are no header."""
        if not any(cells):
            return None
        if not by_name and (len(cells) == 1 or count_values(cells) or count_values(second_row)):
            return None
        headers = (cls.of(line, cells, layout, by_name) for layout in layouts)
        if second_row:
            headers = (header.with_row(second_row) for header in headers)
        return max(filter(cls._is_credible, headers), key=cls._share_named, default=None)

    @property
    def used(self) -> range:
        filled = [position for position, cell in enumerate(self.cells) if cell]
        return range(filled[0], filled[-1] + 1)

    @property
    def named(self) -> int:
        return len(set(self.fields) - {None})

    def with_row(self, other: Cells, *, is_above: bool = False) -> "Header":
        """With another row's words added to its names: their units, or the rest of each."""
        is_whole = len(self.used) >= len(self.layout.fields) and is_above
        other = ["" if is_ruler(cell) or cell.isdigit() else cell for cell in other]
        if is_whole:
            other = [cell * (position in self.used) for position, cell in enumerate(other)]
        pairs = list(zip_longest(self.cells, other, fillvalue=""))
        upper, lower = zip(*(pair[::-1] if is_above else pair for pair in pairs), strict=True)
        cells = [" ".join(dict.fromkeys(filter(None, pair))) for pair in zip(upper, lower, strict=True)]
        fields = [*self.fields, *[None] * (len(cells) - len(self.fields))]
        if not self.by_name:
            # A merged cell has its text in the first of the columns that it spans.
            spanning: Iterable[str] = accumulate(upper, lambda left, cell: cell or left)
            grouped = [f"{group} {name}" if name else "" for group, name in zip(spanning, lower, strict=True)]
            for names in (cells, grouped, lower):
                found = column_names.fields_named(names, self.layout)
                fields = [
                    own or (new if new not in fields else None)
                    for own, new in zip(fields, found, strict=True)
                ]
        return replace(self, cells=cells, fields=fields)

    def _share_named(self) -> float:
        return self.named / max(len(self.layout.fields), len(self.used))

    def _is_credible(self) -> bool:
        size = len(self.layout.fields)
        if self.by_name:
            return self.named > 0
        if self.named * 2 > size:
            return True
        # Row numbers, or a time beside its day, may add a column each.
        spare = sum(map(column_names.is_extra, self.cells))
        if not size <= len(self.used) <= size + spare:
            return False
        pairs = zip(self.cells, self.fields, strict=True)
        is_known = [
            f or telling_words.has_any(c) or column_names.is_heading(c, self.layout) for c, f in pairs if c
        ]
        return self.named >= 2 or sum(map(bool, is_known)) >= max(2, size // 3)


def describes_columns(cells: Cells, layout: Layout, by_name: bool) -> bool:
    """Whether a line holds only what a header may: names, units, formats, dashes or the fields' numbers."""
    filled = [cell for cell in cells if not is_ruler(cell)]
    if not filled:
        return True
    if any(re.fullmatch(r"#[^ ]+", cell) for cell in filled):  # a formula's error
        return False
    if by_name:
        named = set(column_names.fields_named(filled, layout, exact=True)) - {None}
        is_header = len(named) * 2 > len(filled) > 1 and all(f in named for f in layout.fields if f.required)
        return is_header or all(map(column_names.is_format, filled))
    if column_names.are_field_numbers(filled, layout):
        return True
    headings = [column_names.is_heading(cell, layout) for cell in filled]
    if count_values(filled) or (is_supplier_code(cells[0]) and not headings[0]):
        return False
    return sum(headings) * 2 > len(filled) or Header.best(0, cells, [layout], False) is not None
