"""Infers how a file writes numbers and dates, once, from all of its values."""

from collections import Counter
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from validators.report import Severity
from validators.report.rule import Rule

AMBIGUOUS = Rule(
    id="ambiguous",
    severity=Severity.ERROR,
    clause="2.2",
    title="Valor con dos lecturas posibles",
    explanation="Nada en el archivo aclara si la coma es decimal o de miles, si va primero el día o el mes, "
    "qué campo es una columna o en qué alfabeto está el texto; o sus valores se contradicen.",
    remedy="Escriba los números con punto decimal y sin separador de miles, y las fechas como AAAAMMDD. Use "
    "los encabezados de la plantilla y guarde el archivo como UTF-8.",
)

_SHARE_IN_MONTH = 0.8  # a billing cycle may run three days past either end
_FEWEST_HUNDREDS = 96  # a day of readings; a few may be a voltage, or were typed by hand


class Hint(Enum):
    """What the spelling of one value shows about its file's conventions, or needs to know of them."""

    POINT = auto()
    COMMA = auto()
    COMMA_IN_PRICE = auto()
    POINT_BEFORE_THREE = auto()
    COMMA_BEFORE_THREE = auto()
    WHOLE_HUNDREDS = auto()
    UNGROUPED_THOUSANDS = auto()
    DAY_FIRST = auto()
    MONTH_FIRST = auto()
    YEAR_FIRST = auto()
    NEEDS_ORDER = auto()
    SHORT_YEAR = auto()
    CLOCK = auto()
    NO_CLOCK = auto()
    DATE_CELL = auto()


class MonthIf(NamedTuple):
    """The month of a stamp with a two-digit year, if its parts are in that order."""

    order: Hint
    month: str


HintCounts = Counter[Hint | MonthIf]

DATE_ORDERS = (Hint.DAY_FIRST, Hint.MONTH_FIRST, Hint.YEAR_FIRST)


@dataclass(frozen=True, slots=True)
class Conventions:
    """How a file writes numbers and dates. None where its values do not decide it.

    With `both_marks`, each number that shows its own mark is read by it. With `bare_midnight`, a day with
    no time is its 00:00, as databases print it among stamps that do have one. Without `groups_thousands`,
    too few values show the `mark` for the other one to count as a thousands separator.
    """

    mark: Hint | None = Hint.POINT
    order: Hint | None = Hint.DAY_FIRST
    both_marks: bool = False
    bare_midnight: bool = False
    groups_thousands: bool = True
    short_year_order: Hint | None = Hint.DAY_FIRST

    @classmethod
    def inferred(cls, hints: HintCounts, *, is_sheet: bool) -> "Conventions":
        mark = _majority(hints, Hint.POINT, Hint.COMMA, Hint.COMMA_BEFORE_THREE)
        if hints[Hint.COMMA_IN_PRICE] and not hints[Hint.POINT]:
            mark = Hint.COMMA
        elif mark is Hint.POINT and _may_be_whole_numbers(hints):
            mark = None
        # A sheet's number cells come with a point, which says nothing of its text cells.
        mixed = is_sheet and bool(hints[Hint.POINT] and (hints[Hint.COMMA] or hints[Hint.COMMA_BEFORE_THREE]))
        if mark is Hint.COMMA:
            proofs, changed = hints[Hint.COMMA] + hints[Hint.COMMA_IN_PRICE], hints[Hint.POINT_BEFORE_THREE]
        else:
            proofs, changed = hints[Hint.POINT], hints[Hint.COMMA_BEFORE_THREE]
        return cls(
            mark=None if mixed else mark,
            order=_majority(hints, Hint.DAY_FIRST, Hint.MONTH_FIRST, Hint.NEEDS_ORDER),
            both_marks=mixed,
            bare_midnight=0 < hints[Hint.NO_CLOCK] < hints[Hint.CLOCK],
            groups_thousands=proofs > changed or not changed,
            short_year_order=_order_that_keeps_the_month(hints),
        )

    def answered(self, mark: Hint | None, order: Hint | None, hints: HintCounts) -> "Conventions":
        """With the user's word for the mark and the order. A value that shows its own mark keeps it."""
        settled = replace(self, order=order, short_year_order=order) if order else self
        both_marks = not (mark is Hint.COMMA and hints[Hint.POINT_BEFORE_THREE])
        return replace(settled, mark=mark, groups_thousands=True, both_marks=both_marks) if mark else settled

    def with_defaults(self) -> "Conventions":
        """A first guess from the start of a file: what is undecided takes its usual value."""
        return replace(
            self,
            mark=self.mark or Hint.POINT,
            order=self.order or Hint.DAY_FIRST,
            short_year_order=self.short_year_order or Hint.DAY_FIRST,
        )


def _majority(hints: HintCounts, usual: Hint, other: Hint, needed: Hint) -> Hint | None:
    if hints[other] > hints[usual]:
        return other
    return None if hints[needed] and not hints[usual] else usual


def _may_be_whole_numbers(hints: HintCounts) -> bool:
    """As 971, 993 and 1.004 are, if nothing else in the file shows a decimal point."""
    is_disproved = hints[Hint.POINT] or hints[Hint.UNGROUPED_THOUSANDS]
    is_suggested = hints[Hint.POINT_BEFORE_THREE] and hints[Hint.WHOLE_HUNDREDS] >= _FEWEST_HUNDREDS
    return bool(is_suggested and not is_disproved)


def _order_that_keeps_the_month(hints: HintCounts) -> Hint | None:
    if not hints[Hint.SHORT_YEAR]:
        return Hint.DAY_FIRST
    enough = hints[Hint.SHORT_YEAR] * _SHARE_IN_MONTH
    kept = {h.order: count for h, count in hints.items() if isinstance(h, MonthIf) and count >= enough}
    best = [order for order, count in kept.items() if count == max(kept.values())]
    return best[0] if len(best) == 1 else None
