"""Stored rows as the columns and cells of an HTML table. Table 4 is shown as one row per curve."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial

from catalogs import formats
from catalogs.formats import day, figure, soles
from catalogs.periods import in_words
from sicli.common.columns import COUNT, Column, ColumnKind, number
from sicli.common.origin import Origin
from sicli.http.context import reading
from sicli.store import curves
from sicli.store.versions import Version
from sicli.web.presenters.names import bar_name, supplier_name, supply_name
from validators.model.curves import CurveSummary, kw
from validators.model.layouts import LAYOUTS, LOAD, CodeList, Field, Kind


@dataclass(frozen=True, slots=True)
class DataTable:
    columns: Sequence[Column[Version]]
    rows: Sequence[Version]


_NAMES: dict[CodeList | None, Callable[[str], str]] = {
    CodeList.SUPPLIERS: supplier_name,
    CodeList.SUPPLIES: supply_name,
    CodeList.BARS: bar_name,
}
_STAMP = ColumnKind(formats.stamp)
_ORIGIN = Column[Version]("Origen", lambda row: (Origin.HISTORY if row.from_history else Origin.FILING).label)


def data_table(table: int, rows: Sequence[Version]) -> DataTable:
    """Where any row is of published history, a first column tells each one's origin."""
    layout = LAYOUTS[table]
    columns = _curve_columns(rows) if layout is LOAD else [_field_column(field) for field in layout.fields]
    return DataTable([_ORIGIN, *columns] if any(row.from_history for row in rows) else columns, rows)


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


def _field_column(field: Field) -> Column[Version]:
    """Underscores become spaces so that the heading can wrap."""
    heading = f"{field.number}.\u00a0{field.header.replace('_', ' ')}"
    kind = ColumnKind(
        partial(_cell_text, field),
        is_numeric=field.kind in (Kind.DECIMAL, Kind.PRICE),
        name_of=_NAMES.get(field.code_list),
    )
    return Column(heading, lambda version: version.row[field], kind, full_heading=field.label)


def _cell_text(field: Field, text: str) -> str:
    """A canonical value as people write it. The downloads keep the norm's form."""
    if not text:
        return ""
    match field.kind:
        case Kind.DECIMAL if field.is_money:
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


def _curve_columns(rows: Sequence[Version]) -> list[Column[Version]]:
    summaries = curves.summaries_by_id(reading(), [row.id for row in rows])
    return [
        Column("Empresa", lambda row: row.supplier, ColumnKind(name_of=supplier_name)),
        Column("Suministro", lambda row: row.supply, ColumnKind(name_of=supply_name)),
        Column("Punto", lambda row: row.point, ColumnKind(name_of=bar_name)),
        Column("Primera lectura", lambda row: summaries[row.id].first, _STAMP),
        Column("Última lectura", lambda row: summaries[row.id].last, _STAMP),
        Column("Lecturas", lambda row: summaries[row.id].rows, COUNT),
        Column("Faltan", lambda row: summaries[row.id].missing, COUNT),
        Column("Energía activa (kWh)", lambda row: summaries[row.id].kwh, number(0)),
        Column("Máxima demanda (kW)", lambda row: _demand(summaries[row.id]), number(0)),
    ]


def _demand(curve: CurveSummary) -> Decimal:
    return kw(max(curve.every_day.peak_max, curve.every_day.off_peak_max))
