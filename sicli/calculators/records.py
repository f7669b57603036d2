"""The base schemas of documents and of their rows."""

from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any, ClassVar, NamedTuple

from marshmallow import Schema, ValidationError, fields, post_load, pre_dump, pre_load
from marshmallow.error_store import merge_errors

from sicli.calculators.fields import Choice, Text, Value, quoted
from sicli.common.trace import Basis, Step

_MESSAGES = {"unknown": "no existe ese campo", "type": "debe ser un objeto, entre llaves"}


class FieldError(NamedTuple):
    """A cross-field error. `place` is a field, or a list, a row's position and a field."""

    place: tuple[str] | tuple[str, int, str]
    message: str


class Record(Schema):
    """The schema of a row or document, which loads into `model`.

    Errors name a row by its `noun` and its `key`, which must be unique.
    """

    model: ClassVar[Callable[..., object]]
    noun: ClassVar[str] = ""
    key: ClassVar[tuple[str, ...]] = ()

    error_messages = _MESSAGES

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
                repeated = ", ".join(map(quoted, key))
                yield FieldError(
                    (str(self.name), position, self.record.key[0]), f"ya hay otra fila con {repeated}"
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


class TenderStep(Record):
    step = Text("Paso")
    value = Text("Valor")
    source = Text("Fuente")
    basis = Choice(
        "Origen",
        {
            Basis.PUBLISHED: "Publicado",
            Basis.INDEXED: "Actualizado",
            Basis.RESOLUTION: "Resolución",
            Basis.DECLARED: "Declarado",
        },
        optional=True,
        on_screen=False,
    )

    @pre_dump
    def _as_json(self, step: Step, **_: object) -> object:
        return step.to_json()


class Document(Record):
    title = Text("Título", 200, optional=True)


class Result(Document):
    warnings = fields.List(fields.String(), required=True)
    trace = Rows("Cálculo paso a paso", TenderStep)


def all_or_none(values: Mapping[str, object]) -> Iterator[FieldError]:
    absent = [name for name, value in values.items() if value is None]
    if 0 < len(absent) < len(values):
        *names, last = values
        yield FieldError((absent[0],), f"falta: {', '.join(names)} y {last} se indican juntos")
