"""Checks an export's totals and footers. A line is left out only if it holds no readings.

Floats only compare the file's own totals here: no reading is taken from them.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from validators.meters import channels, statements
from validators.meters.choices import ExportError
from validators.meters.statements import METER, caution
from validators.reading import units
from validators.reading.structure import footers
from validators.reading.text.lines import PADDING, shown_line

Floats = NDArray[np.float64]

_NOTE = re.compile(r"(?i)\W*(?:[^\W\d][^0-9;|]*:|(?:notas?|notes?)\b(?! de ))")
_LINES_NAMED = 10
_TOTALS_WITHIN = 1e-3  # since a report rounds its rows and its totals apart


def of_days(name: str, table: Floats) -> tuple[str, list[str]]:
    """The unit of the readings, as each day's total shows it, and any warning. The totals are the last row.

    COES totals in MWh a day of readings in MW.
    """
    unit = next(iter(units.unit_in(name).quantities), "")
    sums, totals = np.nansum(table[:-1], axis=0), np.nan_to_num(table[-1])
    are_powers = totals.any() and np.allclose(sums * 24 / (len(table) - 1), totals, _TOTALS_WITHIN)
    if are_powers and unit.endswith("h"):
        return unit.removesuffix("h"), []
    if np.allclose(sums, totals, _TOTALS_WITHIN):
        return unit, []
    return "", [caution(f"la columna «{name}» no es la suma de las lecturas de cada día. Revise su unidad.")]


def check(
    others: pl.DataFrame, figures: Floats, lines: channels.Rows, table: Floats, preamble: Sequence[str]
) -> Iterator[str]:
    """Refuses a line that may hold data, or that starts another export, and names the rest.

    `others` has each line's number, text and cells, and `figures` has their figures, a row for each column.
    `table` has the figures of the readings, which stand on `lines`.
    """
    running = np.cumsum(np.nan_to_num(np.insert(table, 0, 0, axis=1)), axis=1)
    meter, wrong, since = statements.value_in(preamble, METER), None, 0
    for (line, text, *written), stated in zip(others.iter_rows(), figures.T, strict=True):
        cells = [(cell or "").strip(PADDING) for cell in written]
        above, given = int(np.searchsorted(lines, line)), ~np.isnan(stated)
        sums = (running[given, above], running[given, above] - running[given, since])
        is_sum = any(np.allclose(each, stated[given], _TOTALS_WITHIN) for each in sums)
        place, count = f"Línea {line}: «{shown_line(text)}»", footers.row_count(cells)
        is_heading = statements.value_in([text], METER) not in (None, meter) or (
            not given.any() and channels.is_telling(text) and not footers.is_summary(cells)
        )
        if is_heading and above < len(lines):
            raise ExportError(f"{place} empieza otra exportación. Deje cada una en su archivo.")
        if footers.is_failure(text) or count not in (None, len(lines)):
            raise ExportError(f"{place} indica que la exportación quedó incompleta. Expórtela de nuevo.")
        if count or not re.search("[0-9]", "".join(footers.without_numbering(cells))):
            continue
        if not (is_sum or footers.is_summary(cells) or _NOTE.match(text)):
            raise ExportError(
                f"{place} tiene cifras, pero no una fecha legible, y no es un total. Complete su fecha, "
                "también si está en celdas combinadas, o quite la línea."
            )
        if given.any() and footers.is_total(cells):
            wrong, since = wrong or (None if is_sum else place), above
    if wrong:
        yield caution(f"un total no es la suma de las lecturas, y puede faltar alguna. {wrong}.")
    if named := ", ".join(map(str, others["line"][:_LINES_NAMED])):
        yield f"Líneas que no son lecturas: {named}{'…' if len(others) > _LINES_NAMED else '.'}"
