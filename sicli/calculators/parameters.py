"""Fields given as the parameters of an address or the flags of a command, where every value is text."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from marshmallow import ValidationError

from catalogs.periods import PERIOD_PATTERN
from sicli.calculators.fields import Choice, Day, Number, Period, Text, Value
from sicli.calculators.records import Record

MISSING = "Falta este dato."

_NUMBER = r"[0-9]{1,13}(?:\.[0-9]{1,10})?"
_NAME = r"[^\x00-\x1f=]{1,80}"


class Spelling(NamedTuple):
    """How a parameter is written. `expected` completes «no es…»."""

    metavar: str
    pattern: str
    expected: str


_AS_NAME = Spelling("NOMBRE", _NAME, "un nombre de hasta 80 caracteres")
_AS_PAIR = Spelling("NOMBRE=NÚMERO", f"{_NAME}={_NUMBER}", "NOMBRE=NÚMERO, con punto decimal")
_SPELLINGS: dict[type, Spelling] = {
    Text: _AS_NAME,
    Choice: _AS_NAME,
    Period: Spelling("AAAAMM", PERIOD_PATTERN, "un mes escrito como AAAAMM, por ejemplo 201307"),
    Day: Spelling(
        "AAAA-MM-DD",
        r"[0-9]{4}-[0-9]{2}-[0-9]{2}",
        "una fecha escrita como AAAA-MM-DD, por ejemplo 2013-07-04",
    ),
    Number: Spelling(
        "NÚMERO",
        _NUMBER,
        "un número sin signo, con punto decimal y sin separador de miles, por ejemplo 11.79",
    ),
}


class Query(Record):
    """The schema of an input made of parameters, which loads into a dict."""

    model = dict
    error_messages = {"unknown": "No es un dato de esta solicitud."}  # noqa: RUF012


class Parameter(Value[object]):
    """One value of `item`, loaded from the list of texts that were given for it.

    A parameter that is `repeated` may have `parts`, each of which gets its own control in a form.
    """

    is_multiple = True  # webargs then hands over every text, so that a repeated one is not dropped unseen.
    repeated = False

    def __init__(self, item: Value[Any], parts: Sequence[str] = ()) -> None:
        super().__init__(item.label, item.expects, {}, {"help": item.help})
        self.item, self.parts = item, parts
        pattern = f"^{self.spelling.pattern}$"
        allowed = {"enum": list(item.spanish)} if isinstance(item, Choice) else {"pattern": pattern}
        text = {"type": "string", **allowed}
        self.error_messages["required"] = MISSING
        shape = {"type": "array", "items": text} if self.repeated else text
        self.metadata = {"description": self.description, **shape}

    @property
    def spelling(self) -> Spelling:
        return _SPELLINGS[type(self.item)]

    @property
    def description(self) -> str:
        """The label and the help together, for the command line and the API."""
        return f"{self.label}. {self.help}".strip()

    def from_cell(self, text: str) -> object:
        return [line for line in text.splitlines() if line.strip()]

    def parse(self, value: Any) -> object:
        if len(value) > 1:
            raise ValidationError("Indíquelo una sola vez.")
        return self.parse_item(value[0])

    def parse_item(self, text: str) -> Any:
        item, spelling = self.item, _SPELLINGS[type(self.item)]
        text = _spelt(text, spelling)
        match item:
            case Choice():
                if text.lower() not in item.spanish:
                    raise ValidationError(f"{text!r} no es una de las opciones: {', '.join(item.spanish)}.")
                return text.lower()
            case Number():
                if not item.least <= Decimal(text) <= item.most:
                    raise ValidationError(f"{text} debe estar entre {item.least} y {item.most}.")
                return Decimal(text)
            case Day():
                try:
                    return date.fromisoformat(text)
                except ValueError:
                    raise _misspelt(text, spelling) from None
        return text


class Series(Parameter):
    """A list, given one value at a time. `parts` labels each position."""

    repeated = True

    @property
    def description(self) -> str:
        return f"{super().description} Se repite, en este orden: {', '.join(self.parts).lower()}."

    def parse(self, value: Any) -> object:
        return tuple(map(self.parse_item, value))


class Pairs(Parameter):
    """A mapping, given as NAME=NUMBER pairs. If it has `parts`, only those names are allowed."""

    repeated = True

    @property
    def spelling(self) -> Spelling:
        return _AS_PAIR

    @property
    def description(self) -> str:
        names = f" para cada uno de: {', '.join(self.parts)}" if self.parts else ""
        return f"{super().description} Se repite, como NOMBRE=NÚMERO{names}."

    def parse(self, value: Any) -> object:
        numbers: dict[str, Decimal] = {}
        for text in value:
            name, _, number = _spelt(text, _AS_PAIR).partition("=")
            name = name.strip().upper()
            if self.parts and name not in self.parts:
                raise ValidationError(f"{name!r} no es uno de estos: {', '.join(self.parts)}.")
            if name in numbers:
                raise ValidationError(f"{name!r} está repetido.")
            numbers[name] = self.parse_item(number)
        return numbers


def _spelt(text: str, spelling: Spelling) -> str:
    if re.fullmatch(spelling.pattern, text.strip()) is None:
        raise _misspelt(text, spelling)
    return text.strip()


def _misspelt(text: str, spelling: Spelling) -> ValidationError:
    return ValidationError(f"{text[:80]!r} no es {spelling.expected}.")
