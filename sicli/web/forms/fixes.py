"""The form that corrects a submission. Its inputs depend on that submission's findings, charges and files."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from flask import request
from wtforms import BooleanField, FileField, IntegerField, MultipleFileField, SelectField, StringField
from wtforms.validators import Length, NumberRange, Optional, ValidationError

from catalogs.formats import counted, soles
from catalogs.periods import in_words
from sicli.analysis.charges.wrong_amounts import WrongAmount
from sicli.common.errors import InputError
from sicli.filing.fixable import Fixable, WrongCell, WrongValue
from sicli.filing.fixes import MOST_EDITS, FixRequest, Options
from sicli.http.uploads import attachments
from sicli.store.submissions import Submission
from sicli.web.forms import questions
from sicli.web.forms.base import Form, closed_months
from validators.mending.edits import Drop, Edit, EditError, canonical_value
from validators.mending.questions import Question
from validators.model.layouts import MOST_FIELDS, Field

_LONGEST_VALUE = 1000
_LINES = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


def value_input(label: str, field: Field, **options: Any) -> StringField:
    """An input for one of the norm's fields. It refuses what could not be read from a file either."""

    def is_readable(_form: Form, typed: StringField) -> None:
        try:
            canonical_value(typed.data or "", field)
        except EditError as error:
            raise ValidationError(str(error)) from None

    checks: list[Callable[..., None]] = [Optional(), Length(max=_LONGEST_VALUE), is_readable]
    description = f"{field.format[0].upper()}{field.format[1:]}."
    return StringField(label, checks, description=description, render_kw={"autocomplete": "off"}, **options)


class _BaseForm(Form):
    keep_the_rest = BooleanField("No reemplazar el mes: conservar lo que este envío no trae")
    added = MultipleFileField("Agregar archivos que faltaron")
    other_file = SelectField("Archivo", validate_choice=False)
    other_field = IntegerField("Número del campo", [Optional(), NumberRange(1, MOST_FIELDS)])
    other_line = IntegerField("En la línea", [Optional(), NumberRange(1, 2**31)])
    other_find = StringField("O en todas las filas en que ese campo dice", [Length(max=_LONGEST_VALUE)])
    other_value = StringField("Valor nuevo", [Length(max=_LONGEST_VALUE)])
    dropped_file = SelectField("Archivo del que salen", validate_choice=False)
    dropped_lines = StringField(
        "Líneas que se quitan", [Length(max=_LONGEST_VALUE)], description="Por ejemplo: 4, 12, 20-25."
    )


def fix_form(
    submission: Submission, fixable: Fixable, amounts: Sequence[WrongAmount], asked: dict[str, Question]
) -> Form:
    inputs: dict[str, object] = {
        "period": _period_input(submission.requested_period),
        **questions.inputs(asked),
    }
    for n, wrong in enumerate(fixable.values):
        rows = counted(wrong.rows, "fila", "filas") + ("" if wrong.is_exact else " o más")
        if suggestion := wrong.suggestion:
            label = f"Cambiar {wrong.value} por {suggestion.code} en {rows}"
            inputs[f"accept_{n}"] = BooleanField(
                label, description=f"{suggestion.code} es {suggestion.name}."
            )
        old = wrong.value or "la celda vacía"
        label = "O por este otro valor" if suggestion else f"Cambiar {old}, en {rows}, por"
        inputs[f"value_{n}"] = value_input(label, wrong.field)
        if wrong.value and not wrong.field.required:
            inputs[f"blank_all_{n}"] = BooleanField(f"No tengo el dato: dejarlo vacío en {rows}")
    for n, cell in enumerate(fixable.cells):
        if cell.field:
            inputs[f"cell_{n}"] = value_input("Valor correcto", cell.field)
            if cell.example["value"] and not cell.field.required:
                inputs[f"blank_{n}"] = BooleanField("No tengo el dato: dejarlo vacío")
        if cell.is_error:
            inputs[f"drop_{n}"] = BooleanField("Quitar esta fila del envío")
    for n, amount in enumerate(amounts):
        inputs[f"expected_{n}"] = BooleanField(
            f"Cambiar el importe a {soles(amount.expected)} y el total a {soles(amount.expected_total)}"
        )
        inputs[f"amount_{n}"] = value_input("O a este otro importe, con su total", amount.field)
    for file in submission.files:
        inputs[f"replace_{file.position}"] = FileField(f"Reemplazar {file.name}")
        inputs[f"remove_{file.position}"] = BooleanField(f"Quitar {file.name} del envío")
    form: Form = type("FixForm", (_BaseForm,), inputs)()
    read = submission.report["files"] if submission.report else []
    tables = [(f["name"], f"{f['name']} (Tabla {f['table']})") for f in read if f["table"]]
    form.other_file.choices = form.dropped_file.choices = tables
    return form


