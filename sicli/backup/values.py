"""Converts bytes, dates and times to JSON text and back."""

import base64
from collections.abc import Callable
from datetime import date, datetime

from sqlalchemy import Date, DateTime, LargeBinary, Table

_PARSERS: dict[type, Callable[[str], object]] = {
    LargeBinary: base64.b64decode,
    DateTime: datetime.fromisoformat,
    Date: date.fromisoformat,
}


def to_json(value: object) -> object:
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date) else value


def parsers(table: Table) -> dict[str, Callable[[str], object]]:
    """The parser of each column whose values JSON holds as text."""
    return {
        column.name: parse
        for column in table.columns
        for kind, parse in _PARSERS.items()
        if isinstance(column.type, kind)
    }
