"""A calculator's result as the tables of its page."""

from datetime import date
from decimal import Decimal
from typing import Any

from catalogs.periods import in_words
from sicli.calculators.calculator import Calculator
from sicli.calculators.fields import Count, Period, Value
from sicli.calculators.messages import Message, for_page
from sicli.calculators.tables import Table, result_tables
from sicli.common.exact import rounded, trimmed
from sicli.common.spreadsheets import Cell


def page_tables(calculator: Calculator[Any], result: object, most_places: int | None = None) -> list[Table]:
    """The result's tables, the trace last. They leave out the warnings, which open the page."""
    labels = calculator.input_schema.labels

    def show(field: Value[Any], value: Any) -> Cell:
        if isinstance(value, Message | date) or isinstance(field, Count):
            return for_page(value, labels)
        if isinstance(field, Period):
            return in_words(value)
        cell = field.to_cell(value)
        if most_places and isinstance(cell, Decimal) and int(cell.as_tuple().exponent) < -most_places:
            return trimmed(rounded(cell, most_places))
        return cell

    tables = result_tables(calculator.result_schema, result, show, brief=True)
    return [table for name, table in tables.items() if name != "warnings"]
