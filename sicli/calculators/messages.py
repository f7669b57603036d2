"""Messages that keep their values, so that a page can show the dates and fields in them its own way."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from catalogs import formats

Labels = Mapping[str, str]  # each field's label, by its JSON key


@dataclass(frozen=True)
class Key:
    """A field that a message mentions: by its key in JSON, and by its label on a page."""

    name: str

    def __str__(self) -> str:
        return self.name


class JsonHint(str):
    """Words that only the author of a JSON file needs, and that a page leaves out."""


class Message(str):
    """A text as JSON and the command line give it, which remembers its template and its values.

    To extend a message, make it a value of another. An f-string would keep only the text.
    """

    template: str
    values: tuple[object, ...]


def worded(template: str, *values: object) -> Message:
    """Fills each `{}` of the template. Whatever a user wrote must be a value, never part of the template."""
    message = Message(template.format(*values))
    message.template, message.values = template, values
    return message


def joined(separator: str, *values: object) -> Message:
    return worded(separator.join("{}" for _ in values), *values)


def for_page(value: object, labels: Labels) -> str:
    """A message with labels for its keys and with Peruvian dates. Any other text is left as it is."""
    match value:
        case Message():
            return value.template.format(*(for_page(part, labels) for part in value.values))
        case Key(name):
            return name if labels[name] == name else f"«{labels[name]}»"
        case JsonHint():
            return ""
        case date():
            return formats.day(value)
    return str(value)
