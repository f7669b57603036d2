"""Makes sure that the lines left out of one of the norm's tables hold no data."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from validators.model.layouts.fields import PLACES, Kind
from validators.reading import units
from validators.reading.arrays import Positions
from validators.reading.notes import Note, too_large
from validators.reading.structure import column_names, footers
from validators.reading.structure.headers import describes_columns
from validators.reading.structure.resemblance import Cells, is_label, is_ruler
from validators.reading.structure.shape import LINE_UNEXPLAINED, OtherLine, Shape
from validators.reading.text.lines import shown_line

_MOST_CLAIMS = 500_000
_EARLIER_LINES = 64  # a month's subtotal may follow one for each day

_Sums = NDArray[np.int64]
"""The number of rows, and then the sum of each decimal field in units of 0.0001."""


class LineAudit:
    """Holds each line that is no row against the rows, once all of them have been added."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._summed = [p for p, field in shape.places.items() if field.kind is Kind.DECIMAL]
        self._total: _Sums = np.zeros(1 + len(self._summed), np.int64)
        self._claims: list[tuple[OtherLine, _Sums]] = []
        self._unread: set[int] = set()
        self._last_of_row = -2
        self.verdicts: dict[int | None, Note] = {}
        """By line, the notes that take the place of «Se omitió»."""
        for title in shape.notes:
            if isinstance(title, OtherLine) and not shape.by_name:
                self._add_line(title, self._total.copy())

    def add(
        self, notes: Sequence[Note], lines: Positions, values: Sequence[pl.Series], unread: Collection[int]
    ) -> None:
        """Adds some rows, with the `values` of each decimal field. The `unread` columns have no known sum."""
        self._unread.update(unread)
        others = [note for note in notes if isinstance(note, OtherLine)]
        if others:
            above = np.searchsorted(lines, [other.line or 0 for other in others])
            running = (np.append(0, column.fill_null(0).to_numpy().cumsum())[above] for column in values)
            for other, rows, sums in zip(others, above, np.column_stack([above, *running]), strict=True):
                self._last_of_row = max(self._last_of_row, lines[rows - 1] if rows else -2)
                self._add_line(other, self._total + sums)
        self._total += np.array([len(lines), *(column.sum() for column in values)], np.int64)
        self._last_of_row = max(self._last_of_row, lines[-1] if len(lines) else -2)

    def finish(self) -> None:
        marks = np.array([np.zeros_like(self._total), *(sums for _, sums in self._claims), self._total])
        for n, (other, sums) in enumerate(self._claims, 1):
            earlier = sums - marks[[*range(n - 1, max(n - _EARLIER_LINES, 0), -1), 0]]
            spans = (span for span in (*earlier, marks[n + 1] - sums, self._total) if span[0])
            self._judge(other, spans)

    def _add_line(self, other: OtherLine, sums: _Sums) -> None:
        if footers.is_failure(other.value or ""):
            self._refuse(other, "es un error de la base de datos: la exportación puede estar incompleta")
        elif other.line == self._last_of_row + 1 and self._continues_a_row(other.cells):
            self._last_of_row += 1
            self._refuse(other, "parece continuar el texto de la fila anterior")
        elif _row_count(other) is not None or self._figures(other):
            if len(self._claims) == _MOST_CLAIMS:
                raise too_large("El archivo", _MOST_CLAIMS, "líneas de totales")
            self._claims.append((other, sums))

    def _continues_a_row(self, cells: Cells) -> bool:
        position, text = next(((p, cell) for p, cell in enumerate(cells) if cell), (0, ""))
        if is_ruler(text) or is_label(cells) or footers.is_closing(text):
            return False
        if sum(map(bool, cells)) > 1 and describes_columns(cells[position:], self._shape.layout, False):
            return False
        last = self._shape.places[max(self._shape.places)]
        field = last if position == 0 and text[0].islower() else self._shape.places.get(position)
        return field is not None and field.kind in (Kind.TEXT, Kind.PRICE)

    def _figures(self, other: OtherLine) -> dict[int, str]:
        """The figures to explain, by column. A title or note may have its own outside the decimal fields."""
        found = {
            p: cell
            for p, cell in enumerate(footers.without_numbering(other.cells))
            if footers.values_of(cell)
        }
        line, shape = other.line or 0, self._shape
        if column_names.are_field_numbers(other.cells, shape.layout):
            return {}
        if line < shape.header_line or (line < shape.first_line and is_label(other.cells)):
            found = {p: cell for p, cell in found.items() if not cell.isdigit()}  # a title's month or RUC
        summed = {p: cell for p, cell in found.items() if p in self._summed}
        is_note = line < shape.first_line or footers.is_summary(other.cells)
        if summed or not found or is_note or is_label(other.cells):
            return summed
        return {p: cell for p, cell in found.items() if p >= min(shape.places)}

    def _judge(self, other: OtherLine, spans: Iterator[_Sums]) -> None:
        """`spans` are the sums of each run of rows that the line may speak of."""
        if (count := _row_count(other)) is not None:
            if all(span[0] != count for span in spans):
                self._refuse(other, f"no coincide con las filas que se leyeron, que son {self._total[0]:,}")
            return
        figures = self._figures(other).items()
        if any(all(self._is_sum(cell, p, span) for p, cell in figures) for span in spans):
            self._check_unit_of_sum(other)
        elif not footers.is_summary(other.cells):
            self._refuse(other, "tiene cifras que no son la suma de las filas")
        elif footers.is_total(other.cells):
            message = (
                f"Se omitió «{other.value}», que no es la suma de las filas. Compruebe que no falte ninguna."
            )
            self.verdicts[other.line] = replace(other, message=message)

    def _check_unit_of_sum(self, other: OtherLine) -> None:
        """«Total MWh» beside the plain sum of the rows shows that they are in MWh."""
        label = " ".join(cell for cell in other.cells if not footers.values_of(cell))
        if message := units.why_line_is_wrong(label, self._shape.layout):
            self.verdicts[other.line] = Note(units.UNIT, message, other.line, other.value)

    def _is_sum(self, cell: str, position: int, span: _Sums) -> bool:
        """Whether the cell is the column's sum, to the places it shows, or elsewhere the count of rows."""
        if position not in self._summed:
            return cell == str(span[0])
        total = Decimal(int(span[1 + self._summed.index(position)])).scaleb(-PLACES)
        rounding = Decimal(int(span[0])).scaleb(-PLACES)  # of the rows, if they were calculated
        return position in self._unread or any(
            abs(figure - total) * 2 <= Decimal(1).scaleb(int(figure.as_tuple().exponent)) + rounding
            for figure in footers.values_of(cell)
        )

    def _refuse(self, other: OtherLine, cause: str) -> None:
        message = (
            f"La línea «{shown_line(' '.join(other.cells))}» no es una fila, y {cause}. Complétela o quítela."
        )
        self.verdicts[other.line] = replace(other, rule=LINE_UNEXPLAINED, message=message)


def _row_count(other: OtherLine) -> int | None:
    """A separator may have cut the count itself, as in «2,976 rows»."""
    whole = footers.row_count([other.value or ""])
    return footers.row_count(other.cells) if whole is None else whole
