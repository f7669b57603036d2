"""Turns a cached value into bytes and back, by the names and the declared types of its fields.

A value is a data frame or a record (a dataclass or a named tuple). A record's fields may be text, integers,
decimals, dates, enums, records, and optional values, sequences or text-keyed mappings of those.

A sequence of records is stored as one column for each field. A national month has 13,000 charges, and
columns name each field once, compress well and load faster than rows.
"""

import dataclasses
import io
import json
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

import polars as pl

T = TypeVar("T")
_Reader = Callable[[Any], Any]


def encode(value: object) -> bytes:
    if isinstance(value, pl.DataFrame):
        return value.write_ipc(None, compression="lz4").getvalue()
    return zlib.compress(to_text(value).encode(), 1)


def decode(kind: type[T], content: bytes) -> T:
    if kind is pl.DataFrame:
        return cast(T, pl.read_ipc(io.BytesIO(content)))
    return from_text(kind, zlib.decompress(content).decode())


def to_text(value: object) -> str:
    return json.dumps(_written(value), separators=(",", ":"))


def from_text(kind: type[T], text: str) -> T:
    return cast(T, _reader(cast(Any, kind))(json.loads(text)))


def _written(value: Any) -> object:
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, (Decimal, date)):
        return str(value)
    if isinstance(value, Enum):
        return value.value
    if names := _fields(value.__class__):
        return {name: _written(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {key: _written(each) for key, each in value.items()}
    if not isinstance(value, Sequence):
        raise TypeError(f"{type(value)} cannot be cached")
    if value and (names := _fields(value[0].__class__)):
        return {name: [_written(getattr(each, name)) for each in value] for name in names}
    return list(map(_written, value))


@cache
def _reader(kind: Any) -> _Reader:
    """The function that makes a value of this type from its JSON."""
    container, arguments = get_origin(kind), get_args(kind)
    if kind in (str, int, bool):
        return _unchanged
    if kind in (date, datetime):
        return cast(_Reader, kind.fromisoformat)
    if container is UnionType and arguments[1:] == (NoneType,):
        read = _reader(arguments[0])
        return read if read is _unchanged else lambda value: None if value is None else read(value)
    if container in (Mapping, dict) and arguments[0] is str:
        read = _reader(arguments[1])
        return lambda mapping: {key: read(each) for key, each in mapping.items()}
    if container in (Sequence, list) or (container is tuple and arguments[1:] == (...,)):
        collect, item = tuple if container is tuple else list, arguments[0]
        if _reader(item) is _unchanged:
            return collect
        read = partial(_from_columns, item) if _fields(item) else partial(map, _reader(item))
        return lambda items: collect(read(items) if items else ())
    if readers := {name: _reader(declared) for name, declared in _fields(kind).items()}:
        return lambda record: kind(**{name: read(record[name]) for name, read in readers.items()})
    if kind is Decimal or (isinstance(kind, type) and issubclass(kind, Enum)):
        return cast(_Reader, kind)
    raise TypeError(f"{kind} cannot be cached")


def _from_columns(kind: Any, columns: Mapping[str, list[Any]]) -> Iterator[Any]:
    values = (
        columns[name] if (read := _reader(declared)) is _unchanged else map(read, columns[name])
        for name, declared in _fields(kind).items()
    )
    return map(kind, *values)


@cache
def _fields(kind: Any) -> Mapping[str, Any]:
    """The declared type of each field of a record. Any other type has no fields."""
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind)]
    else:
        names = getattr(kind, "_fields", [])
    declared = get_type_hints(kind) if names else {}
    return {name: declared[name] for name in names}


def _unchanged(value: T) -> T:
    return value
