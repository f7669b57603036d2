"""Works out from a header, and the rows below it, which column holds each field.

A known name places its field. An unknown one stands for the field in its place, unless its words object.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from validators.model.layouts import Field, Kind
from validators.reading import units
from validators.reading.conventions import AMBIGUOUS
from validators.reading.notes import Note, UnreadableError
from validators.reading.structure import column_names, telling_words
from validators.reading.structure.day_and_time import are_day_and_time
from validators.reading.structure.headers import Header
from validators.reading.structure.resemblance import Cells, are_row_numbers, could_hold
from validators.reading.structure.shape import FIELD_COUNT, FORM_COLUMNS, Shape
from validators.report.rule import Rule

_Places = dict[int, Field]
"""The field in each column."""


@dataclass(frozen=True, slots=True)
class Columns:
    """Each field's position, or None. `unknown` has the columns that were placed without a known name."""

    positions: tuple[int | None, ...]
    time: int | None
    unknown: Sequence[int]


def find_columns(header: Header, rows: Sequence[Cells]) -> Columns:
    """Raises UnreadableError where the header lacks a field, has two meanings or gives another unit."""
    fields = header.layout.fields
    time = _time_column(header, rows)
    kept = _table_columns(header, rows, time)
    named = {p: field for p in kept if (field := header.fields[p])}
    in_place = dict(zip(kept, fields, strict=True)) if len(kept) == len(fields) and not header.by_name else {}
    named = {p: field for p, field in named.items() if not _is_coincidence(header, p, named, in_place, rows)}
    _check_repeats(header, named)
    places = named if header.by_name else _with_unknown_names(header, kept, named, in_place)
    check_names(header.cells, places, header.line, by_name=header.by_name)
    position_of = {field: position for position, field in places.items()}
    if missing := [f.header for f in fields if f not in position_of and (f.required or not header.by_name)]:
        check_names(
            header.cells,
            {p: f for p, f in in_place.items() if p not in places and f not in position_of},
            header.line,
        )
        message = f"En el encabezado faltan estas columnas: {', '.join(missing)}. Agréguelas con ese nombre."
        unplaced = ", ".join(f"«{header.cells[p]}»" for p in kept if p not in places)
        if in_place and not any(column_names.is_extra(header.cells[p]) for p in kept if p not in places):
            message = (
                f"Las columnas no siguen el orden de la norma, y no se sabe qué campo es {unplaced}. Use "
                f"estos nombres: {', '.join(missing)}."
            )
            raise _refusal(AMBIGUOUS, message, header.cells, header.line)
        raise _refusal(FIELD_COUNT, message, header.cells, header.line)
    stamp = next((p for p, field in places.items() if field.kind is Kind.STAMP), None)
    if time is not None and (stamp is None or not are_day_and_time(rows, stamp, time)):
        time = None
    if time is not None and stamp is not None:
        check_names(header.cells, {time: places[stamp]}, header.line, by_name=True)
    return Columns(tuple(map(position_of.get, fields)), time, sorted(places.keys() - named.keys()))


def check_names(cells: Cells, places: Mapping[int, Field], line: int, *, by_name: bool = False) -> None:
    """Raises UnreadableError where a name gives another unit than its field's, or rules the field out."""
    names = {field: cells[position] for position, field in places.items() if position < len(cells)}
    if wrong := list(filter(None, (units.why_wrong(name, field) for field, name in names.items()))):
        raise UnreadableError(*(Note(units.UNIT, message, line, ", ".join(cells)) for message in wrong))
    if not by_name and (cause := contradiction(cells, places)):
        advice = "Ordene las columnas como la norma, o use los encabezados de la plantilla."
        raise _refusal(AMBIGUOUS, f"{cause} {advice}", cells, line)


def contradiction(cells: Cells, places: Mapping[int, Field]) -> str | None:
    """Describes the first column whose name rules out the field in its place."""
    for position, field in places.items():
        if position < len(cells) and (word := telling_words.contradiction(cells[position], field)):
            return f"La columna «{cells[position]}» dice {word}, pero en su lugar va: {field.label}."
    return None


def check_later_header(cells: Cells, shape: Shape, line: int) -> None:
    """Where files were joined, each one's header must put the fields where the first did."""
    places = {p: f for p, f in zip(shape.columns, shape.layout.fields, strict=True) if p is not None}
    later = Header.best(line, cells, [shape.layout], shape.by_name)
    moved = [
        position
        for position, field in enumerate(later.fields if later else ())
        if field and places.get(position) is not field and position != shape.time_column
        if cells[position] not in shape.names[position : position + 1]
    ]
    if moved:
        message = (
            f"Este encabezado pone «{cells[moved[0]]}» en otra columna que el inicio del archivo. Si unió "
            "varios archivos, dé a todos el mismo orden o envíelos por separado."
        )
        raise _refusal(AMBIGUOUS, message, cells, line)
    check_names(cells, places, line, by_name=shape.by_name)


