"""Sums a supply point's readings into the quarter hours of Table 4. Nothing is estimated."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import polars as pl

from catalogs.periods import Days
from validators.context.load.month import MonthSlots
from validators.context.load.summary import curve_of
from validators.meters.channels import Rows
from validators.meters.choices import ExportError, QuestionError
from validators.meters.exports import Energies, Export
from validators.meters.stamps import DAY, EPOCH, QUARTER, shown
from validators.meters.statements import caution
from validators.model.canonical import decimal_text
from validators.model.curves import ABSENT, EMPTY, Curve, kwh
from validators.model.layouts.fields import PLACES

_GAPS_NAMED = 5
_MARGIN_DAYS = 15  # more than any billing cycle takes from a neighbouring month
_MOST_UNITS = 10 ** (10 + PLACES)


class CurveKey(NamedTuple):
    """The codes that open each row of a curve."""

    supplier: str
    supply: str
    point: str


class Feed(NamedTuple):
    """An export's part in a curve. Feeds with different `addend`s are of different meters, and are added."""

    export: Export
    multiplier: Fraction | None = None
    addend: str | None = None


@dataclass(frozen=True, slots=True)
class QuarterHours:
    """A curve by the `ends` of its quarter hours. `energies` has a row of active and one of reactive energy.

    They are integers of 0.0001, or EMPTY. `rounded` counts those of each quarter hour that were rounded.
    """

    key: CurveKey
    ends: Rows
    energies: Rows
    rounded: Rows

    def within(self, days: Days) -> "QuarterHours":
        kept = (self.ends > _midnight(days.first)) & (self.ends <= _midnight(days.last) + DAY)
        return QuarterHours(self.key, self.ends[kept], self.energies[:, kept], self.rounded[kept])

    def as_curve(self, period: str) -> Curve:
        month = MonthSlots(period, _MARGIN_DAYS)
        readings = np.full((2, month.size), ABSENT)
        readings[:, (self.ends - _midnight(month.first_day)) // QUARTER - 1] = self.energies
        return curve_of(self.key, month, *readings)

    def remarks(self, expected: Iterable[date] = ()) -> Iterator[str]:
        """Its total and its gaps: those between its readings, and those on the `expected` days."""
        is_read = self.energies[0] != EMPTY
        if not len(ends := self.ends[is_read]):
            yield caution("ningún cuarto de hora tiene todas sus lecturas de energía activa.")
            return
        total = kwh(sum(self.energies[0, is_read].tolist()))
        yield f"{len(ends):,} cuartos de hora, del {shown(ends[0])} al {shown(ends[-1])}: {total:,f} kWh."
        days = sorted(expected)
        edges = [_midnight(days[0]), _midnight(days[-1]) + DAY + QUARTER] if days else [ends[0], ends[-1]]
        ends = np.concatenate(([min(edges[0], ends[0])], ends, [max(edges[1], ends[-1])]))
        if len(gaps := np.flatnonzero(np.diff(ends) > QUARTER)):
            count = (ends[gaps + 1] - ends[gaps]).sum() // QUARTER - len(gaps)
            named = (f"del {shown(ends[n])} al {shown(ends[n + 1] - QUARTER)}" for n in gaps[:_GAPS_NAMED])
            more = "…" if len(gaps) > _GAPS_NAMED else "."
            yield caution(
                f"cuartos de hora incompletos, que quedan sin dato: {count:,}; {'; '.join(named)}{more}"
            )
        if rounded := self.rounded.sum():
            yield f"Valores que se redondearon a 4 decimales, después de sumarlos: {rounded:,}."


def table_text(curves: Sequence[QuarterHours]) -> bytes:
    """The curves' rows of Table 4, in canonical form."""
    ends = np.concatenate([curve.ends for curve in curves])
    keys = pl.Series(["|".join(curve.key) for curve in curves])
    moment = pl.from_epoch(pl.lit(pl.Series(ends * 60))).dt
    parts = (moment.year(), moment.month(), moment.day(), moment.hour(), moment.minute())
    energies = (pl.Series(row) for row in np.concatenate([curve.energies for curve in curves], axis=1))
    return pl.select(
        keys.gather(np.repeat(np.arange(len(curves)), [len(curve.ends) for curve in curves])).alias("key"),
        pl.sum_horizontal(part.cast(pl.Int64) * 100**n for n, part in enumerate(parts[::-1])).alias("stamp"),
        *(decimal_text(row.set(row == EMPTY, None)).alias(str(n)) for n, row in enumerate(energies)),
    ).write_csv(include_header=False, separator="|", quote_style="never").encode()  # fmt: skip


def days_of(ends: Rows) -> dict[date, int]:
    """How many of those intervals each day has."""
    days, counts = np.unique((ends - 1) // DAY, return_counts=True)
    return {
        EPOCH.date() + timedelta(day): count
        for day, count in zip(days.tolist(), counts.tolist(), strict=True)
    }


def parse_multiplier(text: str) -> Fraction:
    """A number such as 400 or 2.5, or a ratio such as 200/5. «1,200» has two readings, and is refused."""
    parts = text.replace(" ", "").split("/")
    is_plain = all(
        re.fullmatch(r"(?![1-9][0-9]{0,2}[.,][0-9]{3}$)[0-9]{1,9}(?:[.,][0-9]{1,9})?", p) for p in parts
    )
    numbers = (
        [Fraction(part.replace(",", ".")) for part in parts] if is_plain and len(parts) < 3 else [Fraction()]
    )
    if not all(numbers):
        raise ExportError(
            f"«{text[:20]}» no sirve como multiplicador. Escriba un número mayor que 0, sin separador "
            "de miles (1200, 2.5), o una relación (200/5)."
        )
    return numbers[0] / math.prod(numbers[1:])


def summed(key: CurveKey, feeds: Sequence[Feed]) -> QuarterHours:
    """A meter's files may overlap where they agree, and one may end in the middle of a quarter hour."""
    for feed in feeds:
        _check(feed, key.supply)
    channels = [_channel(key, feeds, [feed.export.active for feed in feeds])]
    channels.append(_channel(key, feeds, [feed.export.reactive for feed in feeds]))
    ends = np.sort(np.concatenate([channel[0] for channel in channels]), kind="stable")
    ends = ends[_firsts(ends)]
    energies, rounded = np.full((2, len(ends)), EMPTY), np.zeros(len(ends), np.int64)
    for row, (own, units, is_rounded) in zip(energies, channels, strict=True):
        at = np.searchsorted(ends, own)
        row[at] = units
        rounded[at] += is_rounded
    return QuarterHours(key, ends, energies, rounded)


def _check(feed: Feed, supply: str) -> None:
    heading = feed.export.heading
    # A file may also name a supply in words, or by the distributor's own number.
    is_a_code = re.sub("[0-9]", "0", heading.supply or "") == re.sub("[0-9]", "0", supply)
    if is_a_code and heading.supply != supply:
        raise ExportError(
            f"«{heading.name}» dice ser del suministro {heading.supply}, y se asignó a {supply}. "
            "Corrija el código o el archivo."
        )
    if heading.ratio and feed.multiplier is None:
        raise QuestionError(
            f"«{heading.title}» trae {heading.ratio}, y no se sabe si sus valores ya están multiplicados.",
            "multiplier",
            {"1": "ya lo están", "N": "hay que multiplicarlos por N"},
        )


def _channel(key: CurveKey, feeds: Sequence[Feed], channels: Sequence[Energies]) -> tuple[Rows, Rows, Rows]:
    """The whole quarter hours' ends, their energies in 0.0001 rounded half up, and which were rounded."""
    factors = [
        c.factor * (feed.multiplier or 1) * 10**PLACES for feed, c in zip(feeds, channels, strict=True)
    ]
    denominator = math.lcm(*(factor.denominator for factor in factors))
    scales = [int(factor * denominator) for factor in factors]
    most = sum(
        int(np.abs(c.values).max(initial=1)) * scale for c, scale in zip(channels, scales, strict=True)
    )
    # Python's own integers take over where 64 bits might not hold a sum.
    kind = np.int64 if 2 * (most * QUARTER + denominator) < 2**63 else object
    by_meter: dict[str | None, dict[int, list[tuple[Rows, Rows]]]] = {}
    for feed, channel, scale in zip(feeds, channels, scales, strict=True):
        of_step = by_meter.setdefault(feed.addend, {}).setdefault(feed.export.heading.step_minutes, [])
        of_step.append((channel.ends, channel.values.astype(kind) * scale))
    meters = []
    for by_step in by_meter.values():
        joined = {step: _joined(parts, key, feeds) for step, parts in by_step.items()}
        quarters = [_sums(e + -e % QUARTER, values, QUARTER // step) for step, (e, values) in joined.items()]
        meters.append(_joined(quarters, key, feeds))
    ends, exact = _sums(*_in_order(meters), len(meters))
    units = (2 * np.abs(exact) + denominator) // (2 * denominator)
    if len(large := ends[units >= _MOST_UNITS]):
        raise ExportError(
            f"La lectura de {key.supply} del {shown(large[0])} no cabe en la Tabla 4. Revise su unidad."
        )
    return (
        ends,
        np.where(exact < 0, -units, units).astype(np.int64),
        (exact % denominator != 0).astype(np.int64),
    )


def _in_order(parts: Sequence[tuple[Rows, Rows]]) -> tuple[Rows, Rows]:
    ends, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(ends, kind="stable")
    return ends[order], values[order]


def _firsts(ends: Rows) -> Rows:
    return np.flatnonzero(np.diff(ends, prepend=ends[:1] - 1))


def _sums(ends: Rows, values: Rows, count: int) -> tuple[Rows, Rows]:
    """The sum for each end that has `count` values."""
    if count == 1 or not len(ends):
        return ends, values
    is_whole = np.diff(firsts := _firsts(ends), append=len(ends)) == count
    return ends[firsts[is_whole]], np.add.reduceat(values, firsts)[is_whole]


def _joined(parts: Sequence[tuple[Rows, Rows]], key: CurveKey, feeds: Sequence[Feed]) -> tuple[Rows, Rows]:
    if len(parts) == 1:
        return parts[0]
    ends, values = _in_order(parts)
    if len(disputed := ends[1:][(ends[1:] == ends[:-1]) & (values[1:] != values[:-1])]):
        files = dict.fromkeys(
            f"«{f.export.heading.title}»" for f in feeds if disputed[0] in f.export.active.ends
        )
        raise ExportError(
            f"{' y '.join(files) or 'Los archivos'} dan lecturas distintas de {key.supply} en {key.point} "
            f"para el {shown(disputed[0])}. Si son medidores distintos, dé a cada uno su suministro o su "
            "punto, o súmelos."
        )
    return ends[_firsts(ends)], values[_firsts(ends)]


def _midnight(day: date) -> int:
    return (day - EPOCH.date()).days * DAY
