"""Works out which table a published file holds, and the field of each of its columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from validators.model.layouts import CONTRACTS, INVOICES, LAYOUTS, LOAD, SUPPLIES, USERS, Field, Kind, Layout
from validators.reading.conventions import AMBIGUOUS
from validators.reading.generic_table import NamedColumn, read_named
from validators.reading.notes import Note, UnreadableError
from validators.reading.structure import column_names, header_columns
from validators.reading.structure.recognition import Head
from validators.reading.structure.resemblance import Cells, count_values
from validators.reading.structure.shape import TABLE_UNKNOWN, Shape
from validators.reading.text import quoting

IDENTITY = {
    1: (USERS.supplier, USERS.ruc),
    2: (SUPPLIES.supplier, SUPPLIES.supply),
    3: (CONTRACTS.supplier, CONTRACTS.supply),
    4: (LOAD.supplier, LOAD.supply, LOAD.stamp),
    5: (INVOICES.supplier, INVOICES.period, INVOICES.supply),
}
"""By table, the fields without which a row is about nothing."""

PUBLISHED_IN = Field(len(CONTRACTS.fields) + 1, "Mes en que se publicó", "COD_PERIODO", Kind.PERIOD, "202401")
"""A column that the published Table 3 adds to the form's."""

_SKIP = 0
_PUBLISHED_NAMES = {
    2: {"NOMBRE_USUARIO_LIBRE": SUPPLIES.name},
    3: {
        "POTEN_CONTRATADA_HP": CONTRACTS.peak_mw,
        "POTEN_CONTRATADA_FP": CONTRACTS.off_peak_mw,
        PUBLISHED_IN.header: PUBLISHED_IN,
    },
    5: {
        "ID_AREA_DEMANDA": INVOICES.demand_area,
        "PREC_ENERG_BRG_HP": INVOICES.peak_energy_price,
        "PREC_ENERG_BRG_FP": INVOICES.off_peak_energy_price,
        "PREC_POTEN_BRG": INVOICES.power_price,
        "MAX_DEM_HP_PS": INVOICES.peak_mw,
        "MAX_DEM_FP_PS": INVOICES.off_peak_mw,
    },
}
_LONGEST_FIELD = 10  # integer digits, which is the most that any field takes
_MOST_TITLES = 10
_FEWEST_COLUMNS = 4
_NAMES_FILE = (
    NamedColumn("table", Kind.INTEGER, aliases=("tabla",)),
    NamedColumn("column", aliases=("columna",)),
    NamedColumn("field", Kind.CODE, aliases=("campo",)),
)

ColumnNames = Mapping[int, Mapping[str, int]]
"""By table, the field's number for each column that the user named. 0 leaves the column out."""


@dataclass(frozen=True, slots=True)
class Placed:
    """Where a header puts the fields. `remarks` tell what was assumed."""

    shape: Shape
    remarks: Sequence[str]


def lenient(layout: Layout) -> Layout:
    """A figure that is too large for its field breaks a rule, but can be read."""
    fields = (replace(f, length=_LONGEST_FIELD) if f.kind is Kind.DECIMAL else f for f in layout.fields)
    return replace(layout, fields=tuple(fields))


LENIENT_LAYOUTS = {number: lenient(layout) for number, layout in LAYOUTS.items()}


def read_column_names(path: Path) -> ColumnNames:
    """Raises UnreadableError. A field is given by its number or by its name in the template."""
    names: dict[int, dict[str, int]] = {}
    for row in read_named(path, _NAMES_FILE):
        layout, given = LAYOUTS.get(int(row.values["table"] or 0)), row.values["field"]
        numbers = {
            key: f.number for f in (layout.fields if layout else ()) for key in (str(f.number), f.header)
        }
        if layout is None or (given and given not in numbers):
            message = (
                f"La Tabla {row.values['table']} no tiene el campo «{given}». Use su número en la norma."
            )
            raise UnreadableError(Note(TABLE_UNKNOWN, message, row.line))
        names.setdefault(layout.number, {})[_spelled(row.values["column"])] = numbers.get(given, _SKIP)
    return names


def place(head: Head, separators: str, tables: Sequence[int], given: ColumnNames) -> Placed | None:
    """Matches the header's columns to fields. None if there is no header; UnreadableError if in doubt."""
    for line, text in list(head.items())[:_MOST_TITLES]:
        separator = max(separators, key=text.count)
        names = quoting.split(text, separator)
        if sum(map(bool, names)) < _FEWEST_COLUMNS:
            continue
        if count_values(names):
            return None
        numbers = {table: _numbers(names, table, given.get(table, {})) for table in tables}
        table = max(tables, key=lambda table: _share_named(numbers[table], table))
        if not any(numbers[table]) and len(tables) > 1:
            message = (
                "Ningún nombre del encabezado dice qué tabla es. Ponga «Tabla N» en el nombre del archivo."
            )
            raise UnreadableError(Note(TABLE_UNKNOWN, message, line))
        if not any(numbers[table]) and any(map(_is_code, names)):
            return None  # a row of Table 1 or 2 whose figures are all missing
        return _placed(names, numbers[table], LENIENT_LAYOUTS[table], separator, line, text)
    return None


