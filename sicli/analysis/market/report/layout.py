"""A section of the report, which is a chart over a table, and the columns that several sections share."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from catalogs import formats
from catalogs.periods import in_words
from sicli.analysis.market.figures import Totals, Variation
from sicli.charts import Chart
from sicli.common.columns import Column, ColumnKind, number
from sicli.common.spreadsheets import Formatted

PRICE_UNIT = "ctm. S/ por kWh"

_PARTIAL_NOTE = "* Sin los suministros a los que les falta la factura en alguno de los dos meses."


@dataclass(frozen=True, slots=True)
class Section:
    """`sheet` is its name in a workbook. With no rows, `if_empty` stands for the chart and the table."""

    title: str
    sheet: str
    note: str
    columns: Sequence[Column[Any]]
    rows: Sequence[object]
    chart: Chart | None = None
    if_empty: str = "No hay facturas vigentes de este mes."

    @property
    def footnote(self) -> str | None:
        values = (column.value(row) for row in self.rows for column in self.columns)
        return _PARTIAL_NOTE if any(isinstance(each, Variation) and each.partial for each in values) else None


class TotalsRow(NamedTuple):
    """The totals of a month, or of one group in a month.

    `changes` takes the name of one of the totals, and compares it with the month and the year before.
    """

    label: str
    totals: Totals
    changes: Callable[[str], Sequence[Variation | None]]


def change_text(change: Variation) -> str:
    digits = formats.fixed(change.percent, 1)
    sign = "+" if change.percent > 0 and digits != "0.0" else ""
    return f"{sign}{digits}\u00a0%{'*' if change.partial else ''}"


_CHANGE = ColumnKind(
    change_text, lambda change: Formatted(change.percent, "+#,##0.0;-#,##0.0;0.0"), is_numeric=True
)


def if_invoiced(heading: str, value: Callable[[TotalsRow], object], places: int = 0) -> Column[TotalsRow]:
    """A column that has no figure, rather than a zero, in a row with no invoices."""
    return Column(heading, lambda row: value(row) if row.totals.invoices else None, number(places))


def total(heading: str, name: str, places: int = 0) -> Column[TotalsRow]:
    """The column of one total. `name` is an attribute of `Totals`."""
    return if_invoiced(heading, lambda row: getattr(row.totals, name), places)


def _with_changes(label: str, unit: str, name: str, places: int = 0) -> list[Column[TotalsRow]]:
    def change(position: int, earlier: str) -> Column[TotalsRow]:
        return Column(
            f"Frente al {earlier} anterior",
            lambda row: row.changes(name)[position] if row.totals.invoices else None,
            _CHANGE,
            full_heading=f"{label} frente al {earlier} anterior (%)",
        )

    return [total(f"{label} ({unit})", name, places), change(0, "mes"), change(1, "año")]


ENERGY_COLUMNS = _with_changes("Energía", "MWh", "mwh")
BILLING_COLUMNS = _with_changes("Facturación", "S/", "billed")
PRICE_COLUMNS = [
    *_with_changes("Generación", PRICE_UNIT, "generation_price", 2),
    *_with_changes("Total", PRICE_UNIT, "total_price", 2),
]
COMPLETENESS = Column[TotalsRow]("Facturas", lambda row: completeness(row.totals))


def percent(share: Decimal | None) -> Decimal | None:
    return None if share is None else share.scaleb(2)


def completeness(totals: Totals) -> str:
    due = totals.invoices + totals.missing_invoices
    count = f"{'Incompleto: ' if totals.missing_invoices else ''}{totals.invoices:,} de {due:,}"
    origin = "histórico" if totals.history_invoices == totals.invoices else "parte del histórico"
    return f"{count} ({origin})" if totals.history_invoices else count


def coded(code: str, name: str | None) -> str:
    return f"{code} · {name}" if name and name != code else code


def short_month(period: str) -> str:
    return f"{in_words(period)[:3]} {period[2:4]}"


def floats(values: Iterable[Decimal | int | None]) -> list[float]:
    """The values as a chart takes them, with NaN for a gap."""
    return [math.nan if value is None else float(value) for value in values]
