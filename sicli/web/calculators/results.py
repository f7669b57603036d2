"""A calculator's result as the tables of its page, the same for tariffs and for tenders."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from decimal import Decimal
from typing import Any

from catalogs.periods import in_words
from sicli.calculators.fields import Count, Day, Period, Value
from sicli.calculators.tables import VALUES_HEADER, Table
from sicli.common.exact import rounded, trimmed
from sicli.common.spreadsheets import Cell, workbook
from sicli.common.trace import Traced
from sicli.tariffs.calculators.results import Origin, in_spanish, labelled
from sicli.tenders.calculators import Calculator
from sicli.web.calculators.tender_text import for_page

_TRACE_TITLE, _TRACE_HEADER = "Cálculo paso a paso", ["Paso", "Valor", "Fuente"]
_MAX_PLACES = 4


def tariff_tables(result: Traced[object]) -> list[Table]:
    """The single figures, then each group of figures, then the lists, the origin and last the trace."""
    singles, groups, lists, origin = {}, [], [], []
    for label, value in labelled(result.value).items():
        if isinstance(value, Origin):
            origin.append(_values_table(label, labelled(value)))
        elif is_dataclass(value) or isinstance(value, Mapping):
            groups.append(_values_table(label, labelled(value)))
        elif isinstance(value, tuple) and value and is_dataclass(value[0]):
            rows = [[_tariff_cell(cell) for cell in labelled(row).values()] for row in value]
            lists.append(Table(label, list(labelled(value[0])), rows))
        else:
            singles[label] = value
    trace = Table(
        _TRACE_TITLE, _TRACE_HEADER, [[step.step, step.value, step.source] for step in result.trace]
    )
    tables = [_values_table("Resultado", singles), *groups, *lists, *origin]
    return [*(table for table in tables if table.rows), trace]


def tariff_workbook(result: Traced[object]) -> bytes:
    """The tables share a sheet, one below the other: their titles are too long for a sheet's name."""
    *tables, trace = tariff_tables(result)
    rows: list[Sequence[Cell]] = []
    for table in tables:
        rows += [[], [table.title], table.header, *table.rows]
    return workbook({"Resultado": (["Resultado"], rows), trace.title: (trace.header, trace.rows)})


def tender_tables(calculator: Calculator[Any], document: Mapping[str, Any]) -> Iterator[Table]:
    """The summary, each list that has rows, and last the trace. `document` is the result's JSON."""
    schema = calculator.result_schema

    def cell(name: str, field: Value[Any], values: Mapping[str, Any]) -> Cell:
        if (value := values.get(name)) is None:
            return None
        if isinstance(field, Day) or name in ("reason", "step", "value"):
            return for_page(calculator.input_schema, value)
        if isinstance(field, Period | Count):
            return in_words(value) if isinstance(field, Period) else str(value)
        shown = field.to_cell(value)
        return _shortened(shown) if isinstance(shown, Decimal) else shown

    summary = [[field.label, cell(name, field, document)] for name, field in schema.values.items()]
    yield Table("Resumen", VALUES_HEADER, [row for row in summary if row[1] is not None])
    for name in sorted(schema.lists, key="trace".__eq__):
        rows = schema.lists[name]
        columns = {
            key: field for key, field in rows.record.values.items() if field.on_screen or key == "reason"
        }
        if cells := [[cell(key, field, row) for key, field in columns.items()] for row in document[name]]:
            yield Table(rows.label, [field.label for field in columns.values()], cells)


def _values_table(title: str, values: Mapping[str, object]) -> Table:
    rows = [[label, _tariff_cell(value)] for label, value in values.items() if value not in (None, ())]
    return Table(title, VALUES_HEADER, rows)


def _tariff_cell(value: object) -> Cell:
    return value if isinstance(value, Decimal) else in_spanish(value)


def _shortened(figure: Decimal) -> Decimal:
    """Shares are computed to the watt and beyond, which only the trace and the workbook need."""
    return trimmed(rounded(figure, _MAX_PLACES)) if int(figure.as_tuple().exponent) < -_MAX_PLACES else figure
