"""Rules on implausible readings in Table 4: far over the contracted power, or constant."""

import math
from decimal import Decimal

import numpy as np
import polars as pl

from validators.context.load.grid import CurveBuffer, Grid
from validators.context.load.month import MonthSlots
from validators.context.load.summary import INVALID
from validators.context.rule_context import RuleContext
from validators.model.canonical import decimal_text
from validators.model.curves import Readings
from validators.model.layouts import LOAD
from validators.model.timeline import Service
from validators.reading import wording
from validators.reading.arrays import Positions
from validators.report import Severity
from validators.report.rule import Rule

LOAD_IMPLAUSIBLE = Rule(
    id="load-implausible",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.4",
    title="Lectura muy superior a la potencia contratada",
    explanation="La demanda del intervalo (kWh × 4) supera 3 veces la mayor potencia contratada, como ocurre "
    "al enviar kW en lugar de kWh.",
    remedy="Envíe la energía del intervalo en kWh: la potencia media en kW dividida entre 4.",
    tolerance=Decimal(3),
    tolerance_unit="veces la potencia contratada",
)
LOAD_FLAT = Rule(
    id="load-flat",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.4",
    title="Lecturas idénticas seguidas",
    explanation="Hay 96 o más lecturas seguidas (un día) con el mismo valor, distinto de cero.",
    remedy="Confirme que son mediciones, y no un promedio o un valor de relleno.",
    tolerance=Decimal(96),
    tolerance_unit="lecturas iguales seguidas",
)

_UNITS_PER_MW = 1000 * 10_000 // 4  # what 1 MW draws in an interval, in 0.0001 kWh
_NO_CEILING = np.iinfo(np.int64).max


def check_ceiling(buffer: CurveBuffer, contracts: Service, grid: Grid, context: RuleContext) -> None:
    factor = context.tolerance(LOAD_IMPLAUSIBLE) * _UNITS_PER_MW
    lowest = min((term.contract.contracted_mw for term in contracts.terms), default=None)
    if lowest is None or buffer.stats.highest <= lowest * factor:
        return
    powers = _contracted(contracts, buffer.month)
    ceilings = [min(int(mw * factor), _NO_CEILING) if mw else _NO_CEILING for mw in powers]
    per_day = buffer.month.size // len(powers)
    slots = np.flatnonzero(buffer.active > np.repeat(ceilings, per_day))
    template = (
        "{value:figure} kWh en 15 minutos son {kw:figure} kW, y {supply} contrató {mw:figure} MW. "
        "Revise si envió kW por kWh."
    )

    def describe(chosen: Positions) -> pl.DataFrame:
        readings, days = pl.Series(buffer.active[slots[chosen]]), slots[chosen] // per_day
        return pl.select(
            value=decimal_text(readings),
            kw=decimal_text(readings * 4),
            mw=pl.Series(list(map(str, powers))).gather(days),
            expected=decimal_text(pl.Series(ceilings).gather(days)) + " o menos",
            supply=pl.lit(buffer.supply[:20]),
        ).with_columns(field=LOAD.active.number, template=pl.lit(template), message=wording.filled(template))

    grid.line_index.report(context.findings, LOAD_IMPLAUSIBLE, buffer.line_ids[slots], describe)


def _contracted(contracts: Service, month: MonthSlots) -> list[Decimal]:
    """Each day's power. Separate contracts add up; a day without any takes the month's largest."""
    powers = dict.fromkeys(month.days, Decimal(0))
    for term in contracts.terms:
        for day in term.days:
            powers[day] += term.contract.contracted_mw
    largest = max(powers.values())
    return [power or largest for power in powers.values()]


def check_flat(buffer: CurveBuffer, grid: Grid, context: RuleContext) -> None:
    shortest = math.ceil(context.tolerance(LOAD_FLAT))
    if buffer.stats.repeats + 1 < shortest:
        return
    active = buffer.active
    repeats = (active[1:] == active[:-1]) & (active[1:] > INVALID) & (active[1:] != 0)
    starts, lasts = np.flatnonzero(np.diff(repeats, prepend=False, append=False)).reshape(-1, 2).T
    long = lasts - starts + 1 >= shortest
    starts, lasts = starts[long], lasts[long]
    template = (
        "{supply} repite {value:figure} kWh en {size} lecturas, de {first:stamp} a {last:stamp}. "
        "Confirme que son mediciones."
    )

    def describe(chosen: Positions) -> pl.DataFrame:
        first, last = starts[chosen], lasts[chosen]
        readings: Readings = active[first]
        return pl.select(
            value=decimal_text(pl.Series(readings)),
            first=buffer.month.texts.gather(first),
            last=buffer.month.texts.gather(last),
            size=last - first + 1,
            supply=pl.lit(buffer.supply[:20]),
        ).with_columns(
            field=LOAD.active.number,
            expected=None,
            template=pl.lit(template),
            message=wording.filled(template),
        )

    grid.line_index.report(context.findings, LOAD_FLAT, buffer.line_ids[starts], describe)
