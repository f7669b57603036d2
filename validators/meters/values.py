"""Parses an export's cells into exact integers, with the parsers of the norm's tables."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
import polars as pl

from validators.meters import stamps
from validators.meters.cells import NO_READING, SERIAL, UNTIL
from validators.meters.choices import Choices, ExportError, QuestionError
from validators.model.layouts import Field, Kind
from validators.reading import wording
from validators.reading.containers.workbooks.cell_values import TYPED
from validators.reading.conventions import AMBIGUOUS, Conventions, Hint
from validators.reading.structure import day_and_time
from validators.reading.structure.day_and_time import CLOCK
from validators.reading.text.lines import PADDING
from validators.reading.values.columns import ParsedColumn, read_column
from validators.reading.values.dates import STAMP_FORMAT

_RANGE = f"^(.*?{CLOCK}){UNTIL}(?:.+[ T])?({CLOCK})$"

_NUMBER = "(?:0|0?[1-9]|[1-9][0-9]{1,3})"
_STAMP = Field(1, "Fecha", "Fecha", Kind.STAMP, "201307010015")
_FIGURE = Field(2, "Lectura", "Lectura", Kind.FIGURE, "12.5")
_HINTS = {"point": Hint.POINT, "comma": Hint.COMMA, "dmy": Hint.DAY_FIRST, "mdy": Hint.MONTH_FIRST}
_EXCEL_EPOCH = datetime(1899, 12, 30)
_STEPS = (1, 3, 5, 15, 30, 60)


@dataclass(frozen=True, slots=True)
class Parsed:
    """Cells as they were `written`, and as they were parsed under the `conventions` that they show."""

    written: pl.Series
    column: ParsedColumn
    conventions: Conventions

    def error(self, row: int, place: str) -> ExportError:
        """The refusal or the question for a cell that was not read."""
        faults = (remark for remark, rows in self.column.remarks if not remark.rule.is_form and row in rows)
        if (remark := next(faults, None)) is None:
            return ExportError(f"{place}: «{self.written[row]}» no cabe en la Tabla 4, o está incompleto.")
        described = wording.described(self.written, self.column, np.array([row]), remark)
        value, message = described["value", "message"].row(0)
        known = self.conventions
        if remark.rule is AMBIGUOUS and self.column.field is _STAMP:
            options = {"dmy": "Día, mes y año", "mdy": "Mes, día y año"}
            question = f"{place}: «{value}» no aclara si va primero el día o el mes."
            if not (known.order and known.short_year_order):
                return QuestionError(question, "dates", options)
        elif remark.rule is AMBIGUOUS and not (known.mark and known.groups_thousands):
            options = {"point": "Punto decimal y coma de miles", "comma": "Coma decimal y punto de miles"}
            return QuestionError(
                f"{place}: «{value}» no aclara cuál es el separador decimal.", "decimal", options
            )
        return ExportError(f"{place}: {message}")


def read_stamps(days: pl.Series, times: pl.Series | None, choices: Choices) -> tuple[pl.Series, Parsed]:
    """Minutes since 1970, and null where they cannot be read. A range is read as its start."""
    written, days = days, _respelled(days.str.strip_chars(PADDING), SERIAL, _from_serial)
    if _may_be_swapped(written):
        raise ExportError(
            "Las fechas mezclan celdas de fecha con texto: Excel intercambió el día y el mes de algunas "
            "al abrir el archivo. Use la exportación original del medidor."
        )
    if times is not None:
        days = day_and_time.joined(days, _clocks(times.str.strip_chars(PADDING)))
    starts = days.str.replace(_RANGE, "$1") if _are_ranges(days) else days
    parsed = _parsed(starts, _STAMP, choices, is_sheet=False)
    column = parsed.column
    minutes = column.values.str.to_datetime(STAMP_FORMAT).dt.epoch("s") // 60
    return minutes if column.index is None else minutes.gather(column.index), parsed


def marks_of(times: pl.Series) -> str | None:
    """Which end the stamps mark, if their form tells: a range is read as its start, a number as its end."""
    cells = times.str.strip_chars(PADDING)
    if _are_ranges(cells):
        return "start"
    return (
        "end"
        if cells.str.contains(f"^{_NUMBER}$").all() and cells.cast(pl.Int64).le(stamps.DAY).all()
        else None
    )


def read_figures(cells: pl.Series, choices: Choices, *, is_sheet: bool) -> tuple[pl.DataFrame, Parsed]:
    """Each figure's `digits` and decimal `places`. A cell that is neither read nor missing `is_unread`."""
    written = _respelled(cells, "[-+]?[0-9]+(?:[.,][0-9]+)?[Ee][-+]?[0-9]{1,2}|.*E[-+]00[0-9]", _in_full)
    parsed = _parsed(written, _FIGURE, choices, is_sheet=is_sheet)
    text = pl.col("text")
    digits = text.str.replace(".", "", literal=True).cast(pl.Int64, strict=False)
    places = (text.str.len_bytes() - text.str.find(".", literal=True) - 1).fill_null(0).cast(pl.Int32)
    figures = pl.DataFrame({"text": parsed.column.text()}).select(digits=digits, places=places)
    unread = figures["digits"].is_null()
    at = unread.arg_true()
    is_missing = cells.gather(at).fill_null("").str.strip_chars(PADDING).str.contains(f"^{NO_READING}$")
    return figures.with_columns(is_unread=unread.scatter(at, ~is_missing) if len(at) else unread), parsed


