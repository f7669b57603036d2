"""Counts the rows of a published file that are not kept, and lists those that someone should look at."""

from collections import Counter
from enum import StrEnum
from typing import IO

import polars as pl

from validators.reading.arrays import Positions

CSV_HEADER = "\ufefffile,line,reason,message,row\r\n".encode()


class Reason(StrEnum):
    UNREADABLE = "unreadable"
    CONFLICTING = "conflicting"  # rows with its key disagree, and nothing says which is right
    REPEATED = "repeated"
    OUTDATED = "outdated"  # a later publication has its key


class LeftOut:
    """One file's rows that were left out. It writes at the end of `csv`."""

    def __init__(self, name: str, csv: IO[bytes]) -> None:
        self.counts: Counter[Reason] = Counter()
        self._name = name
        self._csv = csv
        self._start = csv.tell()

    def add(self, reason: Reason, lines: Positions, messages: pl.Series | str, rows: pl.Series) -> None:
        self.counts[reason] += len(lines)
        listed = pl.DataFrame({"line": lines}).select(
            pl.lit(self._name).alias("file"), "line", reason=pl.lit(reason.value), message=pl.lit(messages),
            row=rows,
        )  # fmt: skip
        as_text = listed.with_columns(pl.col(pl.String).str.replace(r"^\s*[=+\-@]", "'$0"))
        self._csv.write(as_text.write_csv(include_header=False, line_terminator="\r\n").encode())

    def forget(self) -> None:
        """Drops the rows noted so far, when the file is read again or given up."""
        self.counts.clear()
        self._csv.seek(self._start)
        self._csv.truncate()
