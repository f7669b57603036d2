"""Finds the parts of a meter's export: its preamble, its header, and the columns of its stamps."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import polars as pl

from catalogs.kinds import folded
from validators.meters import stamp_columns, statements
from validators.meters.cells import DATED, DAY, SERIAL, kind_of, mostly
from validators.meters.choices import ExportError, NoReadingsError
from validators.reading import sheets
from validators.reading.containers.sources import Source
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.structure.day_and_time import CLOCK
from validators.reading.structure.resemblance import Cells, is_label, is_ruler
from validators.reading.text import encodings, lines, quoting
from validators.report.policy import Limits

_DAY_NAME = "(?i)fecha|d[ií]a|date|time"
_HEAD, _SPREAD = 120, 60  # lines sampled from a file's start, and from the rest of it
_MOST_HEADER_LINES = 6
_FEWEST_TIMES = 24
_MOST_CELLS = 30_000_000


@dataclass(frozen=True, slots=True)
class Structure:
    """An export's parts. `body` has the lines from the first reading on, and `rows` a sample of readings.

    The time is in the `day` column, in the `time` column, or in the header, over the columns of `times`.
    `stamp_columns` also has the columns that repeat the stamp. `marks` is start or end, if the file says so.
    A sheet's name counts as part of its `preamble`, and its `struck` lines have a cell struck through.
    """

    separator: str
    preamble: Sequence[str]
    header: Sequence[Cells]
    names: Sequence[str]
    body: pl.DataFrame
    struck: Collection[int]
    rows: Sequence[Cells]
    day: int
    time: int | None
    times: dict[int, str]
    stamp_columns: set[int]
    marks: str | None


def find_structure(source: Source, limits: Limits) -> Structure:
    text = _lines(source, limits)
    spread = text[_HEAD :: len(text) // _SPREAD + 1]
    sample = dict(pl.concat([text.head(_HEAD), spread, text.tail()]).sort("line").iter_rows())
    separator, split, dated = _dated_lines(sample, CELL_SEPARATOR * source.is_sheet + lines.SEPARATORS)
    day = Counter(dated.values()).most_common(1)[0][0]
    first = _first_row(split, [line for line in dated if dated[line] == day], day)
    rows: list[Cells] = [split[line] for line in split if line >= first and _starts_a_day(split[line], day)]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if is_ragged := separator == CELL_SEPARATOR:  # a sheet's rows end at their last value
        width = max(map(len, rows))
    rows = [_padded(row, width) for row in rows]
    figures = [p for p in range(width) if p != day and mostly(rows, p, "figure")]
    header = _header({line: cells for line, cells in split.items() if line < first}, figures)
    named = max(map(len, header.values()), default=width)
    if not is_ragged and any(cell for row in rows[:1] + rows[-1:] for cell in row[named:width]):
        raise ExportError(
            f"Las filas tienen {width} columnas, y el encabezado {named}. Si la coma separa las columnas, "
            "no puede ir en los números ni en la fecha: exporte el perfil con punto y coma."
        )
    width = max(width, named) if is_ragged else width
    if width * len(text) > _MOST_CELLS:
        raise ExportError(f"El archivo pasa de {_MOST_CELLS:,} celdas. Repártalo en varios.")
    rows, cells = [_padded(row, width) for row in rows], [_padded(row, width) for row in header.values()]
    if source.sheet and (symbols := sheets.units_in_formats(source.sheet, figures, first)):
        cells.append([symbols.get(position, "") for position in range(width)])  # as a row of units would
    names = [name_of([row[p] for row in cells]) or f"columna {p + 1}" for p in range(width)]
    stamps, times = stamp_columns.candidates(rows, names, day), _times_in(cells)
    if not (stamps or times):
        raise _no_readings(sample)
    (day, time), marks = ((day, None), None) if times else stamp_columns.chosen(stamps, names, rows)
    above = {line: written for line, written in sample.items() if line < first}
    preamble = [written for line, written in above.items() if line not in header]
    return Structure(
        separator=separator,
        preamble=[*preamble, source.sheet.name] if source.sheet else preamble,
        header=cells,
        names=names,
        body=text.filter(pl.col("line") >= first, ~pl.col("text").is_in(list(above.values()))),
        struck=source.sheet.struck.keys() if source.sheet else (),
        rows=rows,
        day=day,
        time=time,
        times=times,
        stamp_columns={day, *(p for pair in stamps if not times for p in pair if p is not None)},
        marks=marks,
    )


def name_of(parts: Sequence[str]) -> str:
    return lines.shown_line(" ".join(dict.fromkeys(filter(None, parts))))


def _lines(source: Source, limits: Limits) -> pl.DataFrame:
    """The lines that are not blank, with their numbers."""
    encoding = encodings.Encoding() if source.is_sheet else encodings.detect(source.stream)
    blocks = lines.blocks(encoding.utf8(source.stream, 2**22), 16 * limits.line_bytes, 2**22)
    texts = (block.series() for block in blocks)
    numbered = pl.concat([pl.Series(dtype=pl.String), *texts]).to_frame("text").with_row_index("line", 1)
    return numbered.filter(pl.col("text").str.contains(f'[^{lines.PADDING}{CELL_SEPARATOR}|;,"]'))


def _padded(cells: Cells, width: int) -> Cells:
    return [*cells, *[""] * width][:width]


def _dated_lines(sample: dict[int, str], separators: str) -> tuple[str, dict[int, list[str]], dict[int, int]]:
    """The separator, the cells of each line, and the day's column in each line that may be a reading."""
    splits = {s: {line: quoting.split(text, s) for line, text in sample.items()} for s in separators}

    def best(*, is_serial: bool) -> tuple[str, dict[int, int]]:
        days = {
            separator: {n: d for n in split if (d := _day_in(split[n], is_serial=is_serial)) is not None}
            for separator, split in splits.items()
        }
        return max(days.items(), key=lambda found: len(found[1]))

    separator, dated = best(is_serial=False)
    # Where hardly a line has a date, the days may be Excel's serial numbers.
    if len(dated) * 10 <= len(sample) and (by_serial := best(is_serial=True))[1]:
        separator, dated = by_serial
    if not dated:
        raise _no_readings(sample)
    return separator, splits[separator], dated


