"""A message that is worded once, and shown in the files' notation or as people write figures."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from enum import StrEnum
from functools import cache
from typing import Any

from catalogs import formats, kinds

PLACEHOLDER = re.compile(r"\{(\w+)(?::(\w+))?\}")
"""`{name}`, or `{name:type}` for a value that pages show in another way."""


def _figure(value: str) -> str:
    """A figure with a fraction keeps two decimals at least, since it may be money."""
    whole, point, fraction = formats.figure(Decimal(value)).partition(".")
    return f"{whole}.{fraction:0<2}" if point else whole


_READABLE: Mapping[str, Callable[[str], str]] = {
    "figure": _figure,
    "stamp": lambda value: formats.stamp(kinds.parse_stamp(value)),
}


class MessageKind(StrEnum):
    """The messages that a page treats apart from the rest."""

    CAUTION = "caution"
    METER_EXPORT = "meter-export"


class Message(str):
    """A text in the files' notation, which remembers the template and the values that it was made from."""

    template: str
    values: dict[str, str]
    kind: MessageKind | None = None

    def to_json(self) -> dict[str, object]:
        return {"kind": self.kind, "template": self.template, "values": self.values}

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "Message":
        message = worded(stored["template"], **stored["values"])
        message.kind = stored["kind"] and MessageKind(stored["kind"])
        return message


def worded(template: str, /, **values: object) -> Message:
    """Fills in the template. Users' text goes in `values`, and never in the template itself."""
    texts = {name: str(value) for name, value in values.items()}
    message = Message(_without_types(template).format_map(texts))
    message.template, message.values = template, texts
    return message


def of_kind(kind: MessageKind, text: str) -> Message:
    message = worded("{text}", text=text)
    message.kind = kind
    return message


def kind_of(message: str) -> MessageKind | None:
    return message.kind if isinstance(message, Message) else None


def joined(separator: str, *parts: str) -> Message:
    """Joins messages and plain texts. Each value's name gains its part's position, so that none clash."""
    templates: list[str] = []
    values: dict[str, str] = {}
    for position, part in enumerate(parts):
        message = part if isinstance(part, Message) else worded("{text}", text=part)
        templates.append(message.template.replace("{", f"{{p{position}_"))
        values |= {f"p{position}_{name}": value for name, value in message.values.items()}
    return worded(separator.join(templates), **values)


@cache
def _without_types(template: str) -> str:
    return PLACEHOLDER.sub(r"{\1}", template)


def readable(message: str) -> str:
    """Shows the figure `3419002.0800` as `3,419,002.08`, and the stamp `202611150015` as a date and time."""
    if not isinstance(message, Message):
        return message

    def shown(placeholder: re.Match[str]) -> str:
        name, value_type = placeholder.groups()
        return _READABLE[value_type](message.values[name]) if value_type else message.values[name]

    return PLACEHOLDER.sub(shown, message.template)
