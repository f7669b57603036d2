"""The field types of a calculator: how each is parsed, described in errors, and written in a cell."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, Generic, TypedDict, TypeVar, Unpack

from marshmallow import ValidationError, fields

from catalogs import formats
from catalogs.kinds import FLAG
from catalogs.periods import PERIOD_PATTERN
from catalogs.resolutions.common import name_key
from sicli.calculators.messages import JsonHint, worded
from sicli.common.exact import plain
from sicli.common.spreadsheets import Cell

T = TypeVar("T")

_LONGEST_QUOTE = 40


class FieldOptions(TypedDict, total=False):
    """The keyword options of every field. `on_screen` is false for a column that only exports have."""

    help: str
    optional: bool
    attribute: str
    on_screen: bool


def quoted(value: object) -> str:
    """Part of a value, fit to print whatever it holds."""
    text = "".join(c if c.isprintable() else "?" for c in str(value)[: _LONGEST_QUOTE + 1])
    return f"«{text[:_LONGEST_QUOTE]}…»" if len(text) > _LONGEST_QUOTE else f"«{text}»"


class Value(fields.Field[T], Generic[T]):
    """A field with a Spanish label. `expects` completes «debe ser…», in errors and in a workbook's help."""

    parts: Sequence[str] = ()

    def __init__(self, label: str, expects: str, shape: Mapping[str, object], options: FieldOptions) -> None:
        optional = options.get("optional", False)
        super().__init__(
            required=not optional,
            allow_none=optional,
            attribute=options.get("attribute"),
            error_messages={"required": "falta"},
            metadata={"title": label, **shape},
        )
        self.label, self.expects, self.help = label, expects, options.get("help", "")
        self.on_screen = options.get("on_screen", True)

    def value_in(self, row: object) -> Any:
        """This field's value in a result or a document, or None."""
        return self.get_value(row, str(self.name), default=None)

    def parse(self, value: object) -> T | None:
        raise NotImplementedError

    def from_cell(self, text: str) -> object:
        """What JSON would hold for that cell."""
        return text

    def to_cell(self, value: Any) -> Cell:
        cell: Cell = value
        return cell

    def _deserialize(self, value: object, *_: Any, **__: Any) -> T:
        parsed = self.parse(value)
        if parsed is None:
            raise ValidationError(worded("dice {} y debe ser {}", quoted(value), self.expects))
        return parsed


class Text(Value[str]):
    """A line of text. `suggestions` gives the texts that a form offers."""

    def __init__(
        self,
        label: str,
        longest: int | None = None,
        *,
        suggestions: Callable[[], Iterable[str]] = tuple,
        **options: Unpack[FieldOptions],
    ) -> None:
        limits = {"minLength": 1, "maxLength": longest} if longest else {}
        super().__init__(
            label, f"un texto de 1 a {longest} caracteres visibles", {"type": "string", **limits}, options
        )
        self._longest, self.suggestions = longest, suggestions

    def parse(self, value: object) -> str | None:
        if not isinstance(value, str) or (self._longest and len(value) > self._longest):
            return None
        text = unicodedata.normalize("NFC", " ".join(value.split()))
        return text if text and text.isprintable() else None

    def to_cell(self, value: Any) -> Cell:
        return self._serialize(value)

    def _serialize(self, value: Any, *_: Any, **__: Any) -> str | None:
        """A step's value is text in JSON, even where it is a figure."""
        return plain(value) if isinstance(value, Decimal) else None if value is None else str(value)


class Figure(Value[Decimal]):
    """A decimal number in a result."""

    def __init__(self, label: str, **options: Unpack[FieldOptions]) -> None:
        super().__init__(label, "un número", {"type": "string"}, options)

    def to_cell(self, value: Any) -> Cell:
        return Decimal(value)

    def _serialize(self, value: Decimal | None, *_: Any, **__: Any) -> str | None:
        return None if value is None else plain(value)


class Number(Figure):
    """A decimal number in an input, with its range and its most decimals."""

    _WRITTEN = r"^\s*[0-9]{1,20}([.,][0-9]{1,20})?\s*$"
    _MAY_BE_THOUSANDS = r"[1-9][0-9]{0,2},[0-9]{3}"

    def __init__(
        self,
        label: str,
        most: int,
        *,
        least: Decimal | int = 0,
        zero: bool = False,
        places: int = 6,
        **options: Unpack[FieldOptions],
    ) -> None:
        super().__init__(label, **options)
        bounds = f"de {least} a {most}" if zero else f"mayor que 0 y no mayor que {most}"
        self.expects = f"un número {bounds}, con {places} decimales como máximo y sin separador de miles"
        shape = {"type": ["string", "number"], "pattern": self._WRITTEN, "minimum": least, "maximum": most}
        self.metadata = {**self.metadata, **shape, "description": self.expects}
        self.least, self.most, self._zero, self.step = least, most, zero, Decimal(1).scaleb(-places)

    def parse(self, value: object) -> Decimal | None:
        if isinstance(value, str) and re.fullmatch(self._WRITTEN, value):
            if re.fullmatch(self._MAY_BE_THOUSANDS, value.strip()):
                raise ValidationError(
                    f"en {quoted(value)} la coma puede ser decimal o de miles: use punto decimal, o quítela"
                )
            value = Decimal(value.replace(",", "."))
        number = Decimal(value) if type(value) is int else value
        if not (isinstance(number, Decimal) and number.is_finite() and self.least <= number <= self.most):
            return None
        fitted = abs(number).quantize(self.step)
        if fitted != number or not (number or self._zero):
            return None
        written_places = min(max(-int(number.as_tuple().exponent), 0), -self.step.adjusted())
        return round(fitted, written_places)


