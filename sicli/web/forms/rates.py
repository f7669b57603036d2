"""A form for one row of a catalog, made from the catalog's columns."""

import re
from collections.abc import Callable
from functools import cache

from wtforms import Field, SelectField, StringField, ValidationError
from wtforms.validators import InputRequired
from wtforms.widgets import DateInput, DateTimeLocalInput

from catalogs import kinds
from catalogs.tables import SUPPLIERS, TABLES, CatalogColumn, CatalogRow
from catalogs.updates import contradictions
from sicli.common.errors import InputError
from sicli.http.context import reading
from sicli.store import catalogs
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
    "supplies.code": "El código del suministro, como figura en el catálogo.",
    "supplies.billing_day": "Con 25, mayo va del 26 de abril al 25 de mayo.",
    "supplies.valid_from": "Rige para los meses que empiezan desde ese día. Vacío, para todos los meses.",
    "suppliers.code": "La empresa que deja de existir.",
    "suppliers.succeeded_by": "Para deshacer una fusión, deje vacíos este campo y la fecha.",
    "suppliers.valid_to": "El último día de la empresa absorbida. Sus contratos terminan ese día.",
    "date": "Un plazo que vence ese día pasa al siguiente día hábil. Los feriados nacionales ya cuentan.",
    "reason": "Por ejemplo, el decreto, o que el portal no funcionó.",
    "valid_from": "La tarifa anterior se cierra la víspera.",
    "valid_to": "Déjelo vacío si rige hasta nuevo aviso.",
    "ctm_per_kwh": "En céntimos, sin el peaje del área 15, que se registra aparte.",
    "distributor": "Como figura en el catálogo de suministros.",
    "sector": "Déjelo vacío si rige para todos sus sectores.",
    "source": "Por ejemplo, la resolución. Los cálculos la citan.",
    "stamp": "El fin del cuarto de hora, en hora de Lima.",
}


def columns_of(catalog: str) -> list[CatalogColumn]:
    asked = catalog_wording.ENTERED_BY_FORM[catalog].columns
    return [column for column in TABLES[catalog].columns if not asked or column.name in asked]


@cache
def form_for(catalog: str) -> type[Form]:
    """What the row is about comes first, then its values, then its dates."""
    table = TABLES[catalog]
    late = ("valid_from", "valid_to", "source")
    columns = sorted(
        columns_of(catalog), key=lambda column: (column.name in late, column.name not in table.subject)
    )
    return type("RateForm", (Form,), {column.name: _field(catalog, column) for column in columns})


def row_of(catalog: str, form: Form) -> CatalogRow:
    """Of a valid form, in canonical spelling."""
    row = {column.name: _spelled(column, form[column.name].data) or "" for column in columns_of(catalog)}
    for problem in contradictions(row):
        raise InputError(problem[0].upper() + problem[1:])
    return row


def _field(catalog: str, column: CatalogColumn) -> Field:
    checks = [_check(column)] if column.optional or column.open_ended else [InputRequired(), _check(column)]
    hint = _HINTS.get(f"{catalog}.{column.name}") or _HINTS.get(column.name, "")
    if catalog == SUPPLIERS.name and column.kind is kinds.CODE:
        return SelectField(column.label, checks, description=hint, choices=_suppliers)
    if column.kind is kinds.BILLING_DAY:
        days = {"": "Ninguno: mes calendario", **{str(day): str(day) for day in range(20, 29)}}
        return SelectField(column.label, checks, description=hint, choices=days)
    if column.kind is kinds.PERIOD:
        return SelectField(column.label, checks, choices=lambda: dict(closed_months()))
    if column.name in _CHOICES:
        choices = {value: catalog_wording.cell_text(column, value) for value in _CHOICES[column.name]}
        return SelectField(column.label, checks, choices={"": "Elija…", **choices})
    widget = {kinds.DATE: DateInput(), kinds.STAMP: DateTimeLocalInput()}.get(column.kind)
    keypad = {"inputmode": "decimal"} if column.kind in _NUMBERS else None
    return StringField(column.label, checks, description=hint, widget=widget, render_kw=keypad)


def _suppliers() -> dict[str, str]:
    names = {entry.code: f"{entry.code} {entry.name}" for entry in catalogs.current(reading()).suppliers}
    return {"": "Elija…", **names}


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
