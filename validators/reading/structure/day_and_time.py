"""A stamp whose day and time stand in two columns."""

import re
from collections.abc import Sequence

import polars as pl

from validators.reading.containers.workbooks.cell_values import TYPED
from validators.reading.text.lines import PADDING

NO_DAY = "(?:1899-12-3[01]|1900-01-01|3[01]/12/1899|0?1/0?1/1900) "  # as databases print a time alone
CLOCK = r"[0-9]{1,2}:[0-9]{2}(?::[0-9.,]+)?(?:\s?[aApP]\.?\s?[mM]\.?)?"
MIDNIGHT = r"(?:[ T]0?0:00(?::00(?:\.0+)?)?|[ T]12:00(?::00)?\s?[aA]\.?\s?[mM]\.?)"

_TIME = re.compile(f"(?:{NO_DAY})?{CLOCK}|[0-2][0-9][0-5][0-9]")
_DAY = re.compile(rf"(?:[0-9]{{8}}|[0-9]{{1,4}}[-/. ]\w{{1,10}}[-/. ][0-9]{{1,4}}){MIDNIGHT}?")


def are_day_and_time(rows: Sequence[Sequence[str]], day: int, time: int) -> bool:
    """Whether the days in one of those columns mostly lack a time, and the other column has it."""
    dated = [cells for cells in rows if len(cells) > max(day, time) and cells[day][:1].isdigit()]
    return sum(bool(_DAY.fullmatch(c[day]) and _TIME.fullmatch(c[time])) for c in dated) * 2 > len(dated)


def joined(day: pl.Series, time: pl.Series) -> pl.Series:
    """A day whose time is missing gets one that cannot be read, so that it never passes for midnight."""
    days = pl.col("day").fill_null("").str.strip_chars(PADDING).str.replace(f"{MIDNIGHT}$", "")
    times = pl.col("time").fill_null("").str.strip_chars(PADDING).str.replace(f"^{NO_DAY}", "")
    clock = pl.when(times == "").then(pl.lit("(sin hora)")).otherwise(times)
    typed = pl.when(pl.col("day").str.ends_with(TYPED)).then(pl.lit(TYPED)).otherwise(pl.lit(""))
    stamp = days + " " + clock.str.replace("^([0-9]{2})([0-9]{2})$", "$1:$2") + typed
    return (
        pl.DataFrame({"day": day, "time": time}).select(pl.when(days + times != "").then(stamp)).to_series()
    )
