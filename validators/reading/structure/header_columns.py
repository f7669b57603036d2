"""Works out from a header, and the rows below it, which column holds each field.

The norm's order stands unless a name rules it out. Then that column goes to the field that it names, or to
the one free field that its words point to. Any other column that is needed is in doubt.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from validators.model.layouts import Field, Kind
from validators.reading import units
from validators.reading.conventions import AMBIGUOUS
from validators.reading.notes import Note, UnreadableError
from validators.reading.structure import column_names, telling_words
from validators.reading.structure.day_and_time import are_day_and_time
from validators.reading.structure.headers import Header
from validators.reading.structure.resemblance import (
    Cells,
    are_row_numbers,
    could_hold,
    is_power_factor,
    is_register,
)
from validators.reading.structure.shape import FIELD_COUNT, FORM_COLUMNS, DoubtfulColumnsError, Places, Shape

_USE_TEMPLATE = "Ordene las columnas como la norma, o use los encabezados de la plantilla."
_ONLY_RISE = "solo suben, como los de un registro acumulado"


@dataclass(frozen=True, slots=True)
class Columns:
    """Each field's position, or None. `unknown` has the columns whose name is not their field's."""

    positions: tuple[int | None, ...]
    time: int | None
    unknown: Sequence[int]


def find_columns(header: Header, rows: Sequence[Cells], answered: Places | None) -> Columns:
    """Raises UnreadableError where the header lacks a field, has two meanings or gives another unit."""
    time = _time_column(header, rows)
    places = answered or _places(header, rows, _table_columns(header, rows, time))
    check_names(header.cells, places, header.line, by_name=header.by_name or bool(answered))
    if not (answered or header.by_name):
        _check_registers(header, rows, places)
    stamp = next((p for p, field in places.items() if field.kind is Kind.STAMP), None)
    if time is not None and (stamp is None or not are_day_and_time(rows, stamp, time)):
        time = None
    if time is not None and stamp is not None:
        check_names(header.cells, {time: places[stamp]}, header.line, by_name=True)
    position_of = {field: position for position, field in places.items()}
    unknown = sorted(position for position, field in places.items() if header.fields[position] is not field)
    return Columns(tuple(map(position_of.get, header.layout.fields)), time, unknown)


def check_names(cells: Cells, places: Places, line: int, *, by_name: bool = False) -> None:
    """Raises UnreadableError where a name gives another unit than its field's, or rules the field out."""
    names = {field: cells[position] for position, field in places.items() if position < len(cells)}
    if wrong := list(filter(None, (units.why_wrong(name, field) for field, name in names.items()))):
        raise UnreadableError(*(Note(units.UNIT, message, line, ", ".join(cells)) for message in wrong))
    if not by_name and (cause := contradiction(cells, places)):
        raise UnreadableError(Note(AMBIGUOUS, f"{cause} {_USE_TEMPLATE}", line, ", ".join(cells)))


def contradiction(cells: Cells, places: Places) -> str | None:
    """Describes the first column whose name rules out the field in its place."""
    for position, field in places.items():
        if position < len(cells) and (word := telling_words.contradiction(cells[position], field)):
            return f"La columna «{cells[position]}» dice {word}, pero en su lugar va: {field.label}."
    return None


def check_later_header(cells: Cells, shape: Shape, line: int) -> None:
    """Where files were joined, each one's header must put the fields where the first did."""
    later = Header.best(line, cells, [shape.layout], shape.by_name)
    for position, field in enumerate(later.fields if later else ()):
        name, own = cells[position], shape.places.get(position)
        is_as_before = own is field or position == shape.time_column or name in shape.names[position:][:1]
        if field and not is_as_before and not (own and column_names.suits(name, own)):
            message = (
                f"Este encabezado pone «{name}» en otra columna que el inicio del archivo. Si unió "
                "varios archivos, dé a todos el mismo orden o envíelos por separado."
            )
            raise UnreadableError(Note(AMBIGUOUS, message, line, ", ".join(cells)))
    check_names(cells, shape.places, line, by_name=shape.by_name)


def column_notes(header: Header, columns: Columns, used: range) -> Iterator[Note]:
    fields, said = header.layout.fields, []
    present = [position for position in columns.positions if position is not None]
    if present != sorted(present) and not header.by_name:
        said.append("Las columnas se leyeron según sus nombres.")
    if columns.unknown:
        field_at = dict(zip(columns.positions, fields, strict=True))
        read = ", ".join(f"«{header.cells[p]}» como {field_at[p].header}" for p in columns.unknown)
        said.append(f"Estos nombres no se conocen, y se leyeron por su posición o sus palabras: {read}.")
    if columns.time is not None:
        said.append(f"La columna {_listed(header, [columns.time])} se unió a la de la fecha.")
    if (extra := [p for p in used if p not in present and p != columns.time]) and not header.by_name:
        said.append(f"Se omitieron: {_listed(header, extra)}.")
    if said:
        message = " ".join((*said, "Use el orden y los encabezados de la plantilla."))
        expected = ", ".join(field.header for field in fields)
        yield Note(FORM_COLUMNS, message, header.line, ", ".join(header.cells), expected)


def _check_registers(header: Header, rows: Sequence[Cells], places: Places) -> None:
    """A cumulative register is no interval's energy, even under the right name."""
    if rising := [p for p, field in places.items() if is_register(field, rows, p)]:
        message = (
            f"Los valores de {_listed(header, rising)} {_ONLY_RISE}. Envíe la energía de cada 15 minutos, "
            "con las filas en orden de fecha."
        )
        note = Note(AMBIGUOUS, message, header.line, ", ".join(header.cells))
        settled = {position: field for position, field in places.items() if position not in rising}
        raise DoubtfulColumnsError(note, header.layout, header.cells, rows, settled, rising)