def _period_input(requested: str | None) -> SelectField:
    months = {"": "El que digan los archivos", **dict(closed_months())}
    if requested:
        months[requested] = in_words(requested)
    return SelectField("Mes que presenta", choices=months, default=requested or "")


def chosen_amounts(form: Form, amounts: Sequence[WrongAmount]) -> dict[WrongAmount, Decimal]:
    chosen = {}
    for n, wrong in enumerate(amounts):
        if typed := canonical_value(_typed(form, f"amount_{n}"), wrong.field):
            chosen[wrong] = Decimal(typed)
        elif _is_ticked(form, f"expected_{n}"):
            chosen[wrong] = wrong.expected
    return chosen


def requested(
    form: Form,
    submission: Submission,
    fixable: Fixable,
    amount_edits: Sequence[Edit],
    asked: dict[str, Question],
) -> FixRequest:
    """What is asked of one cell or row wins over what is asked of all the cells with its value."""
    own = [edit for n, cell in enumerate(fixable.cells) for edit in _cell_edits(form, n, cell)]
    own += [*amount_edits, *_other_edits(form), *_other_drops(form)]
    taken = {
        (edit.file, edit.line, edit.field if isinstance(edit, Edit) else None) for edit in own if edit.line
    }
    shared = [
        edit
        for n, wrong in enumerate(fixable.values)
        for edit in _value_edits(form, n, wrong)
        if taken.isdisjoint({(edit.file, edit.line, edit.field), (edit.file, edit.line, None)})
    ]
    removed, added = [], []
    for file in submission.files:
        replacements = attachments(request.files.getlist(f"replace_{file.position}"))
        added += replacements
        if replacements or form[f"remove_{file.position}"].data:
            removed.append(file.position)
    added += attachments(request.files.getlist("added"))
    replace = submission.replace and not form.keep_the_rest.data
    return FixRequest(
        [*questions.replies(form, asked), *shared, *own],
        removed,
        added,
        Options(period=form.period.data or None, replace=replace),
    )


def _typed(form: Form, name: str) -> str:
    return str(form[name].data or "").strip() if name in form else ""


def _is_ticked(form: Form, name: str) -> bool:
    return name in form and bool(form[name].data)


def _value_edits(form: Form, n: int, wrong: WrongValue) -> list[Edit]:
    accepted = wrong.suggestion.code if wrong.suggestion and _is_ticked(form, f"accept_{n}") else ""
    value = _typed(form, f"value_{n}") or accepted
    if not (value or _is_ticked(form, f"blank_all_{n}")):
        return []
    by_line = [Edit(wrong.file, wrong.field.number, value, line=line) for line in wrong.lines]
    return by_line or [Edit(wrong.file, wrong.field.number, value, find=wrong.value)]


def _cell_edits(form: Form, n: int, cell: WrongCell) -> Iterator[Edit | Drop]:
    value = _typed(form, f"cell_{n}")
    if cell.field and (value or _is_ticked(form, f"blank_{n}")):
        yield Edit(cell.file, cell.field.number, value, line=cell.example["line"])
    if _is_ticked(form, f"drop_{n}"):
        yield Drop(cell.file, cell.example["line"])


def _other_edits(form: Form) -> Iterator[Edit]:
    field, line = form.other_field.data, form.other_line.data
    find, value = _typed(form, "other_find"), _typed(form, "other_value")
    if field and bool(line) != bool(find):
        yield Edit(_typed(form, "other_file"), field, value, line=line, find=find or None)
    elif field or line or find or value:
        raise InputError("Para cambiar otra celda, indique su campo, y o bien su línea o bien lo que dice.")


def _other_drops(form: Form) -> Iterator[Drop]:
    typed = re.sub(r"\s*[-–]\s*", "-", _typed(form, "dropped_lines"))
    # A comma between digits may be a thousands mark: «1,250» must not drop lines 1 and 250.
    for item in filter(None, re.split(r"[,;]?\s+|;|,(?![0-9]{3}\b)", typed)):
        span = _LINES.fullmatch(item)
        lines = range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0)
        if not 0 < len(lines) <= MOST_EDITS:
            raise InputError(
                f"No se entiende qué líneas quitar con «{item}». Escriba hasta {MOST_EDITS}, sin separador "
                "de miles y con un espacio tras cada coma: 4, 12, 20-25."
            )
        yield from (Drop(_typed(form, "dropped_file"), line) for line in lines)
