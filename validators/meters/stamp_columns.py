"""Finds which of an export's columns hold the stamp, and which end of the interval it marks."""

import re
from collections.abc import Sequence
from itertools import pairwise

from catalogs.kinds import folded
from validators.meters import statements
from validators.meters.cells import DATED, kind_of, mostly
from validators.meters.choices import ExportError
from validators.reading.structure.day_and_time import MIDNIGHT
from validators.reading.structure.resemblance import Cells

_INTERVAL = re.compile(r"interval|period|bloque|cuarto|hora|time|slot")
_FIRST_ROWS = 120


def candidates(rows: Sequence[Cells], names: Cells, first_day: int) -> list[tuple[int, int | None]]:
    """Every column that has the stamp whole, and every day's column with the column of its time."""
    columns = [p for p, name in enumerate(names) if not re.fullmatch(statements.METER, folded(name))]
    days = [p for p in columns if p == first_day or (p > first_day and mostly(rows, p, *DATED))]
    # A spreadsheet's day is a stamp at midnight.
    whole = [p for p in days if any(_has_a_time(row[p]) for row in rows)]
    days = [p for p in days if p not in whole]
    times = [p for p in columns if mostly(rows, p, "clock")]
    if days and not (times or whole):
        counts = [p for p in columns if p not in days and _counts_time([row[p] for row in rows])]
        named = [p for p in counts if _INTERVAL.search(folded(names[p]))]
        times = (named or [p for p in counts if p == days[0] + 1])[:1]
    pairs = [(min(days, key=lambda day: (day > time, abs(time - day))), time) for time in times if days]
    return [*pairs, *((day, None) for day in whole)]


def _has_a_time(cell: str) -> bool:
    is_midnight = re.search(f"{MIDNIGHT}$", cell)
    return (kind_of(cell) == "stamp" and not is_midnight) or bool(re.match(r"[0-9]{5}[.,]0*[1-9]", cell))


def _counts_time(cells: Cells) -> bool:
    """Whether they may be intervals' numbers, times such as 0015, or fractions of a day, and mostly rise."""
    if not all(re.fullmatch("[0-9]{1,4}|0[.,][0-9]+", cell) for cell in cells):
        return False
    values = [float(cell.replace(",", ".")) for cell in cells[: _FIRST_ROWS // 2]]
    return len(set(values)) > 1 and (len(set(values)) * 8 > len(values) or values == sorted(values))


def chosen(
    stamps: Sequence[tuple[int, int | None]], names: Cells, rows: Sequence[Cells]
) -> tuple[tuple[int, int | None], str | None]:
    """The stamp to read, and the end of the interval that it marks."""
    named = {pair: folded(" ".join(names[p] for p in pair if p is not None)) for pair in stamps}
    last = {pair: pair[0] if pair[1] is None else pair[1] for pair in stamps}
    listed = " y ".join(f"«{names[position]}»" for position in last.values())
    if not (local := [pair for pair in stamps if not statements.is_another_zone(named[pair])]):
        raise ExportError(
            f"La columna {listed} está en hora UTC o de otra zona. Exporte el perfil en la hora de Lima."
        )
    ends = [pair for pair in local if statements.END.search(named[pair])]
    starts = [pair for pair in local if statements.START.search(named[pair]) and pair not in ends]
    if len(local) == 2 and not starts:
        one, other = (last[pair] for pair in local)
        follow = any(row[one] != row[other] == later[one] for row, later in pairwise(rows[:_FIRST_ROWS]))
        starts = local[:1] if follow else []
    # Of a start and an end, the start: the day beside an end at midnight may be either one.
    for found, marks in ((starts, "start"), (ends, "end"), (local, None)):
        if len(found) == 1:
            return found[0], marks
    raise ExportError(f"Las columnas {listed} pueden ser la hora de la lectura. Deje solo una.")
