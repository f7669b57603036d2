"""A calculator's form: controls for each single value, and a table of controls for each list."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Generic, Self, TypeVar

from marshmallow import ValidationError
from werkzeug.datastructures import MultiDict
from wtforms import SelectChoice, SelectField, StringField, TextAreaField
from wtforms.form import BaseForm

from catalogs import formats
from catalogs.snapshot import Catalogs
from sicli.calculators.calculator import Calculator
from sicli.calculators.fields import Choice, Day, Flag, Number, Period, Text, Value, Whole
from sicli.calculators.messages import for_page
from sicli.calculators.parameters import MISSING, Pairs, Parameter, Series
from sicli.calculators.records import Record, flattened
from sicli.common.errors import FieldInputError, InputError, TooLargeError
from sicli.common.exact import plain

R = TypeVar("R")
Texts = dict[str, str]  # what was typed, by control or by a row's field


@dataclass
class Typed:
    """Everything that a form holds, as text."""

    values: Texts
    lists: dict[str, list[Texts]]

    @classmethod
    def sent(cls, schema: Record, sent: Mapping[str, str]) -> Self:
        """Reads what a form sent. Controls are named `field`, `field-part` or `list-position-field`."""
        lists: dict[str, list[Texts]] = {}
        for name, rows in schema.lists.items():
            lists[name], columns = [], list(rows.record.values)
            while (prefix := f"{name}-{len(lists[name])}-") + columns[0] in sent:
                if rows.most and len(lists[name]) == rows.most:
                    raise TooLargeError(f"{rows.label}: el límite es de {rows.most} filas.")
                lists[name].append({column: sent.get(prefix + column, "").strip() for column in columns})
        controls = [control for field in schema.values.values() for control in _control_names(field)]
        return cls({control: sent.get(control, "").strip() for control in controls}, lists)

    @classmethod
    def of(cls, schema: Record, document: Mapping[str, Any]) -> Self:
        """The form's texts for a document that is known to be valid."""
        lists = {
            name: [_texts(rows.record, row) for row in document.get(name) or ()]
            for name, rows in schema.lists.items()
        }
        return cls(_texts(schema, document), lists)

    @property
    def query(self) -> Texts:
        """The single values, as the parameters of an address."""
        return {control: text for control, text in self.values.items() if text}

    def document(self, schema: Record) -> dict[str, object]:
        lists = {
            name: [_values(rows.record, row) for row in self.lists[name]]
            for name, rows in schema.lists.items()
        }
        return _values(schema, self.values) | lists

    def drop_blank_rows(self) -> None:
        self.lists = {name: [row for row in rows if any(row.values())] for name, rows in self.lists.items()}