def _is_code(cell: str) -> bool:
    return re.fullmatch("[A-Z]+[0-9]{3,}", cell) is not None


def _spelled(name: str) -> str:
    return "_".join(name.upper().replace("_", " ").split())


def _numbers(names: Cells, table: int, given: Mapping[str, int]) -> list[int | None]:
    """Each column's field. The user's word comes first, then the published names, then the reader's."""
    said = [given.get(_spelled(name)) for name in names]
    published = {name: field.number for name, field in _PUBLISHED_NAMES.get(table, {}).items()}
    seen = {_spelled(PUBLISHED_IN.header): _SKIP, **published}
    numbers = [
        seen.get(_spelled(name)) if own is None else own for name, own in zip(names, said, strict=True)
    ]
    numbers = [None if own is None and n and n in said else n for n, own in zip(numbers, said, strict=True)]
    rest = [name if number is None else "" for name, number in zip(names, numbers, strict=True)]
    known = (field.number if field else None for field in column_names.fields_named(rest, LAYOUTS[table]))
    return [
        number if number is not None else _SKIP if not name else None if other in numbers else other
        for name, number, other in zip(names, numbers, known, strict=True)
    ]


def _share_named(numbers: Sequence[int | None], table: int) -> float:
    return len(set(filter(None, numbers))) / max(len(numbers), len(LAYOUTS[table].fields))


def _placed(
    names: Cells, numbers: Sequence[int | None], layout: Layout, separator: str, line: int, text: str
) -> Placed:
    own = [p for p, number in enumerate(numbers) if number is None or 0 < number <= len(layout.fields)]
    unknown = [position for position in own if numbers[position] is None]
    positions: dict[int, int] = {}
    for position, number in enumerate(numbers):
        if number and positions.setdefault(number, position) != position:
            raise _refusal(f"{_listed(names, (positions[number], position))} nombran el mismo campo.", line)
    is_in_order = len(own) == len(layout.fields) and all(
        numbers[p] in (None, n) for n, p in enumerate(own, 1)
    )
    if is_in_order:
        positions |= dict(enumerate(own, 1))
    absent = [field for field in layout.fields if field.number not in positions]
    if (absent and unknown) or any(field in IDENTITY[layout.number] for field in absent):
        asked = f"No se sabe qué campo de la Tabla {layout.number} es {_listed(names, unknown)}. " * bool(
            unknown
        )
        raise _refusal(f"{asked}Quedan sin columna: {_fields(absent)}.", line)
    places = {positions[field.number]: field for field in layout.fields if field not in absent}
    header_columns.check_names(names, places, line, by_name=True)
    assumed = {position: places[position] for position in unknown if is_in_order}
    if contradiction := header_columns.contradiction(names, assumed):
        raise _refusal(contradiction, line)
    remarks = list(_remarks(names, assumed, absent, [] if is_in_order else unknown))
    if layout.number == CONTRACTS.number and PUBLISHED_IN.number in positions:
        layout = replace(layout, fields=(*layout.fields, PUBLISHED_IN))
    columns = tuple(positions.get(field.number) for field in layout.fields)
    used = range(max(position for position, name in enumerate(names) if name) + 1)
    return Placed(Shape(layout, separator, columns, used, len(names), line + 1, text, tuple(names)), remarks)


def _remarks(
    names: Cells, assumed: Mapping[int, Field], absent: Sequence[Field], unused: Sequence[int]
) -> Iterator[str]:
    if assumed:
        read = ", ".join(f"«{names[position]}» como {field.header}" for position, field in assumed.items())
        yield f"Estos nombres no se conocen, y se leyeron por su lugar en la norma: {read}."
    if absent:
        yield f"El archivo no trae estos campos, que quedan vacíos: {_fields(absent)}."
    if unused:
        yield f"Se omitieron estas columnas: {_listed(names, unused)}."


def _listed(names: Cells, positions: Sequence[int]) -> str:
    return ", ".join(f"«{names[position]}»" for position in positions)


def _fields(fields: Sequence[Field]) -> str:
    return ", ".join(f"{field.number} ({field.header})" for field in fields)


def _refusal(message: str, line: int) -> UnreadableError:
    advice = "Diga qué es cada columna con --columns, en un archivo con las columnas table, column y field."
    return UnreadableError(Note(AMBIGUOUS, f"{message} {advice}", line))