class Count(Value[int]):
    """A whole number in a result."""

    def __init__(self, label: str, **options: Unpack[FieldOptions]) -> None:
        super().__init__(label, "un número entero", {"type": "integer"}, options)


class Whole(Value[int]):
    """A whole number in an input, with its range."""

    _WRITTEN = "^[0-9]{1,20}$"

    def __init__(self, label: str, least: int, most: int, **options: Unpack[FieldOptions]) -> None:
        shape = {"type": ["integer", "string"], "pattern": self._WRITTEN, "minimum": least, "maximum": most}
        super().__init__(label, f"un número entero de {least} a {most}", shape, options)
        self._least, self._most = least, most

    def parse(self, value: object) -> int | None:
        if type(value) is int or (isinstance(value, str) and re.fullmatch(self._WRITTEN, value)):
            value = Decimal(value)
        if isinstance(value, Decimal) and value.is_finite() and self._least <= value <= self._most:
            return int(value) if value == int(value) else None
        return None


class Flag(Value[bool]):
    """A yes or no."""

    def __init__(self, label: str, **options: Unpack[FieldOptions]) -> None:
        expects = worded("Sí o No{}", JsonHint(" (en JSON, true o false sin comillas)"))
        super().__init__(label, expects, {"type": "boolean"}, options)

    def parse(self, value: object) -> bool | None:
        return value if isinstance(value, bool) else None

    def from_cell(self, text: str) -> object:
        word = FLAG.spell(name_key(text))
        return FLAG.parse(word) if word else text

    def to_cell(self, value: Any) -> Cell:
        return formats.yes_or_no(value)


class Day(Value[date]):
    # The holiday calendar ends in 2100, and deadlines count on from these dates.
    _YEARS = range(2000, 2091)

    def __init__(self, label: str, **options: Unpack[FieldOptions]) -> None:
        expects = f"una fecha AAAA-MM-DD de los años {self._YEARS[0]} a {self._YEARS[-1]}"
        super().__init__(label, expects, {"type": "string", "format": "date"}, options)

    def parse(self, value: object) -> date | None:
        with suppress(ValueError):
            if isinstance(value, str) and (day := date.fromisoformat(value)).isoformat() == value:
                return day if day.year in self._YEARS else None
        return None

    def to_cell(self, value: Any) -> Cell:
        """A result holds a date, and a JSON document its text."""
        return value if isinstance(value, date) else date.fromisoformat(value)

    def _serialize(self, value: date | None, *_: Any, **__: Any) -> str | None:
        return value.isoformat() if value else None


class Period(Value[str]):
    """A month, as AAAAMM."""

    def __init__(self, label: str, **options: Unpack[FieldOptions]) -> None:
        shape = {"type": "string", "pattern": f"^{PERIOD_PATTERN}$"}
        expects = worded("un mes escrito AAAAMM{}", JsonHint(' (en JSON, entre comillas: "201306")'))
        super().__init__(label, expects, shape, options)

    def parse(self, value: object) -> str | None:
        return value if isinstance(value, str) and re.fullmatch(PERIOD_PATTERN, value) else None


Word = TypeVar("Word", bound=str)


class Choice(Value[Word]):
    """One of a list of values, which are English in JSON and Spanish in workbooks and pages."""

    def __init__(self, label: str, spanish: Mapping[Word, str], **options: Unpack[FieldOptions]) -> None:
        listed = ", ".join(f"{word} ({key})" for key, word in spanish.items())
        values = [*map(str, spanish), *([None] if options.get("optional") else [])]
        super().__init__(
            label, f"uno de estos valores: {listed}", {"type": "string", "enum": values}, options
        )
        self.spanish = spanish

    def parse(self, value: object) -> Word | None:
        return next((key for key in self.spanish if key == value), None)

    def from_cell(self, text: str) -> object:
        typed = name_key(text)
        return next((k for k, word in self.spanish.items() if typed in (name_key(k), name_key(word))), text)

    def to_cell(self, value: Any) -> Cell:
        return self.spanish[value]


class Several(Value[Sequence[Any]]):
    """A short list of values in a result, which share one cell."""

    def __init__(self, item: Value[Any]) -> None:
        super().__init__(item.label, "una lista", {"type": "array", "items": {"type": "string"}}, {})
        self._item = item

    def to_cell(self, value: Any) -> Cell:
        return "; ".join(self._serialize(value))

    def _serialize(self, value: Any, *_: Any, **__: Any) -> list[str]:
        return [self._item._serialize(one, None, None) for one in value]
