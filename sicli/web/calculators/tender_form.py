"""A tender calculator's form: a control for each single value, and a table of controls for each list."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from marshmallow import ValidationError
from werkzeug.datastructures import MultiDict
from wtforms import SelectChoice, SelectField, StringField
from wtforms.form import BaseForm

from sicli.calculators.fields import Choice, Day, Flag, Number, Period, Value, Whole
from sicli.calculators.records import Record
from sicli.common.errors import FieldInputError, InputError, TooLargeError
from sicli.common.exact import plain
from sicli.tenders.calculators import Calculator
from sicli.tenders.documents.problems import flattened
from sicli.web.calculators.tender_text import for_page

Texts = dict[str, str]  # what was typed in a row, by field


@dataclass
class Typed:
    """Everything that a form holds, as text."""

    values: Texts
    lists: dict[str, list[Texts]]

    @classmethod
    def posted(cls, schema: Record, posted: Mapping[str, str]) -> Self:
        """Controls are named `field` or `list-position-field`."""
        lists: dict[str, list[Texts]] = {}
        for name, rows in schema.lists.items():
            lists[name], columns = [], list(rows.record.values)
            while (prefix := f"{name}-{len(lists[name])}-") + columns[0] in posted:
                if rows.most and len(lists[name]) == rows.most:
                    raise TooLargeError(f"{rows.label}: el límite es de {rows.most} filas.")
                lists[name].append({column: posted.get(prefix + column, "").strip() for column in columns})
        return cls({name: posted.get(name, "").strip() for name in schema.values}, lists)

    @classmethod
    def of(cls, schema: Record, document: Mapping[str, Any]) -> Self:
        """From a document that is known to be valid."""
        lists = {
            name: [_texts(rows.record, row) for row in document.get(name) or ()]
            for name, rows in schema.lists.items()
        }
        return cls(_texts(schema, document), lists)

    def document(self, schema: Record) -> dict[str, object]:
        lists = {
            name: [_values(rows.record, row) for row in self.lists[name]]
            for name, rows in schema.lists.items()
        }
        return _values(schema, self.values) | lists

    def drop_blank_rows(self) -> None:
        self.lists = {name: [row for row in rows if any(row.values())] for name, rows in self.lists.items()}


class TenderForm(BaseForm):  # type: ignore[misc]
    """An empty list shows one blank row. `list_errors` are about a list as a whole."""

    def __init__(self, calculator: Calculator[Any], typed: Typed) -> None:
        self.calculator, self.typed, self.schema = calculator, typed, calculator.input_schema
        self.list_errors: defaultdict[str, list[str]] = defaultdict(list)
        fields = {name: _control(value, in_row=False) for name, value in self.schema.values.items()}
        texts = dict(typed.values)
        for name, rows in self.schema.lists.items():
            columns = {column: _control(value, in_row=True) for column, value in rows.record.values.items()}
            for position, row in enumerate(typed.lists[name] or [{}]):
                fields |= {f"{name}-{position}-{column}": field for column, field in columns.items()}
                texts |= {f"{name}-{position}-{column}": text for column, text in row.items()}
        super().__init__(fields)
        self.process(MultiDict(texts))

    def rows(self, name: str) -> list[list[Any]]:
        columns = self.schema.lists[name].record.values
        positions = range(len(self.typed.lists[name]) or 1)
        return [[self[f"{name}-{position}-{column}"] for column in columns] for position in positions]

    @property
    def places_with_errors(self) -> list[tuple[str, str]]:
        """The id and the label of each control and each list that has an error."""
        places = [(name, value.label) for name, value in self.schema.values.items() if self[name].errors]
        for name, rows in self.schema.lists.items():
            places += [(name, rows.label)] if name in self.list_errors else []
            places += [
                (control.id, f"{rows.label}, fila {number}: {control.label.text}")
                for number, controls in enumerate(self.rows(name), 1)
                for control in controls
                if control.errors
            ]
        return places

    def checked_json(self) -> bytes | None:
        """The input as a JSON file if it can be computed, or None with the errors on the form."""
        document = self.typed.document(self.schema)
        try:
            self.calculator.calculate(self.schema.load(document))
        except ValidationError as invalid:
            for place, message in flattened(invalid.messages_dict):
                self._add_error(place, f"{message[0].upper()}{message[1:]}.")
        except FieldInputError as error:
            self._add_error(self._place_of(error), str(error))
        except (InputError, TooLargeError) as error:
            self._add_error((), str(error))
        else:
            return json.dumps(document).encode()
        return None

    def _place_of(self, error: FieldInputError) -> tuple[str | int, ...]:
        """The row's control, or the list's if the error could be about several of its rows."""
        if error.row is None:
            return (error.field,)
        name, key = error.row
        first = next(iter(self.schema.lists[name].record.values))
        positions = [position for position, row in enumerate(self.typed.lists[name]) if row[first] == key]
        return (name, positions[0], error.field) if len(positions) == 1 else (name,)

    def _add_error(self, place: tuple[str | int, ...], message: str) -> None:
        control, text = "-".join(map(str, place)), for_page(self.schema, message)
        if control in self:
            self[control].errors = [*self[control].errors, text]
        elif place and place[0] in self.schema.lists:
            self.list_errors[str(place[0])].append(text)
        else:
            self.form_errors.append(text)


def _control(value: Value[Any], *, in_row: bool) -> Any:
    label = value.label if value.required or in_row else f"{value.label} (opcional)"
    if isinstance(value, Flag):
        return SelectField(label, choices=["", "Sí", "No"])
    if isinstance(value, Choice):
        options = [SelectChoice(key, value.to_cell(key)) for key in value.metadata["enum"] if key]
        return SelectField(label, choices=[SelectChoice("", ""), *options])
    attributes = {
        "type": "date" if isinstance(value, Day) else "text",
        "inputmode": isinstance(value, Number | Whole | Period) and "decimal",
        "placeholder": isinstance(value, Period) and "AAAAMM",
    }
    return StringField(label, render_kw=attributes)


def _values(record: Record, texts: Texts) -> dict[str, object]:
    return {name: record.values[name].from_cell(text) for name, text in texts.items() if text}


def _texts(record: Record, values: Mapping[str, object]) -> Texts:
    return {name: _text(values.get(name)) for name in record.values}


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "Sí" if value else "No"
    if isinstance(value, Decimal):
        return plain(value)
    return "" if value is None else str(value)
