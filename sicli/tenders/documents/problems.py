"""Loads a document, or says in Spanish which row and which field are wrong."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from marshmallow import ValidationError
from marshmallow.exceptions import SCHEMA

from sicli.calculators.fields import quoted
from sicli.calculators.records import Record, Rows, flattened
from sicli.common.errors import InputError

RowNumbers = Mapping[str, Sequence[int]]  # for each list, where its rows stood in their sheet

_MOST_LISTED = 20


class GivenDocument(NamedTuple):
    """A document as it was read, unchecked. `warnings` name what was left out, hidden or rounded."""

    document: Any
    row_numbers: RowNumbers | None = None
    warnings: Sequence[str] = ()


def load(record: Record, given: Any, row_numbers: RowNumbers | None = None) -> Any:
    try:
        return record.load(given)
    except ValidationError as error:
        problems = list(_problems(record, error.messages_dict, given, row_numbers or {}))
        if len(problems) > _MOST_LISTED:
            problems[_MOST_LISTED:] = [f"Y {len(problems) - _MOST_LISTED} más."]
        raise InputError("\n".join(problems)) from error


def _problems(record: Record, errors: Mapping[str, Any], given: Any, numbers: RowNumbers) -> Iterator[str]:
    for place, message in flattened(errors):
        if len(place) == 1:
            where = "El documento" if place[0] == SCHEMA else f"Campo {_field(record, place[0])}"
        else:
            name, position, field = place
            rows = record.lists[name]
            row = _row(rows, given[name][position], position, numbers.get(name))
            where = row if field == SCHEMA else f"{row}, campo {_field(rows.record, field)}"
        yield f"{where}: {message}."


def _field(record: Record, name: str) -> str:
    field = record.values.get(name) or record.lists.get(name)
    if field is None:
        return quoted(name)
    return name if field.label == name else f"{name} ({quoted(field.label)})"


def _row(rows: Rows, given: object, position: int, numbers: Sequence[int] | None) -> str:
    record = rows.record
    naming = record.key or tuple(record.values)[:1]
    parts = [given.get(name) for name in naming] if isinstance(given, dict) else []
    name = ", ".join(str(part) for part in parts if part is not None)
    place = (
        f"hoja {rows.label}, fila {numbers[position]}" if numbers else f"n.º {position + 1} de {rows.name}"
    )
    return f"{record.noun} {quoted(name)} ({place})" if name else f"{record.noun} ({place})"
