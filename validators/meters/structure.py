"""Finds the parts of a meter's export: its preamble, its header, its stamps and its channels."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from catalogs.kinds import folded
from validators.meters.channels import names_reactive
from validators.meters.choices import ExportError
from validators.model.layouts import Field, Kind, Layout
from validators.reading.structure.day_and_time import are_day_and_time
from validators.reading.structure.recognition import Head
from validators.reading.structure.resemblance import Cells, is_label, is_ruler
from validators.reading.structure.shape import Shape
from validators.reading.text import quoting
from validators.reading.text.lines import shown_line

STAMP_FIELD, METER_FIELD, SUPPLY_FIELD, STATUS_FIELD, FIRST_CHANNEL_FIELD = range(1, 6)
NO_READING = r"(?i:|-+|\?+|null|nan|#?n[/.]?[ad]\.?|s/d)"

_STAMP = re.compile(r"(?:19|20)[0-9]{6}[T _]?[0-9]{4}(?:[0-9]{2})?|.*[0-9].*[0-9][T ,]+[0-9]{1,2}:[0-9]{2}.*")
_DAY_LIKE = re.compile(r"[0-9]{6}|\w{1,4}[-/. ]\w+[-/., ]+[0-9]")
_CLOCK = re.compile(r"[0-9]:[0-9]{2}|^[0-9]{4}$")
_FIGURE = re.compile(r"[-+(]?[0-9.,][0-9.,' \xa0]*(?:[Ee][-+][0-9]+)?[-)]?")
_NUMBER_OF = r"(?:(?:n(?:ro|um|umero|o|°|º)?|cod(?:igo)?|id|nombre)\.?[ _]?(?:del?[ _])?)?"
_METER = (
    rf"{_NUMBER_OF}(?:serie(?: del? medidor)?|medidor|contador|meter|serial|device)"
    r"(?:[ _]?(?:id|name|number|serial|n[o°º]\.?))*"
)
_SUPPLY = rf"{_NUMBER_OF}(?:suministro|supply)(?:[ _]usuario)?"
_STATUS = r"(?:estado|status|flags?|calidad|quality)(?: del? .+)?"
_VALUE = r"""["\s]*[:=#;,|\t\x1f][\s";,|\x1f]*([^";,|\t\x1f]+)"""
_START = re.compile(r"inici|start|desde|begin|\bfrom\b")
_END = re.compile(r"(?<![a-z])(?:fin|end|hasta|termino|to$)")
_UTC = re.compile(r"(?:utc|gmt)(?!\s?[-−–]\s?0?5)")
_MOST_HEADER_LINES = 3
_MOST_COLUMNS = 256


@dataclass(frozen=True, slots=True)
class StampColumns:
    """Where the stamp is: whole in `day`, or with its `time` apart."""

    day: int
    time: int | None = None

    @property
    def positions(self) -> tuple[int, ...]:
        return (self.day,) if self.time is None else (self.day, self.time)


@dataclass(frozen=True, slots=True)
class Structure:
    """An export's parts. The shape's fields are the stamp, meter, supply and status, then the channels.

    `marks` is start or end where the header says which one the stamps mark.
    """

    shape: Shape
    preamble: Sequence[str]
    stamp_names: Sequence[str]
    marks: str | None


def meter_named_in(line: str) -> str | None:
    """The value of a line such as «Medidor: 0000123»."""
    return _value_in(line, _METER)


def supply_named_in(line: str) -> str | None:
    return _value_in(line, _SUPPLY)


def _value_in(line: str, label: str) -> str | None:
    found = re.match(rf'["\s]*{label}{_VALUE}', folded(line))
    return " ".join(found[1].upper().split()) or None if found else None


def find_structure(head: Head, separators: str) -> Structure:
    splits = {s: {n: quoting.split(text, s)[:_MOST_COLUMNS] for n, text in head.items()} for s in separators}
    readings = {s: {n: cells for n, cells in splits[s].items() if _is_reading(cells)} for s in separators}
    separator = max(separators, key=lambda s: len(readings[s]))
    if not readings[separator]:
        raise ExportError(
            "No se encontraron filas con fecha, hora y lectura. Exporte el perfil de carga con una fila por "
            "intervalo, y con sus columnas separadas por tabulaciones, barras, comas o punto y coma."
        )
    width = Counter(map(len, readings[separator].values())).most_common(1)[0][0]
    lines = splits[separator]
    rows = [cells for cells in readings[separator].values() if len(cells) == width]
    stamps = _stamp_columns(rows, width)
    first = _first_row(lines, stamps[0], rows)
    in_stamps = {position for stamp in stamps for position in stamp.positions}
    figures = [p for p in range(width) if p not in in_stamps and _holds_figures(rows, p)]
    header = _header_lines({n: cells for n, cells in lines.items() if n < first}, figures)
    if separator not in "|\t;,":  # a sheet's rows end at their last value
        widest = max(len(lines[n]) for n in (*header, *readings[separator]))
        figures, width = [*figures, *range(width, widest)], widest
    names = [_name(position, [lines[n] for n in header]) for position in range(width)]
    stamp, marks = _chosen_stamp(stamps, names)
    labels = [_column_named(label, names) for label in (_METER, _SUPPLY, _STATUS)]
    # A channel whose values are all unreadable must be refused, and not overlooked.
    named = (p for p, name in enumerate(names) if p not in in_stamps and names_reactive(name) is not None)
    channels = sorted(p for p in {*figures, *named} if p not in labels)
    fields = (
        Field(STAMP_FIELD, names[stamp.day], names[stamp.day], Kind.STAMP, "201307010015", required=True),
        Field(METER_FIELD, "Medidor", "Medidor", Kind.CODE),
        Field(SUPPLY_FIELD, "Suministro", "Suministro", Kind.CODE),
        Field(STATUS_FIELD, "Estado", "Estado", Kind.CODE),
        *(
            Field(n, names[p], names[p], Kind.FIGURE, "12.5")
            for n, p in enumerate(channels, FIRST_CHANNEL_FIELD)
        ),
    )
    shape = Shape(
        Layout(0, "", "", fields, key=(STAMP_FIELD,)), separator, (stamp.day, *labels, *channels),
        range(width), width, first, header=head[header[-1]] if header else None, names=tuple(names),
        time_column=stamp.time,
    )  # fmt: skip
    preamble = [text for n, text in head.items() if n < first and n not in header]
    return Structure(shape, preamble, [names[position] for position in stamp.positions], marks)


def _column_named(label: str, names: Sequence[str]) -> int | None:
    return next((position for position, name in enumerate(names) if re.fullmatch(label, folded(name))), None)


def _is_reading(cells: Cells) -> bool:
    stamps = _stamp_candidates([cells], len(cells))
    taken = {position for stamp in stamps for position in stamp.positions}
    return bool(stamps) and any(_FIGURE.fullmatch(cell) for p, cell in enumerate(cells) if p not in taken)


def _stamp_candidates(rows: Sequence[Cells], width: int) -> list[StampColumns]:
    def mostly(position: int, pattern: re.Pattern[str]) -> bool:
        return sum(bool(pattern.search(row[position])) for row in rows) * 2 > len(rows)

    clocks = [position for position in range(width) if mostly(position, _CLOCK)]
    pairs = [
        StampColumns(day, time)
        for time in clocks
        for day in range(max(time - 3, 0), min(time + 2, width))
        # Four digits are a time only right after a day, since they may as well be a reading.
        if day != time and are_day_and_time(rows, day, time) and _may_be_time(rows, day, time)
    ]
    paired = {position for pair in pairs for position in pair.positions}
    whole = (p for p in range(width) if sum(bool(_STAMP.fullmatch(row[p])) for row in rows) * 2 > len(rows))
    return [*pairs, *(StampColumns(position) for position in whole if position not in paired)]


def _may_be_time(rows: Sequence[Cells], day: int, time: int) -> bool:
    return any(":" in row[time] for row in rows) or (time == day + 1 and ":" not in rows[0][day])


def _stamp_columns(rows: Sequence[Cells], width: int) -> list[StampColumns]:
    if found := _stamp_candidates(rows, width):
        return found
    raise ExportError("Las filas no tienen la fecha y la hora en las mismas columnas. Expórtelas de nuevo.")


def _first_row(lines: dict[int, list[str]], stamp: StampColumns, rows: Sequence[Cells]) -> int:
    """Rows above the first sound one are data too, however faulty: none may pass for the preamble."""

    def is_row(cells: Cells) -> bool:
        day = "".join(cells[stamp.day :][:1])
        is_cut = len(cells) < len(rows[0]) and (stamp.day > 0 or not _STAMP.fullmatch(" ".join(cells[:2])))
        return bool(_DAY_LIKE.match(day)) and not (is_cut or is_label(cells))

    first = next((line for line, cells in lines.items() if cells in rows and is_row(cells)), None)
    if first is None:
        return next(line for line, cells in lines.items() if cells in rows)
    for line in reversed([line for line in lines if line < first]):
        if not is_row(lines[line]):
            break
        first = line
    return first


def _holds_figures(rows: Sequence[Cells], position: int) -> bool:
    """An empty column counts, since its readings may start further down."""
    filled = [row[position] for row in rows if not re.fullmatch(NO_READING, row[position])]
    return sum(bool(_FIGURE.fullmatch(cell)) for cell in filled) * 2 >= len(filled)


def _header_lines(above: dict[int, list[str]], figures: Sequence[int]) -> list[int]:
    """The last lines that have words over the channels: names, and perhaps their units below."""
    found: list[int] = []
    for line, cells in reversed(above.items()):
        if all(map(is_ruler, cells)):
            continue
        named = [cells[p] for p in figures if p < len(cells) and re.search(r"[^\W\d]", cells[p])]
        is_fact = is_label(cells) or (sum(map(bool, cells)) == 2 and meter_named_in(";".join(cells)))
        is_narrow = bool(found) and len(cells) < len(above[found[0]]) and len(named) < 2
        if is_fact or is_narrow or not named or len(found) == _MOST_HEADER_LINES:
            if found:
                break
            continue
        if found and len(named) < 2 and len(figures) > 1:
            break
        found.insert(0, line)
    return found


def _name(position: int, header: Sequence[Cells]) -> str:
    parts = (cells[position] for cells in header if position < len(cells))
    return shown_line(" ".join(dict.fromkeys(filter(None, parts)))) or f"columna {position + 1}"


def _chosen_stamp(stamps: Sequence[StampColumns], names: Sequence[str]) -> tuple[StampColumns, str | None]:
    def name_of(stamp: StampColumns) -> str:
        return folded(" ".join(names[position] for position in stamp.positions))

    listed = " y ".join(f"«{names[stamp.positions[-1]]}»" for stamp in stamps)
    local = [stamp for stamp in stamps if not _UTC.search(name_of(stamp))]
    if not local:
        raise ExportError(
            f"La columna {listed} está en hora UTC. Exporte el perfil en la hora de Lima (UTC-5)."
        )
    ends = [stamp for stamp in local if _END.search(name_of(stamp))]
    starts = [stamp for stamp in local if _START.search(name_of(stamp)) and stamp not in ends]
    # Of a start and an end, the start: the day beside an end at midnight may be either one.
    if len(starts) == 1:
        return starts[0], "start"
    if len(ends) == 1:
        return ends[0], "end"
    if len(local) > 1:
        raise ExportError(f"Las columnas {listed} pueden ser la hora de la lectura. Deje solo una.")
    return local[0], None
