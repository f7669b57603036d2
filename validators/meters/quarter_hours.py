"""Sums a supply point's readings into the quarter hours of Table 4. Nothing is estimated."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from catalogs.periods import period_of
from validators.context.load.month import CYCLE_DAYS, MonthSlots
from validators.context.load.summary import curve_of
from validators.meters.cautions import caution
from validators.meters.choices import ExportError
from validators.meters.exports import Energies, Export
from validators.meters.timeline import MINUTE, QUARTER_MINUTES, shown
from validators.model import canonical
from validators.model.curves import ABSENT, EMPTY, INTERVAL, Curve, kwh
from validators.model.layouts import LOAD
from validators.model.layouts.fields import PLACES
from validators.reading.values.dates import STAMP_FORMAT

_GAPS_NAMED = 5


class CurveKey(NamedTuple):
    """The codes that open each row of a curve."""

    supplier: str
    supply: str
    point: str


@dataclass(frozen=True, slots=True)
class QuarterHours:
    """A curve's energies by the end of their quarter hour, in order. Each is exact until it is written."""

    key: CurveKey
    energies: Mapping[datetime, Energies]

    def of_month(self, period: str | None, *, with_cycle: bool = False) -> "QuarterHours":
        """`with_cycle` keeps the neighbouring days that a billing cycle may take."""
        if period is None:
            return self
        month = MonthSlots(period, CYCLE_DAYS * with_cycle)
        first, last = month.stamp(0), month.stamp(month.size - 1)
        return QuarterHours(
            self.key, {end: pair for end, pair in self.energies.items() if first <= end <= last}
        )

    def text(self) -> bytes:
        """Its rows of Table 4, in canonical form."""
        return "".join(
            canonical.line((*self.key, end.strftime(STAMP_FORMAT), *map(_written, pair)))
            for end, pair in self.energies.items()
        ).encode()

    def remarks(self) -> Iterator[str]:
        ends = [end for end, (active, _) in self.energies.items() if active is not None]
        if not ends:
            yield "Ningún cuarto de hora tiene todas sus lecturas de energía activa."
            return
        total = kwh(sum(in_units(active) for active, _ in self.energies.values() if active))
        yield f"{len(ends):,} cuartos de hora, del {shown(ends[0])} al {shown(ends[-1])}: {total:,f} kWh."
        if gaps := [(a, b - INTERVAL) for a, b in pairwise(ends) if b - a > INTERVAL]:
            count = sum((last - first) // INTERVAL for first, last in gaps)
            named = "; ".join(f"del {shown(first)} al {shown(last)}" for first, last in gaps[:_GAPS_NAMED])
            more = "…" if gaps[_GAPS_NAMED:] else "."
            yield caution(f"cuartos de hora incompletos, que quedan sin dato: {count:,}; {named}{more}")
        exact = (energy * 10**PLACES for pair in self.energies.values() for energy in pair if energy)
        if rounded := sum(energy.denominator > 1 for energy in exact):
            yield f"Valores que se redondearon a 4 decimales, después de sumarlos: {rounded:,}."


def curve_from_text(text: bytes, period: str) -> Curve:
    """Reads back the rows that `QuarterHours.text` wrote for that month."""
    month, rows = MonthSlots(period, CYCLE_DAYS), [line.split("|") for line in text.decode().splitlines()]
    readings = np.full((2, month.size), ABSENT, np.int64)
    units = [
        [int(cell.replace(".", "")) if cell else EMPTY for cell in (row[LOAD.active], row[LOAD.reactive])]
        for row in rows
    ]
    readings[:, month.slots(pl.Series([row[LOAD.stamp] for row in rows]))] = np.transpose(units)
    key = CurveKey(*(rows[0][field] for field in (LOAD.supplier, LOAD.supply, LOAD.point)))
    return curve_of(key, month, *readings)


def month_of(end: datetime) -> str:
    return period_of(end - INTERVAL)


def in_units(energy: Fraction) -> int:
    """In 0.0001 kWh, rounded half up."""
    units = int(abs(energy) * 10**PLACES + Fraction(1, 2))
    return -units if energy < 0 else units


def summed(key: CurveKey, exports: Sequence[Export]) -> QuarterHours:
    """The files may overlap where they agree, and one may end in the middle of a quarter hour."""
    by_step: defaultdict[int, dict[datetime, Energies]] = defaultdict(dict)
    for export in exports:
        _check_supply(export, key.supply)
        _merge(by_step[export.step_minutes], export.readings, key, exports)
    energies: dict[datetime, Energies] = {}
    for step, readings in by_step.items():
        _merge(energies, _by_quarter(readings, step), key, exports)
    return QuarterHours(key, {end: pair for end, pair in sorted(energies.items()) if pair != (None, None)})


def _check_supply(export: Export, supply: str) -> None:
    """A file may also name a supply in words, or by the distributor's own number."""
    is_a_code = re.sub("[0-9]", "0", export.supply or "") == re.sub("[0-9]", "0", supply)
    if is_a_code and export.supply != supply:
        raise ExportError(
            f"«{export.name}» dice ser del suministro {export.supply}, y se asignó a {supply}. "
            "Corrija el código o el archivo."
        )


def _by_quarter(readings: Mapping[datetime, Energies], step: int) -> dict[datetime, Energies]:
    parts: defaultdict[datetime, list[Energies]] = defaultdict(list)
    for end, pair in readings.items():
        parts[end + -end.minute % QUARTER_MINUTES * MINUTE].append(pair)

    def whole(energies: Sequence[Fraction | None]) -> Fraction | None:
        known = [energy for energy in energies if energy is not None]
        return sum(known, Fraction()) if len(known) * step == QUARTER_MINUTES else None

    return {end: (whole([a for a, _ in own]), whole([r for _, r in own])) for end, own in parts.items()}


def _merge(
    into: dict[datetime, Energies],
    more: Mapping[datetime, Energies],
    key: CurveKey,
    exports: Sequence[Export],
) -> None:
    for end, pair in more.items():
        known = into.setdefault(end, pair)
        if known is pair:
            continue
        if any(
            old is not None and new is not None and old != new for old, new in zip(known, pair, strict=True)
        ):
            files = dict.fromkeys(
                f"«{e.name}»" + f" ({e.meter})" * bool(e.meter) for e in exports if end in e.readings
            )
            raise ExportError(
                f"{' y '.join(files)} dan lecturas distintas de {key.supply} en {key.point} para el "
                f"{shown(end)}. Si son medidores distintos, cada uno lleva su propio suministro o punto."
            )
        into[end] = (pair[0] if known[0] is None else known[0], pair[1] if known[1] is None else known[1])


def _written(energy: Fraction | None) -> str:
    return "" if energy is None else f"{kwh(in_units(energy)):f}"
