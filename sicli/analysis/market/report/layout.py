"""A section of the report: a chart over a table. Cells keep exact values, and columns say how they read."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from catalogs import formats
from catalogs.periods import in_words
from sicli.analysis.market.figures import Change, Totals
from sicli.charts import Chart
from sicli.common.exact import rounded

PRICE_UNIT = "ctm. S/ por kWh"

_PARTIAL_NOTE = "* Sin los suministros a los que les falta la factura en alguno de los dos meses."


@dataclass(frozen=True, slots=True)
class Column:
    """`full_label` heads it in a workbook. `holds_supply` marks supply codes, which a page makes links."""

    label: str
    show: Callable[[Any], str] = str
    is_numeric: bool = False
    holds_supply: bool = False
    wraps: bool = False
    full_label: str | None = None

    def text(self, cell: object) -> str:
        return "—" if cell is None else self.show(cell)


@dataclass(frozen=True, slots=True)
class Section:
    """`sheet` is its name in a workbook. With no rows, `if_empty` stands for the chart and the table."""

    title: str
    sheet: str
    note: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[object]]
    chart: Chart | None = None
    if_empty: str = "No hay facturas vigentes de este mes."

    def texts(self, most: int) -> list[list[str]]:
        return [
            [column.text(cell) for column, cell in zip(self.columns, row, strict=True)]
            for row in self.rows[:most]
        ]

    @property
    def footnote(self) -> str | None:
        partial = any(isinstance(cell, Change) and cell.partial for row in self.rows for cell in row)
        return _PARTIAL_NOTE if partial else None


def figure(value: Decimal | int, places: int = 0) -> str:
    return f"{rounded(Decimal(value), places):,f}".replace("-", "−")


def change_text(change: Change) -> str:
    sign = "+" if rounded(change.percent, 1) > 0 else ""
    return f"{sign}{figure(change.percent, 1)}\u00a0%{'*' if change.partial else ''}"


def number(label: str, places: int = 0) -> Column:
    return Column(label, lambda value: figure(value, places), is_numeric=True)


def text(label: str) -> Column:
    """For names and sentences."""
    return Column(label, wraps=True)


def month(label: str = "Mes") -> Column:
    return Column(label, lambda period: in_words(period).capitalize())


def day(label: str) -> Column:
    return Column(label, formats.day)


def changes(of: str) -> list[Column]:
    return [
        Column(
            f"Frente al {unit} anterior", change_text, True, full_label=f"{of} frente al {unit} anterior (%)"
        )
        for unit in ("mes", "año")
    ]


SUPPLY = (Column("Suministro", holds_supply=True), text("Denominación"))
COMPLETENESS = Column("Facturas")
PRICE_COLUMNS = (
    *(number(f"Generación ({PRICE_UNIT})", 2), *changes("Generación")),
    *(number(f"Total ({PRICE_UNIT})", 2), *changes("Total")),
)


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
    """For drawing."""
    return [math.nan if value is None else float(value) for value in values]
