"""Finds the differences that settle each other, as a provisional bill and its later adjustment do. Pure."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache

from catalogs.periods import shift
from sicli.analysis.charges.month_summary import Line
from sicli.charges import Verdict
from sicli.charges.formulas.calculation import tolerance_of

LONGEST_RUN = 12  # months

Run = tuple[Line, ...]
Series = tuple[str, str, str, str]
"""Supplier, supply, point and charge."""


class Settlements:
    """Consecutive firm differences of a series are settled, earliest first, when they add up to nothing.

    Months are read as they are needed. Whether a run may start at a difference depends on the runs before
    it, so this looks back as far as they chain, and a month's answer is the same whatever else is asked.
    """

    def __init__(
        self, lines_in: Callable[[str], Iterable[Line]], is_in_open_case: Callable[[Line], bool]
    ) -> None:
        self._lines_in, self._is_in_open_case = lines_in, is_in_open_case
        self._firm_in = cache(self._read_firm)
        self._with_both_signs = cache(self._find_both_signs)
        self._shortest_run = cache(self._find_shortest_run)
        self.run_of = cache(self._find_run)

    def _find_run(self, period: str, series: Series) -> Run:
        """The differences that settle this month's, itself included. It is empty if none do."""
        if series not in self._firm_in(period) or series not in self._with_both_signs(period):
            return ()
        for start in _year_from(period, 1 - LONGEST_RUN):
            run = self._shortest_run(start, series)
            if run and run[-1].period >= period and (start == period or self.run_of(start, series) == run):
                return run
        return ()

    def _find_shortest_run(self, start: str, series: Series) -> Run:
        if series not in self._firm_in(start):
            return ()
        run, balance = Run(), Decimal(0)
        for line in filter(None, (self._firm_in(period).get(series) for period in _year_from(start, 0))):
            run, balance = (*run, line), balance + _difference(line)
            if run[1:] and abs(balance) <= tolerance_of(line.expected or Decimal(0)):
                return () if any(map(self._is_in_open_case, run)) or _is_billed_elsewhere(run) else run
        return ()

    def _find_both_signs(self, period: str) -> set[Series]:
        """The series that went both over and under near this month. Few do, and no other can be settled."""
        near = [
            self._firm_in(each) for each in {*_year_from(period, 1 - LONGEST_RUN), *_year_from(period, 0)}
        ]
        under = {series for month in near for series, line in month.items() if line.verdict == Verdict.UNDER}
        return {
            series
            for month in near
            for series in under & month.keys()
            if month[series].verdict == Verdict.OVER
        }

    def _read_firm(self, period: str) -> dict[Series, Line]:
        return {line.series: line for line in self._lines_in(period) if line.is_firm_difference}


def _is_billed_elsewhere(run: Run) -> bool:
    """Whether fields 29, 31 and 32 took at least half of what the undercharges seem to give back.

    Their rise is measured from the month before each undercharge, or from the nearest overcharge if
    they were lower then.
    """
    overcharges = [line for line in run if _difference(line) > 0]
    fell = rose = Decimal(0)
    for line in run:
        if _difference(line) < 0:
            nearest = next((each for each in overcharges[::-1] if each.period < line.period), overcharges[0])
            earlier = (nearest.other_amounts, line.other_amounts_before)
            usual = min((amounts for amounts in earlier if amounts is not None), default=0)
            fell -= _difference(line)
            rose += max((line.other_amounts or Decimal(0)) - usual, Decimal(0))
    return 2 * rose >= fell


def _difference(line: Line) -> Decimal:
    return line.difference or Decimal(0)


@cache
def _year_from(period: str, offset: int) -> tuple[str, ...]:
    return tuple(shift(period, offset + months) for months in range(LONGEST_RUN))
