"""A form for one row of a catalog of rates, made from the catalog's columns."""

import re
from collections.abc import Callable
from functools import cache

from wtforms import Field, SelectField, StringField, ValidationError
from wtforms.validators import InputRequired
from wtforms.widgets import DateInput, DateTimeLocalInput

from catalogs import kinds
from catalogs.tables import TABLES, CatalogColumn, CatalogRow
from catalogs.updates import contradictions
from sicli.common.errors import InputError
from sicli.web.forms.base import Form, closed_months
from sicli.web.presenters import catalog_wording

_NUMBERS = (kinds.NUMBER, kinds.FACTOR, kinds.FOSE_FACTOR)
_CHOICES = {
    "user_class": ("free", "large"),
    "demand_area": tuple(str(area) for area in range(1, 16)),
    "level": kinds.LEVELS,
    "stage": kinds.STAGES,
}
_HINTS = {
    "valid_from": "La tarifa anterior se cierra la víspera.",
    "valid_to": "Déjelo vacío si rige hasta nuevo aviso.",
    "ctm_per_kwh": "En céntimos, sin el peaje del área 15, que se registra aparte.",
    "distributor": "Como figura en el catálogo de suministros.",
    "sector": "Déjelo vacío si rige para todos sus sectores.",
    "source": "Por ejemplo, la resolución. Los cálculos la citan.",
    "stamp": "El fin del cuarto de hora, en hora de Lima.",
}


@cache
def form_for(catalog: str) -> type[Form]:
    """What the row is about comes first, then its values, then its dates."""
    table = TABLES[catalog]
    late = ("valid_from", "valid_to", "source")
    columns = sorted(
        table.columns, key=lambda column: (column.name in late, column.name not in table.subject)
    )
    return type("RateForm", (Form,), {column.name: _field(column) for column in columns})


def row_of(catalog: str, form: Form) -> CatalogRow:
    """Of a valid form, in canonical spelling."""
    row = {column.name: _spelled(column, form[column.name].data) or "" for column in TABLES[catalog].columns}
    for problem in contradictions(row):
        raise InputError(problem.capitalize())
    return row


def _field(column: CatalogColumn) -> Field:
    checks = [_check(column)] if column.optional or column.open_ended else [InputRequired(), _check(column)]
    hint = _HINTS.get(column.name, "")
    if column.kind is kinds.PERIOD:
        return SelectField(column.label, checks, choices=lambda: dict(closed_months()))
    if column.name in _CHOICES:
        choices = {value: catalog_wording.cell_text(column, value) for value in _CHOICES[column.name]}
        return SelectField(column.label, checks, choices={"": "Elija…", **choices})
    widget = {kinds.DATE: DateInput(), kinds.STAMP: DateTimeLocalInput()}.get(column.kind)
    keypad = {"inputmode": "decimal"} if column.kind in _NUMBERS else None
    return StringField(column.label, checks, description=hint, widget=widget, render_kw=keypad)


def _check(column: CatalogColumn) -> Callable[[Form, Field], None]:
    def check(_form: Form, field: Field) -> None:
        may_be_blank = column.optional or column.open_ended
        if not _spelled(column, field.data) and not (may_be_blank and not (field.data or "").strip()):
            raise ValidationError(f"Se espera {column.kind.expected}.")

    return check


def _spelled(column: CatalogColumn, typed: str | None) -> str | None:
    text = (typed or "").strip()
    if column.kind in _NUMBERS:
        text = text.replace(",", ".")  # no rate reaches a thousand
    elif column.kind is kinds.STAMP:
        text = re.sub(r"[-T: ]", "", text)
    return column.kind.spell(text) if text else ""
