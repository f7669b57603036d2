"""Loads a document, or says in Spanish which row and which field are wrong."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from marshmallow import ValidationError
from marshmallow.exceptions import SCHEMA

from sicli.calculators.fields import quoted
from sicli.calculators.records import FieldError, Record, Rows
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


def flattened(errors: Mapping[str, Any]) -> Iterator[FieldError]:
    """marshmallow's nested messages, one at a time. The field of an error about a whole row is SCHEMA."""
    for name, messages in errors.items():
        by_row: dict[Any, Any] = dict(messages) if isinstance(messages, dict) else {SCHEMA: messages}
        yield from (FieldError((name,), message) for message in by_row.pop(SCHEMA, ()))
        for position, in_row in sorted(by_row.items()):
            for field, found in in_row.items() if isinstance(in_row, dict) else [(SCHEMA, in_row)]:
                yield from (FieldError((name, position, field), message) for message in found)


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
