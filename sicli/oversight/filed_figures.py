"""What a supplier filed for one invoice and its meter, kept with a claim to show what is refiled later.

The figures are text, by a name that is stored: a field's number in Table 5, or a key of `_METERED`.
"""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from catalogs import formats
from sicli.charges import Key, MonthOnFile
from sicli.charges.figures import money
from sicli.common.exact import plain
from validators.model.curves import kw
from validators.model.layouts import INVOICES, Field, Kind

Figures = Mapping[str, str]

_FIELDS = {str(field.number): field for field in INVOICES.fields if field.number > INVOICES.point.number}
_METERED = {
    "kwh": "Energía del mes (kWh)",
    "peak_kw": "Máxima demanda en punta (kW)",
    "off_peak_kw": "Máxima demanda fuera de punta (kW)",
    "system_peak_kw": "Demanda en la punta del SEIN (kW)",
}


class Refiled(NamedTuple):
    """A figure that changed after the opening. `field` is None for one of the curve's."""

    field: int | None
    name: str
    opened: str
    now: str

    @property
    def is_amount(self) -> bool:
        return self.field is not None and self.field >= INVOICES.generation.number

    @property
    def in_words(self) -> str:
        is_number = self.field is None or _FIELDS[str(self.field)].kind is Kind.DECIMAL
        written = formats.amount if self.is_amount else formats.figure
        before, after = (
            written(Decimal(text)) if text and is_number else text or "vacío"
            for text in (self.opened, self.now)
        )
        return f"{f'Campo {self.field}' if self.field else 'Tabla 4'}, {self.name}: de {before} a {after}"


def of_month(month: MonthOnFile) -> dict[Key, dict[str, str]]:
    found = {}
    for filed in (*month.invoices, *month.incomplete):
        invoice = filed.invoice
        key = Key(invoice.supplier, invoice.supply, invoice.point)
        found[key] = {name: invoice.row[field] for name, field in _FIELDS.items()} | _metered(month, key)
    return found


def refiled(opened: Figures, now: Figures) -> list[Refiled]:
    """Only figures that are known at both times are compared."""
    names = {name: (field.number, field.label) for name, field in _FIELDS.items()}
    return [
        Refiled(number, label, opened[name], now[name])
        for name, (number, label) in (names | {key: (None, text) for key, text in _METERED.items()}).items()
        if name in opened and name in now and opened[name] != now[name]
    ]


def fall(field: Field, opened: Figures, now: Figures) -> Decimal:
    """How far an amount fell. It is 0 where the amount is not known at both times."""
    before, after = opened.get(str(field.number)), now.get(str(field.number))
    return money(Decimal(before) - Decimal(after)) if before and after else Decimal(0)


def _metered(month: MonthOnFile, key: Key) -> dict[str, str]:
    figures = {}
    if curve := month.curve(key):
        blocks = curve.every_day
        figures = {"kwh": curve.kwh, "peak_kw": kw(blocks.peak_max), "off_peak_kw": kw(blocks.off_peak_max)}
    if key in month.peak_readings:
        figures["system_peak_kw"] = kw(month.peak_readings[key])
    return {name: plain(value) for name, value in figures.items()}