def _listed(header: Header, positions: Iterable[int]) -> str:
    return ", ".join(f"«{header.cells[position]}»" for position in positions)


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
    """The columns to place. While there are too many, row numbers, remarks and the like are dropped."""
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


def _places(header: Header, rows: Sequence[Cells], kept: list[int]) -> Places:
    in_order = {} if header.by_name else _norms_order(header, kept)
    named = {p: field for p in kept if (field := header.fields[p])}
    own = {field for p, field in named.items() if in_order.get(p) is field}
    # EMPRESA over a customer's names, or a second TELEFONO, is a clerk's word for the field in its place.
    named = {
        p: field
        for p, field in named.items()
        if in_order.get(p, field) is field or (field not in own and could_hold(field, rows, p))
    }
    against = {p: _why_not(header, rows, p, field, named.get(p)) for p, field in in_order.items()}
    places = {p: field for p, field in in_order.items() if not against[p]}
    named = {p: field for p, field in named.items() if p in places or in_order.get(p) is not field}
    repeated = _move_named(places, named)
    if not header.by_name:
        places |= _by_words(header, rows, [p for p in kept if p not in places], places, in_order)
    left = [position for position in kept if position not in places]
    missing = [
        f for f in header.layout.fields if f not in places.values() and (f.required or not header.by_name)
    ]
    if not (missing or repeated):
        return places
    check_names(
        header.cells, {p: in_order[p] for p in left if in_order.get(p) in missing}, header.line, by_name=True
    )
    names = ", ".join(field.header for field in missing)
    if repeated:
        message = f"Las columnas {_listed(header, repeated)} nombran el mismo campo. Deje una."
    elif header.by_name or sum(not column_names.is_extra(header.cells[p]) for p in left) < len(missing):
        message = f"En el encabezado faltan estas columnas: {names}. Agréguelas con ese nombre."
        raise UnreadableError(Note(FIELD_COUNT, message, header.line, ", ".join(header.cells)))
    else:
        cause = next(filter(None, map(against.get, left)), "")
        message = f"{cause} No se sabe qué campo es {_listed(header, left)}. Use estos nombres: {names}."
    settled = {p: field for p, field in places.items() if header.fields[p] is field and p not in repeated}
    note = Note(AMBIGUOUS, message.strip(), header.line, ", ".join(header.cells))
    raise DoubtfulColumnsError(note, header.layout, header.cells, rows, settled, kept)


def _norms_order(header: Header, kept: list[int]) -> dict[int, Field]:
    """The field in each column's place. It is empty where extra columns leave several ways to count."""
    fields = header.layout.fields
    if len(kept) == len(fields):
        return dict(zip(kept, fields, strict=True))

    def is_for(position: int, field: Field) -> bool:
        name = header.cells[position]
        is_suited = column_names.suits(name, field) or telling_words.point_to(name, field)
        return is_suited or header.fields[position] is field

    def earliest(positions: Iterator[int], wanted: Iterable[Field]) -> dict[int, Field]:
        return {next((p for p in positions if is_for(p, field)), -1): field for field in wanted}

    found = earliest(iter(kept), fields)
    return found if -1 not in found and found == earliest(reversed(kept), reversed(fields)) else {}


def _why_not(header: Header, rows: Sequence[Cells], position: int, field: Field, named: Field | None) -> str:
    """Why the column cannot stand for the field, or "" if it can. `named` is what its name stands for."""
    name, layout = header.cells[position], header.layout
    if named is field and column_names.is_exact(name, layout):
        return contradiction(header.cells, {position: field}) or ""
    is_suited = column_names.suits(name, field)
    is_other = named not in (None, field) and (not is_suited or units.why_wrong(name, field))
    if is_other or (column_names.is_time(name) and field.kind is Kind.DECIMAL):
        return f"La columna «{name}» está donde va: {field.label}."
    is_told = is_suited or telling_words.point_to(name, field)
    if is_register(field, rows, position):
        return f"Los valores de «{name}» {_ONLY_RISE}, pero en su lugar va: {field.label}."
    if is_power_factor(field, rows, position) and not is_told:
        return f"Los valores de «{name}» parecen factores de potencia, pero en su lugar va: {field.label}."
    if named is not field and not could_hold(field, rows, position):
        return f"Los valores de «{name}» no son los del campo que va en su lugar: {field.label}."
    return contradiction(header.cells, {position: field}) or ""


def _move_named(places: dict[int, Field], named: Places) -> list[int]:
    """Gives each displaced column the field that it names. Returns the columns that name one field twice."""
    moving, repeated = [position for position in named if position not in places], []
    while moving:
        field = named[position := moving.pop(0)]
        if (holder := next((p for p in places if places[p] is field), None)) is not None:
            if named.get(holder) is field:
                repeated += [holder, position]
                continue
            del places[holder]
            moving += [holder] * (holder in named)
        places[position] = field
    return sorted(set(repeated))


def _by_words(
    header: Header, rows: Sequence[Cells], left: list[int], places: Places, in_order: Mapping[int, Field]
) -> Places:
    """Gives each free field the one column whose words point to it or, of several, the one beside it."""
    claims: list[tuple[int, Field]] = []
    for field in (field for field in header.layout.fields if field not in places.values()):
        pointing = (p for p in left if telling_words.point_to(header.cells[p], field))
        options = [p for p in pointing if not _why_not(header, rows, p, field, None)]
        if len(options) > 1:
            options = [p for p in options if p in in_order and abs(in_order[p].number - field.number) == 1]
        claims += [(options[0], field)] if len(options) == 1 else []
    claimed = [position for position, _ in claims]
    return {position: field for position, field in claims if claimed.count(position) == 1}
