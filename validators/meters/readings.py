"""Brings an export, whatever its layout, to one shape: a row for each meter, channel and stamp."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from validators.meters import channels, other_lines, statements, values
from validators.meters.cells import DAY, SERIAL
from validators.meters.choices import Choices, ExportError
from validators.meters.columns import Columns, columns_of, said_in_cells
from validators.meters.structure import Structure, name_of
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.conventions import Hint
from validators.reading.text import quoting
from validators.reading.text.lines import PADDING

_MOST_OTHER_LINES = 50_000


class ChannelRows(NamedTuple):
    """One channel of one meter, by its `rows` in the file's readings."""

    number: int
    name: str
    rows: channels.Rows


@dataclass(frozen=True, slots=True)
class Readings:
    """A file's readings. `frame` has their `line`, `stamp`, `digits`, `places` and `is_unread`.

    `labels` has the supply and the status on each meter's lines, and `said` the lines that are no readings.
    """

    frame: pl.DataFrame
    meters: dict[str | None, list[ChannelRows]]
    labels: dict[str | None, pl.DataFrame]
    figures: values.Parsed
    said: tuple[str, ...]
    stamp_names: Sequence[str]
    marks: str | None
    remarks: Sequence[str]


def read_readings(found: Structure, choices: Choices) -> Readings:
    columns, (cells, others) = columns_of(found, choices), _split(found)
    _check_none_is_annulled(found, cells)
    positions = [*columns.values, *([] if columns.total is None else [columns.total])]
    stacked = pl.concat([frame[str(p)] for frame in (cells, others) for p in positions])
    figures, parsed = values.read_figures(stacked, choices, is_sheet=found.separator == CELL_SEPARATOR)
    stamps, marks, remarks = _stamps(found, cells, choices)
    hints = []
    if len(others) or columns.total is not None:
        floats = (figures["digits"] / 10.0 ** figures["places"]).to_numpy()
        table, rest = (
            part.reshape(len(positions), -1) for part in np.split(floats, [len(cells) * len(positions)])
        )
        remarks += other_lines.check(others, rest, cells["line"].to_numpy(), table, found.preamble)
        if columns.total is not None:
            unit, warnings = other_lines.of_days(found.names[columns.total], table)
            hints, remarks = [unit], remarks + warnings
    if len(names := {named.channel for named in columns.values.values()}) == 1 and not columns.describing:
        hints.append(channels.titled(found.preamble, name_of([*names, *hints])))
    count = len(columns.values)
    frame = figures[: len(cells) * count].with_columns(
        line=pl.concat([cells["line"]] * count), stamp=stamps if found.times else pl.concat([stamps] * count)
    )
    said = tuple(dict.fromkeys([*found.preamble, *others["text"], *said_in_cells(found)]))
    marks = marks or choices.stamps or found.marks or statements.marks_in(said)
    stamp_names = [found.names[p] for p in (found.day, found.time) if p is not None]
    return Readings(
        frame, *_by_meter(found, cells, columns, hints), parsed, said, stamp_names, marks, remarks
    )


