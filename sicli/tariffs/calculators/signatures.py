"""Builds a tariff calculator from its function.

Each parameter is annotated with its field, and each attribute of the result with its label. The docstring is
the help that users read, so it is Spanish.
"""

import inspect
from collections.abc import Callable, Mapping
from copy import copy
from datetime import date
from decimal import Decimal
from functools import cache, partial
from types import NoneType
from typing import Any, get_args, get_origin, get_type_hints

from marshmallow.fields import Field

from sicli.calculators.calculator import Calculator
from sicli.calculators.fields import Choice, Count, Day, Figure, Flag, Several, Text, Value
from sicli.calculators.parameters import Parameter, Query
from sicli.calculators.records import Figures, Part, Record, Rows
from sicli.common.spreadsheets import Cell
from sicli.common.trace import Basis, Traced
from sicli.tariffs.calculators.results import BASIS_NAMES
from sicli.tariffs.months import Months

TariffCalculator = Calculator[Traced[Any]]


class _LowercaseFlag(Flag):
    def to_cell(self, value: bool) -> Cell:
        return "sí" if value else "no"


class _MonthRanges(Several):
    def to_cell(self, value: Months) -> Cell:
        return str(value)


class _StepValue(Text):
    def to_cell(self, value: Decimal | str) -> Cell:
        return value


_VALUES: dict[object, Callable[[str], Value[Any]]] = {
    Decimal: Figure,
    int: Count,
    bool: _LowercaseFlag,
    date: Day,
    str: Text,
    Basis: partial(Choice, spanish=BASIS_NAMES),
}


def calculator(function: Callable[..., Traced[Any]], **example: str | list[str]) -> TariffCalculator:
    """`example` holds invented inputs, as the texts that the API takes."""
    signature, name = inspect.signature(function), function.__name__.replace("_", "-")
    inputs = {key: _parameter(given) for key, given in signature.parameters.items() if key != "catalogs"}
    summary, _, details = (inspect.getdoc(function) or "").partition("\n\n")
    outputs = _fields(get_args(signature.return_annotation)[0], inside="value.")
    outputs["trace"] = _documented(Rows("Cálculo paso a paso", TariffStep))
    return Calculator(
        name=name,
        title=summary.removesuffix("."),
        summary=summary,
        details=details,
        input_schema=Query.of(inputs)(),
        calculate=lambda values, *catalogs: function(*catalogs, **values),
        uses_catalogs="catalogs" in signature.parameters,
        result_schema=Record.of(outputs, f"Tariff{name.title().replace('-', '')}")(),
        example=example,
    )


def _parameter(declared: inspect.Parameter) -> Parameter:
    field = get_args(declared.annotation)[1]
    parameter = copy(field) if isinstance(field, Parameter) else Parameter(field)
    parameter.required = declared.default is declared.empty
    return parameter


def _fields(result_type: type, inside: str = "") -> dict[str, Field[Any]]:
    found = {}
    for name, annotated in get_type_hints(result_type, include_extras=True).items():
        hint, label = get_args(annotated)
        nullable = NoneType in get_args(hint)
        field = _field(get_args(hint)[0] if nullable else hint, label)
        field.attribute, field.allow_none = inside + name, nullable
        found[name] = _documented(field, description=label)
    return found


def _field(hint: Any, label: str) -> Field[Any]:
    if hint is Months:
        return _MonthRanges(Text(label))
    if get_origin(hint) is tuple:
        item = get_args(hint)[0]
        return Several(_VALUES[item](label)) if item in _VALUES else Rows(label, _record(item))
    if get_origin(hint) is Mapping:
        return Figures(label)
    return _VALUES[hint](label) if hint in _VALUES else Part(label, _record(hint))


@cache
def _record(result_type: Any) -> type[Record]:
    return Record.of(_fields(result_type), f"Tariff{result_type.__name__}")


def _documented(field: Field[Any], **metadata: object) -> Field[Any]:
    """In the OpenAPI document, a tariff result has every key, and says no more of a value than its type."""
    shape = {key: field.metadata[key] for key in ("type", "items") if key in field.metadata}
    field.required, field.metadata = True, shape | metadata
    return field


class TariffStep(Record):
    step = _documented(Text("Paso"))
    value = _documented(_StepValue("Valor"))
    source = _documented(Text("Fuente"))
    basis = _documented(Text("Origen", optional=True, on_screen=False), enum=[*map(str, Basis), None])
