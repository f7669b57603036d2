"""A column of a list, declared once for its page, its workbook, its CSV and its PDF."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any, Generic, TypeVar

from catalogs import formats
from catalogs.periods import in_words
from sicli.common.spreadsheets import Cell, Formatted, Rows

Item = TypeVar("Item", contravariant=True)


@dataclass(frozen=True, slots=True)
class ColumnKind:
    """How a column's values read: `show` words one for a page or a PDF, and `to_cell` for a spreadsheet.

    A page links each supply's code to its dossier, and puts under a code the name that `name_of` gives.
    """

    show: Callable[[Any], str] = str
    to_cell: Callable[[Any], Cell | Formatted] = lambda value: value
    is_numeric: bool = False
    wraps: bool = False
    is_supply: bool = False
    name_of: Callable[[str], str] | None = None


def number(places: int) -> ColumnKind:
    """A figure shown with that many decimals. A spreadsheet keeps all the others too."""
    number_format = f"#,##0.{'0' * places}" if places else "#,##0"
    return ColumnKind(
        partial(formats.fixed, places=places), lambda value: Formatted(value, number_format), is_numeric=True
    )


def _exact_soles(value: Decimal) -> Formatted:
    return Formatted(value, "#,##0.00##")


LABEL = ColumnKind()  # a code or a few words, which stay on one line
TEXT = ColumnKind(wraps=True)
SUPPLY = ColumnKind(is_supply=True)
YES_OR_NO = ColumnKind(formats.yes_or_no, formats.yes_or_no)
DAY = ColumnKind(formats.day)
MOMENT = ColumnKind(formats.moment)
TIME_OF_DAY = ColumnKind(formats.time_of_day)
MONTH = ColumnKind(lambda period: in_words(period).capitalize())  # a spreadsheet keeps AAAAMM, which sorts
COUNT = number(0)
FIGURE = ColumnKind(formats.figure, is_numeric=True)
SOLES = ColumnKind(formats.soles, _exact_soles, is_numeric=True)


@dataclass(frozen=True)
class Column(Generic[Item]):
    """`value` reads an item's exact value, or None. `full_heading` says more, where there is room for it."""

    heading: str
    value: Callable[[Item], object]
    kind: ColumnKind = LABEL
    full_heading: str | None = None

    def text(self, item: Item) -> str:
        value = self.value(item)
        return "—" if value is None else self.kind.show(value)

    def cell(self, item: Item) -> Cell | Formatted:
        value = self.value(item)
        return None if value is None else self.kind.to_cell(value)


def tabulated(columns: Sequence[Column[Item]], items: Iterable[Item]) -> tuple[list[str], Rows]:
    """The header and the rows of a workbook's sheet or of a CSV."""
    header = [column.full_heading or column.heading for column in columns]
    return header, ([column.cell(item) for column in columns] for item in items)
