"""Tells what kind of value a cell of an export holds: a day, a time, a stamp, a figure or a word."""

import re
from collections import Counter
from collections.abc import Sequence

from validators.reading.structure.day_and_time import CLOCK, NO_DAY
from validators.reading.structure.resemblance import Cells

NO_READING = r"(?i:|-+|\?+|null|nan|#?n[/.]?[ad]\.?|s/d|\\n)"
UNTIL = r"(?: ?[-–] ?| a | to | / )"
SERIAL = "[3-5][0-9]{4}(?:[.,][0-9]+)?"
_PACKED = "(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])[0-3][0-9]"
DAY = (
    rf"(?:{_PACKED}|[0-9]{{1,4}}[-/][0-9]{{1,2}}[-/][0-9]{{1,4}}|[0-9]{{2,4}}[. ][0-9]{{1,2}}[. ][0-9]{{2}}|"
    r"[0-9]{1,2}[. ][0-9]{1,2}[. ][0-9]{4}|[A-Za-z]{3,10}\.? +[0-9]{1,2},? [0-9]{4}|"
    r"[0-9]{1,2}(?:[-/. ]| de )[A-Za-z]{3,10}(?:[-/. ]+| del? )[0-9]{2,4})"
)
_KINDS = {
    "empty": NO_READING,
    "clock": rf"(?:{NO_DAY})?{CLOCK}(?:{UNTIL}{CLOCK})?",
    "day": DAY,
    "stamp": rf"{_PACKED}[T _]?[0-9]{{4}}(?:[0-9]{{2}})?|{DAY}[-T, \xa0]+[0-9]{{1,2}}:[0-9]{{2}}[^;|\t]*",
    "figure": r"[-+(]?[0-9.,][0-9.,' \xa0]*(?:[Ee][-+]?[0-9]+)?[-)]?",
}
_KIND = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()))
_OBIS = re.compile(r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]")
DATED = ("day", "stamp")


def kind_of(cell: str) -> str:
    found = None if _OBIS.fullmatch(cell) else _KIND.fullmatch(cell)
    return str(found.lastgroup) if found else "word"


def mostly(rows: Sequence[Cells], position: int, *kinds: str) -> bool:
    """Whether a column's filled cells are mostly of those kinds. Those of an empty column are figures."""
    found = Counter(kind_of(row[position]) for row in rows)
    filled = found.total() - found["empty"]
    return sum(found[kind] for kind in kinds) * 2 >= filled if filled else "figure" in kinds
