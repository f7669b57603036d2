"""Catalog cells and dates, in words."""

from datetime import date
from typing import NamedTuple

from catalogs import formats, kinds
from catalogs.date_ranges import Span
from catalogs.formats import day
from catalogs.periods import in_words
from catalogs.tables import CatalogColumn
from sicli.charges import labels
from sicli.charges.rates.keys import RATE_KINDS


class Entering(NamedTuple):
    """What a catalog's form registers, and the columns that it asks for if it does not ask for all."""

    what: str = "un valor"
    columns: tuple[str, ...] = ()


RATES = ("main_tolls", "secondary_tolls", "loss_factors", "vad", "fose_factors", "system_peaks", "uit")
ENTERED_BY_FORM = {
    **dict.fromkeys(RATES, Entering()),
    "supplies": Entering("un día de cierre", ("code", "billing_day", "valid_from")),
    "suppliers": Entering("una fusión", ("code", "succeeded_by", "valid_to")),
    "closed_days": Entering("un día no laborable"),
}
RETRACTED_BY_FORM = (*RATES, "adopted_rates", "closed_days")
BUILT_IN = ("ubigeo", "ciiu", "uit")

_CHOICES = {
    "kind": kinds.SUPPLIER_KINDS,
    "user_class": labels.USER_CLASSES,
    "scope": labels.USER_CLASSES,
    "rate": {str(rate): kind.label for rate, kind in RATE_KINDS.items()},
    "stages": {kinds.NO_STAGES: kinds.NO_STAGES_IN_SPANISH},
}


def cell_text(column: CatalogColumn, text: str) -> str:
    if not text:
        return ""
    match column.kind:
        case kinds.FLAG:
            return formats.yes_or_no(text == "yes")
        case kinds.DATE:
            return day(date.fromisoformat(text))
        case kinds.PERIOD:
            return in_words(text)
        case kinds.STAMP | kinds.RATE_VALUE if kinds.STAMP.spell(text):
            return formats.stamp(kinds.parse_stamp(text))
        case _:
            return _CHOICES.get(column.name, {}).get(text, text)


def span_text(span: Span) -> str:
    if span.first and span.last:
        return f"Del {day(span.first)} al {day(span.last)}"
    if span.first:
        return f"Desde el {day(span.first)}"
    return f"Hasta el {day(span.last)}" if span.last else "Sin límite de fechas"