def _are_ranges(cells: pl.Series) -> bool:
    """Whether they are ranges. «00:15-05:00» is none if its second part, an offset, never changes."""
    return bool(re.match(_RANGE, cells[0])) and cells.str.extract(_RANGE, 2).drop_nulls().n_unique() > 1


def _may_be_swapped(days: pl.Series) -> bool:
    """Excel makes date cells of the days up to the 12th, month first, and leaves the rest as text."""
    cells = days.filter(days.str.ends_with(TYPED))
    are_scattered = cells.str.slice(0, 7).n_unique() > cells.str.slice(8, 2).n_unique()
    return len(cells) < len(days) and are_scattered


def _parsed(written: pl.Series, field: Field, choices: Choices, *, is_sheet: bool) -> Parsed:
    column = read_column(written, field, Conventions())
    found = Conventions.inferred(column.hints, is_sheet=is_sheet)
    if field is _FIGURE and choices.decimal:
        found = replace(found, mark=_HINTS[choices.decimal], groups_thousands=True)
    if field is _STAMP and choices.dates:
        found = replace(found, order=_HINTS[choices.dates], short_year_order=_HINTS[choices.dates])
    return Parsed(written, column if found == Conventions() else read_column(written, field, found), found)


def _respelled(cells: pl.Series, pattern: str, spell: Callable[[str], str]) -> pl.Series:
    """Respells the cells that match, each distinct one once."""
    found = cells.filter(cells.str.contains(f"^\\s*(?:{pattern})\\s*$")).unique()
    return cells.replace(found, list(map(spell, found))) if len(found) else cells


def _in_full(exponent: str) -> str:
    try:
        number = Decimal(exponent.replace(",", "."))
    except ArithmeticError:
        return exponent
    # With four places at least, so that the mark is never taken for a thousands separator.
    text = f"{number:.{max(4, -int(number.as_tuple().exponent))}f}"
    return (
        text.replace(".", ",") if "," in exponent else text if "." in exponent else text.removesuffix(".0000")
    )


def _minutes(days: str) -> int:
    return round(Decimal(days.replace(",", ".")) * stamps.DAY)


def _from_serial(days: str) -> str:
    return (_EXCEL_EPOCH + timedelta(minutes=_minutes(days))).isoformat(" ", "minutes")


def _clocks(times: pl.Series) -> pl.Series:
    """Times of day, from times such as 0015, from fractions of a day, or from the intervals' numbers."""

    def clock(minutes: int) -> str:
        return f"{minutes // 60}:{minutes % 60:02}"

    if times.str.contains(":").any():
        return times
    if times.str.contains("^0[.,]").any():
        return _respelled(times, "0[.,][0-9]+|[01]", lambda days: clock(_minutes(days)))
    numbers = set(times.cast(pl.Int64, strict=False).drop_nulls().unique())
    count = max(numbers, default=0) + (0 in numbers)
    if times.str.contains("^0[0-9]{3}$").any() or count > stamps.DAY:
        return _respelled(times, "[0-9]{1,4}", lambda packed: f"{int(packed) // 100}:{int(packed) % 100:02}")
    if (step := next((step for step in _STEPS if step * count == stamps.DAY), None)) is None:
        raise ExportError(
            f"Los intervalos están numerados hasta el {count}, y un día tiene 96 cuartos de hora. Exporte "
            "días completos, o la hora de cada intervalo."
        )
    return _respelled(times, "[0-9]{1,4}", lambda number: clock((int(number) + (0 in numbers)) * step))
