"""Stored rows as the columns and cells of an HTML table. Table 4 is shown as one row per curve."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from catalogs import formats
from catalogs.formats import day, figure, number, soles
from catalogs.periods import in_words
from sicli.common.exact import rounded
from sicli.common.origin import Origin
from sicli.http.context import reading
from sicli.store import curves
from sicli.store.versions import Version
from sicli.web.presenters.names import bar_name, supplier_name, supply_name
from validators.model.curves import CurveSummary, kw, kwh
from validators.model.layouts import LAYOUTS, CodeList, Field, Kind


@dataclass(frozen=True, slots=True)
class Column:
    """A heading. In a column of codes, `name_of` gives the name to show under each."""

    name: str
    meaning: str = ""
    is_numeric: bool = False
    name_of: Callable[[str], str] | None = None


@dataclass(frozen=True, slots=True)
class DataTable:
    columns: Sequence[Column]
    rows: Sequence[tuple[Version, Sequence[str]]]


_NAMES: dict[CodeList | None, Callable[[str], str]] = {
    CodeList.SUPPLIERS: supplier_name,
    CodeList.SUPPLIES: supply_name,
    CodeList.BARS: bar_name,
}
_CURVE_COLUMNS = (
    Column("Empresa", name_of=supplier_name),
    Column("Suministro", name_of=supply_name),
    Column("Punto", name_of=bar_name),
    *map(Column, ("Primera lectura", "Última lectura")),
    *(
        Column(name, is_numeric=True)
        for name in ("Lecturas", "Faltan", "Energía activa (kWh)", "Máxima demanda (kW)")
    ),
)


def data_table(table: int, rows: Sequence[Version]) -> DataTable:
    """Where any row is of published history, a first column tells each one's origin."""
    own = _own_columns(table, rows)
    if not any(row.from_history for row in rows):
        return own
    labels = {True: Origin.HISTORY.label, False: Origin.FILING.label}
    return DataTable(
        [Column("Origen"), *own.columns],
        [(row, [labels[row.from_history], *cells]) for row, cells in own.rows],
    )


def cell_in_words(text: str, field: Field) -> str:
    """A cell that is shown alone, with its name if it is a code."""
    name = _NAMES[field.code_list](text) if field.code_list in _NAMES else ""
    return " · ".join(filter(None, (_cell_text(field, text), name)))


def key_in_words(key: str, table: int) -> str:
    """A stored row's key, without its supplier. A curve's has its month where a reading's has its stamp."""
    layout, cells = LAYOUTS[table], next(csv.reader([key], delimiter="|"))
    fields = [layout.field(number) for number in layout.key]
    return "; ".join(
        in_words(text) if field.kind is Kind.STAMP else cell_in_words(text, field)
        for field, text in zip(fields[1:], cells[1:], strict=True)
        if text
    )


def _own_columns(table: int, rows: Sequence[Version]) -> DataTable:
    if table != 4:
        fields = LAYOUTS[table].fields
        return DataTable(
            [_column(field) for field in fields],
            [(row, list(map(_cell_text, fields, row.cells))) for row in rows],
        )
    ids = sorted(row.id for row in rows)
    summaries = dict(zip(ids, curves.summaries(reading(), Version.id.in_(ids)), strict=True))
    return DataTable(_CURVE_COLUMNS, [(row, _curve_cells(summaries[row.id])) for row in rows])


def _column(field: Field) -> Column:
    """Underscores become spaces so that the heading can wrap."""
    name = f"{field.number}.\u00a0{field.header.replace('_', ' ')}"
    return Column(name, field.label, field.kind in (Kind.DECIMAL, Kind.PRICE), _NAMES.get(field.code_list))


def _cell_text(field: Field, text: str) -> str:
    """A canonical value as people write it. The downloads keep the norm's form."""
    if not text:
        return ""
    match field.kind:
        case Kind.DECIMAL if field.label.endswith("(S/)"):
            return soles(Decimal(text))
        case Kind.DECIMAL:
            return figure(Decimal(text))
        case Kind.PRICE if re.fullmatch(r"[0-9]+\.[0-9]+", text):
            return figure(Decimal(text))
        case Kind.DATE:
            return day(datetime.strptime(text, "%Y%m%d").date())
        case Kind.PERIOD:
            return in_words(text)
        case _:
            return text


def _curve_cells(curve: CurveSummary) -> list[str]:
    blocks = curve.every_day
    energy = kwh(blocks.peak_energy + blocks.off_peak_energy)
    demand = kw(max(blocks.peak_max, blocks.off_peak_max))
    return [
        *(curve.supplier, curve.supply, curve.point),
        *(formats.stamp(stamp) for stamp in (curve.first, curve.last)),
        *(number(curve.rows), number(curve.missing), number(rounded(energy, 0)), number(rounded(demand, 0))),
    ]
