"""Finds a channel's unit: in its name, or else in what the file says, or else in the user's answer."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from catalogs.kinds import folded
from validators.meters.choices import UNITS, ExportError, QuestionError
from validators.reading import units

OTHER_UNIT = re.compile(r"puls|(?<![a-z])(?:w|var|[kmg]j|hp|kcal|cuentas|counts)(?![a-z])")
_FACT = re.compile(r"""[;|\t\x1f,:=]["\s]*[0-9]+(?:[.,][0-9]+)?(?:["\s]*(?:$|[;|\t\x1f,])| ?[kKM])""")

_Scaled = set[tuple[str, Decimal | None]]
"""Quantities such as MWh, each with its scale."""


@dataclass(frozen=True, slots=True)
class Unit:
    """A channel's unit. A value times `kilos` is in kWh or kVARh or, if it `is_power`, in kW or kVAR."""

    symbol: str
    kilos: Fraction

    @classmethod
    def of(cls, quantity: str, scale: Decimal = Decimal(1)) -> "Unit":
        symbol = quantity if scale == 1 else f"{scale:f} × {quantity}"
        return cls(symbol, Fraction(units.in_kilo(quantity)[1] * scale))

    @property
    def is_power(self) -> bool:
        return not self.symbol.endswith("h")

    def to_energy(self, step: int) -> Fraction:
        return self.kilos * Fraction(step if self.is_power else 60, 60)


def without_facts(lines: Sequence[str]) -> list[str]:
    """Drops lines such as «Demanda máxima (kW);450», whose unit is that of their own figure."""
    return [line for line in lines if not _FACT.search(line) or units.is_statement(line)]


@lru_cache(maxsize=256)
def unit_of(name: str, said: tuple[str, ...], chosen: str | None, *, is_reactive: bool) -> Unit:
    """`said` are the file's lines that are no readings. Raises QuestionError where nothing gives the unit."""
    own, base, column = units.unit_in(name), "VAR" if is_reactive else "W", f"columna «{name}»"
    explicit = [line for line in said if units.is_statement(line)]
    stated = _stated(explicit) or _stated(without_facts(said))
    of_its_kind = {(quantity, scale) for quantity, scale in stated if base in quantity}
    if len(own.quantities) > 1:
        raise ExportError(f"La {column} da dos unidades, en su nombre o en su formato. Deje una.")
    if own.quantities:
        (quantity,), scale = own.quantities, own.scale
        rivals = {(q, s) for q, s in of_its_kind if q.endswith("h") == quantity.endswith("h")}
        if rivals and (quantity, scale) not in rivals and (explicit or any(s != 1 for _, s in rivals)):
            raise ExportError(f"La {column} y el título del archivo dan unidades distintas. Corrija una.")
    elif OTHER_UNIT.search(folded(name)) or (not stated and "puls" in folded(" ".join(explicit))):
        quantity, scale = "", None
    # What a preamble says of one energy holds for the other: beside MWh, the reactive energy is in MVARh.
    elif len(found := of_its_kind or {(re.sub("W|VAR", base, q), s) for q, s in stated}) == 1:
        ((quantity, scale),) = found
        if own.is_scaled:
            scale = own.scale if scale == 1 else None
    else:
        options = {key: symbol.replace("W", base) for key, symbol in UNITS.items()}
        if not chosen:
            raise QuestionError(f"El archivo no dice en qué unidad está la {column}.", "unit", options)
        quantity, scale = options[chosen], own.scale
    if base not in quantity:
        raise ExportError(
            f"La unidad de la {column} no es kWh, kW, MWh ni MW, ni su equivalente reactiva. Exporte el "
            "perfil en una de ellas."
        )
    if scale is None:
        raise ExportError(f"La escala de la {column} tiene dos lecturas. Exporte sus valores sin ella.")
    return Unit.of(quantity, scale)


def _stated(lines: Sequence[str]) -> _Scaled:
    """The units of energy or power that the lines give. A price per kWh gives none."""
    found = (unit for line in lines for unit in units.stated_in(line) if not unit.is_money)
    return {(q, unit.scale) for unit in found for q in unit.quantities if "W" in q or "VAR" in q}