def column_notes(header: Header, columns: Columns, used: range) -> Iterator[Note]:
    def listed(positions: Sequence[int]) -> str:
        return ", ".join(f"«{header.cells[position]}»" for position in positions)

    fields, said = header.layout.fields, []
    present = [position for position in columns.positions if position is not None]
    if present != sorted(present) and not header.by_name:
        said.append("Las columnas se leyeron según sus nombres.")
    if columns.unknown:
        field_at = dict(zip(columns.positions, fields, strict=True))
        read = ", ".join(f"«{header.cells[p]}» como {field_at[p].header}" for p in columns.unknown)
        said.append(f"Estos nombres no se conocen, y se leyeron por su posición o sus palabras: {read}.")
    if columns.time is not None:
        said.append(f"La columna {listed([columns.time])} se unió a la de la fecha.")
    if (extra := [p for p in used if p not in present and p != columns.time]) and not header.by_name:
        said.append(f"Se omitieron: {listed(extra)}.")
    if said:
        message = " ".join((*said, "Use el orden y los encabezados de la plantilla."))
        expected = ", ".join(field.header for field in fields)
        yield Note(FORM_COLUMNS, message, header.line, ", ".join(header.cells), expected)


def _time_column(header: Header, rows: Sequence[Cells]) -> int | None:
    """The only column of times that goes with a column of days."""
    if not any(field.kind is Kind.STAMP for field in header.layout.fields):
        return None
    is_free = [field is None or field.kind is Kind.STAMP for field in header.fields]
    free = [position for position in header.used if is_free[position]][:40]
    times = [
        time
        for time in free
        if (
            any(":" in "".join(row[time : time + 1]) for row in rows)
            or column_names.is_time(header.cells[time])
        )
        if any(are_day_and_time(rows, day, time) for day in free if day != time)
    ]
    return times[0] if len(times) == 1 else None


def _table_columns(header: Header, rows: Sequence[Cells], time: int | None) -> list[int]:
    """Without the columns that people add beside a table, as far as there are too many."""
    kept, size = [position for position in header.used if position != time], len(header.layout.fields)
    if header.by_name:
        return kept
    if (
        len(kept) > size
        and are_row_numbers(rows, kept[0])
        and not column_names.is_exact(header.cells[kept[0]], header.layout)
    ):
        del kept[0]
    for is_extra in (column_names.is_remark, column_names.is_extra):
        if len(kept) > size:
            kept = [p for p in kept if header.fields[p] or not is_extra(header.cells[p])]
    return kept


def _is_coincidence(
    header: Header, position: int, named: _Places, in_place: _Places, rows: Sequence[Cells]
) -> bool:
    """With the right count, TELEFONO or EMPRESA may be a clerk's word for the field in its place.

    It is, where the field that it seems to name is named in its own place too, or cannot hold its values; or
    where it suits the text in its place, which nothing else names.
    """
    field = named[position]
    if in_place.get(position, field) is field:
        return False
    is_named_in_place = any(in_place[other] is field for other in named if named[other] is field)
    own = in_place[position]
    is_unnamed_text = own.kind is field.kind is Kind.TEXT and own not in named.values()
    if is_unnamed_text and column_names.suits(header.cells[position], own, header.layout):
        return True
    return is_named_in_place or not could_hold(field, rows, position)


def _check_repeats(header: Header, named: _Places) -> None:
    first: dict[Field, int] = {}
    for position, field in named.items():
        if first.setdefault(field, position) != position:
            pair = f"«{header.cells[first[field]]}» y «{header.cells[position]}»"
            message = f"Las columnas {pair} nombran el mismo campo. Quite una."
            raise _refusal(AMBIGUOUS, message, header.cells, header.line)


def _with_unknown_names(header: Header, kept: list[int], named: _Places, in_place: _Places) -> _Places:
    names = {position: header.cells[position] for position in kept if position not in named}
    unnamed = [field for field in header.layout.fields if field not in named.values()]
    places = {p: f for p, f in in_place.items() if p in names and f in unnamed and _may_name(names[p], f)}
    for position, field in list(places.items()):
        # «EA_FP» over the reactive energy belongs elsewhere, if a field that it suits has no such name.
        if telling_words.has_spare_block(names[position], field):
            suited = [other for other in unnamed if telling_words.point_to(names[position], other)]
            served = [f for p, f in places.items() if telling_words.point_to(names[p], f)]
            if any(other not in served for other in suited):
                del places[position]
    left = [position for position in names if position not in places]
    for field in (field for field in unnamed if field not in list(places.values())):
        options = [position for position in left if telling_words.point_to(names[position], field)]
        if len(options) > 1 and in_place:
            options = [p for p in options if abs(in_place[p].number - field.number) == 1]
        if len(options) == 1:
            if options[0] in places:
                return named | {p: f for p, f in places.items() if p not in left}
            places[options[0]] = field
    return named | places


def _may_name(name: str, field: Field) -> bool:
    is_misplaced = column_names.is_time(name) and field.kind is Kind.DECIMAL
    return not (is_misplaced or telling_words.contradiction(name, field))


def _refusal(rule: Rule, message: str, cells: Cells, line: int) -> UnreadableError:
    return UnreadableError(Note(rule, message, line, ", ".join(cells)))