def _split(found: Structure) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows and the other lines, each with a column for each position."""
    text, separator, width = found.body["text"], found.separator, len(found.names)
    if separator != CELL_SEPARATOR and text.str.contains('"', literal=True).any():
        text, separator = _unquoted(text, separator), CELL_SEPARATOR
    split = text.str.split_exact(separator, width - 1).struct.rename_fields(list(map(str, range(width))))
    counts = text.str.count_matches(separator, literal=True) + 1
    frame = found.body.with_columns(split.struct.unnest())
    is_row = pl.col(str(found.day)).str.contains(f"^[{PADDING}]*(?:{DAY}|{SERIAL})")
    if found.time is not None:
        is_row &= ~pl.col(str(found.time)).fill_null("").str.contains(statements.SUMMARY)
    # A last line with a date alone is the report's own.
    mask = frame.select(
        is_row.fill_null(False) & ((counts > 1) | (pl.col("line") < pl.max("line")))
    ).to_series()
    if (~mask).sum() > _MOST_OTHER_LINES:
        raise ExportError(f"Línea {frame.filter(~mask)['line'][0]}: falta la fecha, como en muchas otras.")
    # Rows may end in separators, or lack them. A sheet's rows end at their last value.
    used = (p for p in range(width) if any(row[p] for row in (*found.header, *found.rows)))
    fewest = 0 if found.separator == CELL_SEPARATOR else max(used) + 1
    for row in (mask & ((counts < fewest) | (counts > width))).arg_true():
        if counts[row] < fewest or any(cell.strip(PADDING) for cell in text[row].split(separator)[width:]):
            raise ExportError(
                f"Línea {frame['line'][row]}: tiene {counts[row]} columnas, y las demás {width}. "
                "Corríjala, o quítela si no es una lectura."
            )
    return frame.filter(mask), frame.filter(~mask)


def _check_none_is_annulled(found: Structure, rows: pl.DataFrame) -> None:
    marked = rows["text"].str.contains("(?i)anulad") | rows["line"].is_in(list(found.struck))
    if len(annulled := rows["line"].filter(marked)):
        raise ExportError(
            f"Línea {annulled[0]}: la lectura está anulada o tachada. Quítela si no vale, o quite la marca."
        )


def _unquoted(text: pl.Series, separator: str) -> pl.Series:
    """The lines with their quotes taken off, and their cells parted by a character that none holds."""
    end = f"\\x{ord(separator):02x}"
    simple = f'(?:"[^"{end}]*"|[^"{end}]*)'
    hard = (~text.str.contains(f"^(?:{simple}{end})*{simple}$")).arg_true()
    plain = text.str.replace_many(['"', separator], ["", CELL_SEPARATOR])
    return plain.scatter(hard, [CELL_SEPARATOR.join(quoting.split(line, separator)) for line in text[hard]])


def _stamps(
    found: Structure, cells: pl.DataFrame, choices: Choices
) -> tuple[pl.Series, str | None, list[str]]:
    """The stamps of the rows or, where the header has the times, of each column in turn.

    They come with the end of the interval that they mark, if their form leaves no doubt, and with remarks.
    """
    days, times = cells[str(found.day)], None if found.time is None else cells[str(found.time)].fill_null("")
    if found.times:
        named = [re.sub("^0?0:00(:00)?$", "24:00", t) if n else t for n, t in enumerate(found.times.values())]
        times = pl.Series(named).gather(np.repeat(np.arange(len(named)), len(days)))
        days = pl.concat([days] * len(named))
    stamps, parsed = values.read_stamps(days, times, choices)
    if stamps.has_nulls():
        row = stamps.is_null().arg_true()[0]
        raise parsed.error(row, f"Línea {cells['line'][row % len(cells)]}, «{found.names[found.day]}»")
    is_month_first = Hint.MONTH_FIRST in (parsed.conventions.order, parsed.conventions.short_year_order)
    remarks = ["Las fechas se leyeron con el mes antes del día."] * is_month_first
    return stamps, values.marks_of(days if times is None else times), remarks


def _by_meter(
    found: Structure, cells: pl.DataFrame, columns: Columns, hints: Sequence[str]
) -> tuple[dict[str | None, list[ChannelRows]], dict[str | None, pl.DataFrame]]:
    """Each meter's channels and labels. `hints` are words that the file adds to its channels' names."""
    labelled = cells.select(
        "line",
        *(_label(position).alias(label) for label, position in columns.labels.items()),
        *(pl.col(str(p)).fill_null("").str.strip_chars(PADDING) for p in columns.describing),
    ).with_row_index("row")
    if labelled["meter"].has_nulls() and labelled["meter"].count():
        raise ExportError(f"Línea {labelled.filter(pl.col('meter').is_null())['line'][0]}: falta el medidor.")
    meters, labels, numbers = defaultdict(list), {}, dict[str, int]()
    has_a_unit_each = len(columns.values) > 1 and all(p - 1 in columns.values for p in columns.describing)
    is_apart = has_a_unit_each and len(columns.describing) > 1
    for (meter,), own in labelled.partition_by("meter", as_dict=True).items():
        for index, (position, named) in enumerate(list(columns.values.items())[: 1 if found.times else None]):
            keys = [str(p) for p in columns.describing if not is_apart or p - 1 == position]
            # Where each row is a day, one channel takes all the columns.
            offsets = (np.arange(len(columns.values)) if found.times else index) * len(cells)
            for words, part in own.partition_by(keys, as_dict=True).items() if keys else [((), own)]:
                said = (f"canal {word}" if word.isdigit() else word for word in map(str, words))
                name, number = name_of([*said, named.channel, *hints]) or "valor", position + 1
                if named.meter or keys:  # one number serves every meter that has this channel
                    is_free = number not in numbers.values()
                    number = numbers.setdefault(name, number if is_free else len(found.names) + len(numbers))
                rows = (part["row"].cast(pl.Int64).to_numpy()[:, np.newaxis] + offsets).ravel()
                meters[named.meter or meter].append(ChannelRows(number, name, rows))
                labels[named.meter or meter] = own
    return meters, labels


def _label(position: int | None) -> pl.Expr:
    if position is None:
        return pl.lit(None, pl.String)
    text = pl.col(str(position)).str.strip_chars(PADDING + "'=").str.to_uppercase()
    return pl.when(text != "").then(text)
