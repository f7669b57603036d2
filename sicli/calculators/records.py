"""The base schema of a calculator's input, result and rows, and the fields that nest one in another."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property, reduce
from typing import Any, ClassVar, NamedTuple, Self, cast

from marshmallow import Schema, ValidationError, fields, post_load, pre_load
from marshmallow.error_store import merge_errors
from marshmallow.exceptions import SCHEMA

from sicli.calculators.fields import Figure, Value, quoted
from sicli.calculators.messages import Key, Labels, joined, worded

_MESSAGES = {"unknown": "no existe ese campo", "type": "debe ser un objeto, entre llaves"}


class FieldError(NamedTuple):
    """A cross-field error. `place` is a field, or a list, a row's position and a field."""

    place: tuple[str] | tuple[str, int, str]
    message: str


class Record(Schema):
    """The schema of a row or document, which loads into `model`.

    Errors name a row by its `noun` and its `key`, which must be unique. `heading` titles the table of a
    result's single values.
    """

    model: ClassVar[Callable[..., object]]
    noun: ClassVar[str] = ""
    key: ClassVar[tuple[str, ...]] = ()
    heading: ClassVar[str] = "Resultado"

    error_messages = _MESSAGES

    @classmethod
    def of(cls, declared: Mapping[str, fields.Field[Any]], name: str = "Generated") -> type[Self]:
        return cast(type[Self], cls.from_dict(dict(declared), name=name))

    def field_errors(self, loaded: Any) -> Iterator[FieldError]:
        """Cross-field checks, which run once every field is well formed."""
        yield from ()

    def build(self, values: dict[str, Any]) -> object:
        return type(self).model(**values)

    @property
    def values(self) -> dict[str, Value[Any]]:
        return {name: field for name, field in self.fields.items() if isinstance(field, Value)}

    @property
    def lists(self) -> dict[str, "Rows"]:
        return {name: field for name, field in self.fields.items() if isinstance(field, Rows)}

    @cached_property
    def labels(self) -> Labels:
        """The label of each field, whether of this record or of its rows."""
        records = [self, *(rows.record for rows in self.lists.values())]
        return {name: value.label for record in records for name, value in record.values.items()}

    @pre_load
    def _null_is_absent(self, given: object, **_: object) -> object:
        if not isinstance(given, Mapping):
            return given
        return {name: value for name, value in given.items() if value is not None or name not in self.fields}

    @post_load
    def _build_and_check(self, values: dict[str, Any], **_: object) -> object:
        loaded = self.build(values)
        duplicates = [
            error for name, rows in self.lists.items() for error in rows.duplicates(values.get(name, ()))
        ]
        if field_errors := duplicates or list(self.field_errors(loaded)):
            raise ValidationError(reduce(merge_errors, map(_nested, field_errors)))
        return loaded


def _nested(error: FieldError) -> Any:
    messages: object = [error.message]
    for part in reversed(error.place):
        messages = {part: messages}
    return messages


def flattened(errors: Mapping[str, Any]) -> Iterator[FieldError]:
    """marshmallow's nested messages, one at a time. The field of an error about a whole row is SCHEMA."""
    for name, messages in errors.items():
        by_row: dict[Any, Any] = dict(messages) if isinstance(messages, dict) else {SCHEMA: messages}
        yield from (FieldError((name,), message) for message in by_row.pop(SCHEMA, ()))
        for position, in_row in sorted(by_row.items()):
            for field, found in in_row.items() if isinstance(in_row, dict) else [(SCHEMA, in_row)]:
                yield from (FieldError((name, position, field), message) for message in found)


class Rows(fields.List[Any]):
    """A list of rows, which a workbook holds in the sheet called `label`."""

    def __init__(
        self,
        label: str,
        record: type[Record],
        *,
        least: int = 0,
        most: int | None = None,
        optional: bool = False,
    ) -> None:
        super().__init__(
            fields.Nested(record, error_messages={"null": "está vacía"}),
            required=not optional,
            allow_none=optional,
            error_messages={"required": "falta"},
            metadata={"title": label, "minItems": least, **({"maxItems": most} if most else {})},
        )
        self.label, self.record, self._least, self.most = label, record(), least, most

    def duplicates(self, rows: list[object]) -> Iterator[FieldError]:
        seen = set()
        for position, row in enumerate(rows if self.record.key else ()):
            key = tuple(getattr(row, name) for name in self.record.key)
            if key in seen:
                repeated = joined(
                    ", ", *(worded("«{}»", part) if isinstance(part, date) else quoted(part) for part in key)
                )
                yield FieldError(
                    (str(self.name), position, self.record.key[0]),
                    worded("ya hay otra fila con {}", repeated),
                )
            seen.add(key)

    def _deserialize(self, value: object, *args: Any, **kwargs: Any) -> list[Any]:
        if not isinstance(value, list):
            raise ValidationError("debe ser una lista, entre corchetes")
        if len(value) < self._least:
            raise ValidationError("no tiene ninguna fila")
        if self.most and len(value) > self.most:
            raise ValidationError(f"tiene {len(value)} filas y el límite es {self.most}")
        return super()._deserialize(value, *args, **kwargs)


class Part(fields.Nested):
    """A group of a result's values, under one label."""

    def __init__(self, label: str, record: type[Record]) -> None:
        super().__init__(record)
        self.label, self._record = label, record()

    def record_of(self, _value: object) -> Record:
        return self._record


class Figures(fields.Dict):
    """A group of a result's figures, whose names depend on the input."""

    def __init__(self, label: str) -> None:
        figure = Figure(label)
        figure.metadata = {"type": "string"}
        super().__init__(keys=fields.String(), values=figure)
        self.label = label

    def record_of(self, value: Mapping[str, Decimal]) -> Record:
        return Record.of({name: Figure(name) for name in value})()


Group = Part | Figures


def all_or_none(values: Mapping[str, object]) -> Iterator[FieldError]:
    absent = [name for name, value in values.items() if value is None]
    if 0 < len(absent) < len(values):
        *keys, last = map(Key, values)
        yield FieldError((absent[0],), worded("falta: {} y {} se indican juntos", joined(", ", *keys), last))
