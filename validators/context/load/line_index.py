"""Gives each line of several files one id, from 1, so that a reading can be traced to its line."""

from bisect import bisect_left

import numpy as np
import polars as pl
from numpy.typing import NDArray

from validators.context.findings import Describe, Findings, Origin
from validators.reading.arrays import Positions
from validators.report.rule import Rule


class LineIndex:
    """Maps between line ids and the file and line that they stand for."""

    def __init__(self) -> None:
        self._origins: list[Origin] = []
        self._offsets: list[int] = []
        self._end = 0

    def of(self, origin: Origin, lines: Positions) -> Positions:
        """Call it in the order read."""
        if origin not in self._origins[-1:]:
            self._origins.append(origin)
            self._offsets.append(self._end)
        self._end = self._offsets[-1] + int(lines[-1])
        return lines + self._offsets[-1]

    def locate(self, line_id: int) -> tuple[Origin, int]:
        index = bisect_left(self._offsets, line_id) - 1
        return self._origins[index], int(line_id) - self._offsets[index]

    def in_words(self, line_ids: Positions, seen_from: Origin) -> pl.Series:
        """Each line's number, with its file where that is another."""
        indices = np.searchsorted(self._offsets, line_ids) - 1
        files = pl.Series(["" if origin == seen_from else f" de {origin.name}" for origin in self._origins])
        return pl.Series(line_ids - np.take(self._offsets, indices)).cast(pl.String) + files.gather(indices)

    def report(
        self, findings: Findings, rule: Rule, line_ids: NDArray[np.uint32], describe: Describe
    ) -> None:
        """Adds a breach at each of the line ids."""
        indices = np.searchsorted(self._offsets, line_ids) - 1
        for index, origin in enumerate(self._origins):
            own = np.flatnonzero(indices == index)
            lines = line_ids[own].astype(np.intp) - self._offsets[index]
            findings.add_many(origin, rule, lines, _among(own, describe))


def _among(own: Positions, describe: Describe) -> Describe:
    return lambda chosen: describe(own[chosen])
