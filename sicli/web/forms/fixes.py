"""The form that corrects a submission. Its inputs depend on that submission's findings and files."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flask import request
from wtforms import BooleanField, FileField, IntegerField, MultipleFileField, SelectField, StringField
from wtforms.validators import Length, NumberRange, Optional, ValidationError

from catalogs.formats import counted
from sicli.common.errors import InputError
from sicli.filing.attachments import Attachment
from sicli.filing.fixable import Fixable, WrongCell, WrongValue
from sicli.http.uploads import attachments
from sicli.store.submissions import Submission
from sicli.web.forms.base import FilingForm
from validators.mending.edits import Edit, EditError, canonical_value
from validators.model.layouts import MOST_FIELDS, Field

_LONGEST_VALUE = 1000


def value_input(label: str, field: Field, **options: Any) -> StringField:
    """An input for one of the norm's fields. It refuses what could not be read from a file either."""

    def is_readable(_form: FilingForm, typed: StringField) -> None:
        try:
            canonical_value(typed.data or "", field)
        except EditError as error:
            raise ValidationError(str(error)) from None

    checks: list[Callable[..., None]] = [Optional(), Length(max=_LONGEST_VALUE), is_readable]
    description = f"{field.format[0].upper()}{field.format[1:]}."
    return StringField(label, checks, description=description, render_kw={"autocomplete": "off"}, **options)


class _BaseForm(FilingForm):
    added = MultipleFileField("Agregar archivos que faltaron")
    other_file = SelectField("Archivo", validate_choice=False)
    other_line = IntegerField("Línea", [Optional(), NumberRange(1, 2**31)])
    other_field = IntegerField("Número del campo", [Optional(), NumberRange(1, MOST_FIELDS)])
    other_value = StringField("Valor nuevo", [Length(max=_LONGEST_VALUE)])


@dataclass(frozen=True)
class FixRequest:
    """What the clerk asked for, as `fixes.prepare` takes it."""

    edits: list[Edit]
    removed: list[int]
    added: list[Attachment]


def fix_form(submission: Submission, fixable: Fixable) -> FilingForm:
    inputs: dict[str, object] = {}
    for n, wrong in enumerate(fixable.values):
        rows = counted(wrong.rows, "fila", "filas") + ("" if wrong.is_exact else " o más")
        if suggestion := wrong.suggestion:
            label = f"Cambiar {wrong.value} por {suggestion.code} en {rows}"
            inputs[f"accept_{n}"] = BooleanField(
                label, description=f"{suggestion.code} es {suggestion.name}."
            )
        label = "O por este otro valor" if suggestion else f"Cambiar {wrong.value}, en {rows}, por"
        inputs[f"value_{n}"] = value_input(label, wrong.field)
    for n, cell in enumerate(fixable.cells):
        inputs[f"cell_{n}"] = value_input("Valor correcto", cell.field)
        if cell.example["value"] and not cell.field.required:
            inputs[f"blank_{n}"] = BooleanField("No tengo el dato: dejarlo vacío")
    for file in submission.files:
        inputs[f"replace_{file.position}"] = FileField(f"Reemplazar {file.name}")
        inputs[f"remove_{file.position}"] = BooleanField(f"Quitar {file.name} del envío")
    form: FilingForm = type("FixForm", (_BaseForm,), inputs)()
    read = submission.report["files"] if submission.report else []
    form.other_file.choices = [(f["name"], f"{f['name']} (Tabla {f['table']})") for f in read if f["table"]]
    return form


def requested(form: FilingForm, submission: Submission, fixable: Fixable) -> FixRequest:
    edits = [
        *(_value_edit(form, n, wrong) for n, wrong in enumerate(fixable.values)),
        *(_cell_edit(form, n, cell) for n, cell in enumerate(fixable.cells)),
        _other_edit(form),
    ]
    asked = FixRequest([edit for edit in edits if edit], [], [])
    for file in submission.files:
        replacements = attachments(request.files.getlist(f"replace_{file.position}"))
        asked.added.extend(replacements)
        if replacements or form[f"remove_{file.position}"].data:
            asked.removed.append(file.position)
    asked.added.extend(attachments(request.files.getlist("added")))
    return asked


def _typed(form: FilingForm, name: str) -> str:
    return str(form[name].data or "").strip()


def _is_ticked(form: FilingForm, name: str) -> bool:
    return name in form and bool(form[name].data)


def _value_edit(form: FilingForm, n: int, wrong: WrongValue) -> Edit | None:
    accepted = wrong.suggestion.code if wrong.suggestion and _is_ticked(form, f"accept_{n}") else ""
    value = _typed(form, f"value_{n}") or accepted
    return Edit(wrong.file, wrong.field.number, value, find=wrong.value) if value else None


def _cell_edit(form: FilingForm, n: int, cell: WrongCell) -> Edit | None:
    value = _typed(form, f"cell_{n}")
    if not (value or _is_ticked(form, f"blank_{n}")):
        return None
    return Edit(cell.file, cell.field.number, value, line=cell.example["line"])


def _other_edit(form: FilingForm) -> Edit | None:
    line, field, value = form.other_line.data, form.other_field.data, _typed(form, "other_value")
    if line and field:
        return Edit(_typed(form, "other_file"), field, value, line=line)
    if line or field or value:
        raise InputError("Para cambiar otra celda, indique su línea y el número de su campo.")
    return None