def _day_in(cells: Cells, *, is_serial: bool) -> int | None:
    kinds = [kind_of(cell) for cell in cells[:_FEWEST_TIMES]]
    days = [p for p, k in enumerate(kinds) if (re.fullmatch(SERIAL, cells[p]) if is_serial else k in DATED)]
    # A meter's number may look like a day, and stands before it.
    day = next((p for p in days if not (cells[p].isdigit() and p + 1 in days and kinds[p] == "day")), None)
    others = {kind for p, kind in enumerate(kinds) if p != day}
    is_row = "figure" in others or ("empty" in others and "word" not in others and "stamp" in kinds)
    return day if is_row and not is_label(cells) else None


def _no_readings(sample: dict[int, str]) -> ExportError:
    has_times = len(re.findall(CLOCK, " ".join(sample.values()))) >= _FEWEST_TIMES
    return (ExportError if has_times else NoReadingsError)(
        "No se encontraron filas con fecha, hora y lectura. Exporte el perfil de carga con una fila por "
        "intervalo, y con sus columnas separadas por tabulaciones, barras, comas o punto y coma."
    )


def _starts_a_day(cells: Cells, day: int) -> bool:
    return len(cells) > day and bool(re.match(f"{DAY}|{SERIAL}$", cells[day])) and not is_label(cells)


def _first_row(split: dict[int, list[str]], dated: Sequence[int], day: int) -> int:
    """The line of the first reading, however faulty, so that no reading passes for the preamble."""
    words = {line: list(map(kind_of, cells[:_FEWEST_TIMES])).count("word") for line, cells in split.items()}
    usual = max(words[line] for line in dated[len(dated) // 2 :])
    first, *later = (line for line in dated if words[line] <= usual + 1)
    # The export's own date may stand above the header, in a line of another width.
    if later and len(split[first]) != len(split[later[0]]):
        between = (cells[day : day + 1] for line, cells in split.items() if first < line < later[0])
        first = later[0] if any(re.search(_DAY_NAME, "".join(cell)) for cell in between) else first
    for line in reversed([line for line in split if line < first]):
        cell = "".join(split[line][day : day + 1])
        is_fact = is_label(split[line]) or (day > 0 and words[line] > usual)
        if is_fact or not re.match(rf"{DAY}|{SERIAL}$|[0-9]\w?[-/.]\w+[-/.][0-9]", cell):
            break
        first = line
    return first


def _header(above: dict[int, list[str]], figures: Sequence[int]) -> dict[int, list[str]]:
    """The last lines that have names over the channels, and perhaps their units below."""
    found: dict[int, list[str]] = {}
    for line, cells in reversed(above.items()):
        if is_ruler("".join(cells)) or (found and _is_about_the_customer(cells, found, figures)):
            continue
        over = [cells[p] for p in figures if p < len(cells) and cells[p]]
        named = [
            c for c in over if len(over) >= _FEWEST_TIMES or re.search(r"[^\W\d]|^[0-9]{3,}$|\..\d?\.", c)
        ]
        is_fact = is_label(cells) or bool(statements.value_in([";".join(cells)], statements.METER))
        is_narrow = bool(found) and (len(figures) > 1 or len(cells) < len(next(iter(found.values()))))
        if named and (len(named) > 1 or not (is_narrow or (is_fact and sum(map(bool, cells)) == 2))):
            found[line] = cells
        elif found:
            break
    return dict(sorted(found.items())[-_MOST_HEADER_LINES:])


def _is_about_the_customer(cells: Cells, below: dict[int, list[str]], figures: Sequence[int]) -> bool:
    """Whether it is a line such as «Cliente;ACME;Generación», over names that already tell columns apart."""
    names = {tuple("".join(row[p : p + 1]) for row in below.values()) for p in figures}
    is_customer = re.fullmatch(statements.CUSTOMER, folded(next(filter(None, cells))))
    return bool(is_customer) and len(names) == len(figures) > 1


def _times_in(header: Sequence[Cells]) -> dict[int, str]:
    """Where each row is a day, the columns that the header gives a time or an interval's number."""
    for cells in header:
        times = {p: cell for p, cell in enumerate(cells) if kind_of(cell) == "clock"}
        found = (re.fullmatch(r"[A-Za-z_ ]*([0-9]{1,4})", cell) for cell in cells)
        numbers = {p: number[1] for p, number in enumerate(found) if number}
        is_counted = [int(n) for n in numbers.values()] == list(range(1, len(numbers) + 1))
        if len(times := times or (numbers if is_counted else {})) >= _FEWEST_TIMES:
            return times
    return {}