class CalculatorForm(BaseForm, Generic[R]):  # type: ignore[misc]
    """An empty list shows one blank row. `list_errors` are about a list as a whole."""

    def __init__(self, calculator: Calculator[R], typed: Typed) -> None:
        self.calculator, self.typed, self.schema = calculator, typed, calculator.input_schema
        self.list_errors: defaultdict[str, list[str]] = defaultdict(list)
        self.refusal: Exception | None = None
        fields: dict[str, Any] = {}
        texts = dict(typed.values)
        for name, value in self.schema.values.items():
            parts = [StringField(part, render_kw={"inputmode": "decimal"}) for part in value.parts]
            controls = parts or [_control(value, self.label(name))]
            fields |= dict(zip(_control_names(value), controls, strict=True))
        for name, rows in self.schema.lists.items():
            columns = {column: _control(value, value.label) for column, value in rows.record.values.items()}
            for position, row in enumerate(typed.lists[name] or [{}]):
                fields |= {f"{name}-{position}-{column}": field for column, field in columns.items()}
                texts |= {f"{name}-{position}-{column}": text for column, text in row.items()}
        super().__init__(fields)
        self.process(MultiDict(texts))

    def label(self, name: str) -> str:
        field = self.schema.values.get(name) or self.schema.lists[name]
        return field.label if field.required else f"{field.label} (opcional)"

    def controls(self, name: str) -> list[Any]:
        return [self[control] for control in _control_names(self.schema.values[name])]

    def suggestions(self, name: str) -> list[str]:
        return _suggestions(self.schema.values[name])

    def rows(self, name: str) -> list[list[Any]]:
        columns = self.schema.lists[name].record.values
        positions = range(len(self.typed.lists[name]) or 1)
        return [[self[f"{name}-{position}-{column}"] for column in columns] for position in positions]

    @property
    def places_with_errors(self) -> list[tuple[str, str]]:
        """The id and the label of each control and each list that has an error."""
        places = [
            (control.id, f"{value.label}, {control.label.text}" if value.parts else value.label)
            for name, value in self.schema.values.items()
            for control in self.controls(name)
            if control.errors
        ]
        for name, rows in self.schema.lists.items():
            places += [(name, rows.label)] if name in self.list_errors else []
            places += [
                (control.id, f"{rows.label}, fila {number}: {control.label.text}")
                for number, controls in enumerate(self.rows(name), 1)
                for control in controls
                if control.errors
            ]
        return places

    def calculate(self, catalogs: Catalogs | None = None) -> R | None:
        """The result, or None with the errors on the form. `refusal` is what the calculation raised."""
        wrong = [name for name in self.schema.values if not self._check_parts(name)]
        try:
            loaded = self.schema.load(self.typed.document(self.schema))
            return None if wrong else self.calculator.run(loaded, catalogs)
        except ValidationError as invalid:
            for place, message in flattened(invalid.messages_dict):
                if place[0] not in wrong:
                    self._add_error(place, _sentence(for_page(message, self.schema.labels)))
        except (InputError, TooLargeError) as error:
            self.refusal = error
            where = self._place_of(error) if isinstance(error, FieldInputError) else ()
            self._add_error(where, for_page(error.args[0], self.schema.labels))
        return None

    def _check_parts(self, name: str) -> bool:
        """Checks each part alone, so that an error stands beside the control that has it."""
        field, controls = self.schema.values[name], self.controls(name)
        if not (isinstance(field, Parameter) and field.parts):
            return True
        for position, control in enumerate(controls):
            if control.data:
                try:
                    field.parse_item(control.data)
                except ValidationError as invalid:
                    control.errors = invalid.messages
            elif isinstance(field, Series) and any(later.data for later in controls[position:]):
                control.errors = [MISSING]
        return not any(control.errors for control in controls)

    def _place_of(self, error: FieldInputError) -> tuple[str | int, ...]:
        """The row's control, or the list's if the error could be about several of its rows."""
        if error.row is None:
            return (error.field,)
        name, key = error.row
        first = next(iter(self.schema.lists[name].record.values))
        positions = [position for position, row in enumerate(self.typed.lists[name]) if row[first] == key]
        return (name, positions[0], error.field) if len(positions) == 1 else (name,)

    def _add_error(self, place: tuple[str | int, ...], text: str) -> None:
        name = "-".join(map(str, place))
        if name in self.schema.values:  # of a field's several controls, the first blank one takes the error
            name = min(self.controls(name), key=lambda control: bool(control.data)).name
        if name in self:
            self[name].errors = [*self[name].errors, text]
        elif place and place[0] in self.schema.lists:
            self.list_errors[str(place[0])].append(text)
        else:
            self.form_errors.append(text)


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:].removesuffix('.')}."


def _control_names(field: Value[Any]) -> list[str]:
    return [f"{field.name}-{number}" for number, _ in enumerate(field.parts, 1)] or [str(field.name)]


def _item(field: Value[Any]) -> Value[Any]:
    return field.item if isinstance(field, Parameter) else field


def _suggestions(field: Value[Any]) -> list[str]:
    return list(item.suggestions()) if isinstance(item := _item(field), Text) else []


def _control(field: Value[Any], label: str) -> Any:
    item = _item(field)
    if isinstance(field, Pairs | Series):
        return TextAreaField(label, description=f"Uno por línea. {field.help}")
    if isinstance(item, Flag):
        return SelectField(label, choices=["", "Sí", "No"])
    if isinstance(item, Choice):
        options = [SelectChoice(*option) for option in [("", ""), *item.spanish.items()]]
        return SelectField(label, description=field.help, choices=options)
    attributes = {
        "type": "date" if isinstance(item, Day) else "text",
        "inputmode": isinstance(item, Number | Whole | Period) and "decimal",
        "placeholder": isinstance(item, Period) and "AAAAMM",
        "list": bool(_suggestions(field)) and f"{field.name}-suggestions",
    }
    return StringField(label, description=field.help, render_kw=attributes)


def _values(record: Record, texts: Texts) -> dict[str, object]:
    """What JSON would hold for those texts. A field's parts count as the lines of one control."""
    values = {}
    for name, field in record.values.items():
        lines = [texts.get(control, "") for control in _control_names(field)]
        if isinstance(field, Pairs) and field.parts:
            lines = [f"{part}={line}" for part, line in zip(field.parts, lines, strict=True) if line]
        if any(lines):
            values[name] = field.from_cell("\n".join(lines))
    return values


def _texts(record: Record, values: Mapping[str, Any]) -> Texts:
    texts: Texts = {}
    for name, field in record.values.items():
        given: Sequence[object] = values.get(name, ()) if field.parts else [values.get(name)]
        if isinstance(field, Pairs) and field.parts:
            given = list(map(dict(str(pair).split("=") for pair in given).get, field.parts))
        texts |= dict(zip(_control_names(field), map(_text, given), strict=False))
    return texts


def _text(value: object) -> str:
    match value:
        case bool():
            return formats.yes_or_no(value)
        case Decimal():
            return plain(value)
        case list():
            return "\n".join(value)
    return "" if value is None else str(value)
