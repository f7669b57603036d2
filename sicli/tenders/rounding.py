"""Rounds exact fractions to decimals, singly or as a table whose sums are preserved."""

import math
from collections import deque
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

QUANTITY_PLACES = 6  # one watt, or one watt-hour


def nearest(value: Fraction, places: int = QUANTITY_PLACES) -> Decimal:
    """Rounds half up. The value must not be negative."""
    return _decimal(math.floor(value * 10**places + Fraction(1, 2)), places)


def down(value: Fraction) -> Decimal:
    return _decimal(math.floor(value * 10**QUANTITY_PLACES), QUANTITY_PLACES)


def up(value: Fraction) -> Decimal:
    return _decimal(math.ceil(value * 10**QUANTITY_PLACES), QUANTITY_PLACES)


def round_table(table: Sequence[Sequence[Fraction]], places: int = QUANTITY_PLACES) -> list[list[Decimal]]:
    """Rounds shares so that they still add up, across and down.

    Each cell, each row's sum, each column's sum and the total is the exact figure rounded up or down,
    and so is the exact figure wherever that fits in `places`.
    """
    if not table:
        return []
    unit = math.lcm(*{cell.denominator for row in table for cell in row})
    scaled = [[c.numerator * (unit // c.denominator) * 10**places for c in row] for row in table]
    # One more column and one more row take the slack, so that every line's remainders make whole units.
    remainders = [[cell % unit for cell in row] + [-sum(row) % unit] for row in scaled]
    remainders.append([-sum(column) % unit for column in zip(*remainders, strict=True)])
    raised = _CellsToRoundUp(remainders, unit).rows_by_column
    return [
        [_decimal(cell // unit + (i in raised[j]), places) for j, cell in enumerate(row)]
        for i, row in enumerate(scaled)
    ]


def _decimal(units: int, places: int) -> Decimal:
    return Decimal(f"{units}E-{places}")


class _CellsToRoundUp:
    """Chooses the cells that go up: in each row and column, as many as its remainders add up to.

    This is a bipartite matching. The remainders are a fractional solution, so a whole one exists.
    """

    def __init__(self, remainders: list[list[int]], unit: int) -> None:
        self._inexact = [[j for j, remainder in enumerate(row) if remainder] for row in remainders]
        self._quota = [sum(column) // unit for column in zip(*remainders, strict=True)]
        self.rows_by_column: list[set[int]] = [set() for _ in self._quota]
        unspent = [0] * len(self._quota)
        for i, row in enumerate(remainders):
            # Serving first the columns that are owed most leaves little for the search to mend.
            unspent = [before + remainder for before, remainder in zip(unspent, row, strict=True)]
            owed = sum(row) // unit
            chosen = sorted(filter(self._has_room, self._inexact[i]), key=unspent.__getitem__, reverse=True)
            for j in chosen[:owed]:
                self.rows_by_column[j].add(i)
                unspent[j] -= unit
            for _ in range(owed - len(chosen)):
                self._round_up_one_more(i)

    def _has_room(self, column: int) -> bool:
        return len(self.rows_by_column[column]) < self._quota[column]

    def _round_up_one_more(self, start: int) -> None:
        """Finds the shortest chain of rows that can each move a unit to another column, and moves them."""
        moves: dict[int, list[tuple[int, int]]] = {start: []}
        waiting, seen = deque([start]), set[int]()
        while True:
            row = waiting.popleft()
            for column in self._inexact[row]:
                if column in seen or row in self.rows_by_column[column]:
                    continue
                if self._has_room(column):
                    for i, j in [*moves[row], (row, column)]:
                        self.rows_by_column[j] ^= {i}
                    return
                seen.add(column)
                for other in sorted(self.rows_by_column[column] - moves.keys()):
                    moves[other] = [*moves[row], (row, column), (other, column)]
                    waiting.append(other)
