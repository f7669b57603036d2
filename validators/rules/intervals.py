"""Rules on the time stamps of Table 4. They also put each reading in its curve."""

from decimal import Decimal

import numpy as np
import polars as pl

from catalogs import formats
from catalogs.periods import in_words, month_days
from validators.context.batch_check import BatchCheck
from validators.context.load.grid import CurveBuffer, Grid
from validators.context.load.month import CYCLE_DAYS, Cycles, MonthSlots
from validators.context.load.summary import INVALID
from validators.context.rule_context import RuleContext
from validators.model.curves import EMPTY, Readings
from validators.model.layouts import LOAD, Field
from validators.model.timeline import listed_cycles
from validators.reading import wording
from validators.reading.arrays import Mask, Positions
from validators.reading.values.parsing import Remark
from validators.report import Example, Severity
from validators.report.message import worded
from validators.report.rule import Rule
from validators.rules.completeness import OTHER_CYCLE_REMEDY, InvalidRows
from validators.rules.keys import DUPLICATE

INTERVAL_OFF_GRID = Rule(
    id="interval-off-grid",
    severity=Severity.ERROR,
    clause="1.4.4",
    title="Lectura fuera del cuarto de hora",
    explanation="El minuto de la lectura no es 00, 15, 30 ni 45.",
    remedy="Marque el fin de cada intervalo. La medianoche es las 00:00 del día siguiente, no 23:59.",
)
INTERVAL_LABELLING = Rule(
    id="interval-labelling",
    severity=Severity.ERROR,
    waivable=True,
    clause="1.3.4",
    title="Las horas no marcan el fin del intervalo",
    explanation="El mes va de las 00:15 del día 1 a las 00:00 del mes siguiente. La curva empieza a las "
    "00:00 del día 1 y no tiene esa última lectura: marca el inicio de cada intervalo, o da la "
    "medianoche al día que termina.",
    remedy="Sume 15 minutos a todas las horas, o pase cada lectura de medianoche al día siguiente.",
)
BILLING_CYCLE = Rule(
    id="billing-cycle",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.4",
    title="Lecturas de los días vecinos al mes",
    explanation="Hay lecturas hasta 3 días fuera del mes, o del ciclo que el cuadro da al suministro. La "
    "curva puede seguir el ciclo de facturación, y esas lecturas cuentan en el mes facturado.",
    remedy="Consérvelas si se facturaron en este mes. Si no, quítelas.",
)
INTERVAL_OUTSIDE_MONTH = Rule(
    id="interval-outside-month",
    severity=Severity.ERROR,
    clause="1.4.4",
    title="Lectura de otro mes",
    explanation="La lectura está a más de 3 días del mes del envío, o del ciclo que el cuadro da al "
    "suministro: si cierra el día 25, mayo va del 26 de abril al 25 de mayo.",
    remedy=f"Revise la fecha, y envíe cada mes por separado. {OTHER_CYCLE_REMEDY}",
    tolerance=Decimal(CYCLE_DAYS),
    tolerance_unit="días enteros fuera del mes",
    max_tolerance=Decimal(10),
)

_OFF_GRID = Remark(
    INTERVAL_OFF_GRID,
    "«{value}» no cae en un cuarto de hora. Corrija el minuto; la medianoche es 0000 del día siguiente.",
    "minuto 00, 15, 30 o 45",
)


def cycles_of(context: RuleContext, period: str) -> Cycles:
    margin_days = int(context.tolerance(INTERVAL_OUTSIDE_MONTH))
    return Cycles(period, margin_days, listed_cycles(context.catalogs, period))


def store_rows(batch_check: BatchCheck, grid: Grid, invalid_rows: InvalidRows, context: RuleContext) -> None:
    """Puts each row in its curve and slot. One that has none is remembered, so that it causes no gap."""
    slots = _slots(batch_check, grid.cycles)
    has_invalid_code = (
        batch_check.invalid[LOAD.supplier]
        | batch_check.invalid[LOAD.supply]
        | batch_check.invalid[LOAD.point]
    )
    curves = grid.curves_of(batch_check, has_invalid_code)
    line_ids = grid.line_index.of(batch_check.origin, batch_check.lines)
    timed = batch_check.is_valid(LOAD.stamp)
    grid.count_unplaced(curves[~timed & (curves >= 0)])
    invalid_rows.add_unidentified(line_ids[~timed & has_invalid_code])
    if not timed.all():
        invalid_rows.add_untimed(line_ids[~timed])
    invalid_rows.add_without_curve(slots[timed & (curves < 0)])
    placed = timed & (curves >= 0)
    chosen: slice | Mask = slice(None) if placed.all() else placed
    cells = grid.cells(curves[chosen], slots[chosen])
    active, reactive = (_readings(batch_check, field)[chosen] for field in (LOAD.active, LOAD.reactive))
    firsts = grid.put(cells, line_ids[chosen], active, reactive)
    if len(repeated := np.flatnonzero(firsts != line_ids[chosen])):
        rows = np.flatnonzero(placed)[repeated]
        # A row that says something else may have been meant for another interval.
        differing = rows[grid.differ(cells[repeated], active[repeated], reactive[repeated])]
        grid.count_unplaced(curves[differing])
        invalid_rows.add_untimed(line_ids[differing])
        _report_duplicates(batch_check, rows, firsts[repeated], grid, context)


def _slots(batch_check: BatchCheck, cycles: Cycles) -> Readings:
    """Each row's slot in the span. A row outside its own supply's cycle is flagged."""
    stamp, supply = batch_check.column(LOAD.stamp), batch_check.column(LOAD.supply)
    on_grid = stamp.values.str.tail(2).is_in(["00", "15", "30", "45"])
    batch_check.flag(stamp, stamp.rows_where(~on_grid), _OFF_GRID)
    slots = cycles.span.slots(stamp.values)
    for month, follows in cycles.among(supply.values):
        place = cycles.place(month)
        outside = stamp.values.is_not_null() & pl.Series((slots < place.start) | (slots >= place.stop))
        if outside.any():
            rows = np.flatnonzero(stamp.per_row(outside.to_numpy()) & supply.per_row(follows))
            message = f"«{{value}}» no es {_of_month(month)}. Corrija la fecha o envíe ese mes aparte."
            batch_check.flag(stamp, rows, Remark(INTERVAL_OUTSIDE_MONTH, message, _span(month)))
    return stamp.per_row(slots)


def _of_month(month: MonthSlots) -> str:
    name, days = f"de {in_words(month.period)}", month.cycle
    if days == month_days(month.period):
        return name
    return f"{name}, que para este suministro va del {formats.day(days.first)} al {formats.day(days.last)}"


def _span(month: MonthSlots) -> str:
    return f"de {month.text(month.own.start)} a {month.text(month.own.stop - 1)}"


def _readings(batch_check: BatchCheck, field: Field) -> Readings:
    values = batch_check.column(field).values
    readings: Readings = (values.fill_null(int(EMPTY)) if values.has_nulls() else values).to_numpy()
    invalid = batch_check.invalid[field]
    return np.where(invalid, INVALID, readings) if invalid.any() else readings


def _report_duplicates(
    batch_check: BatchCheck, rows: Positions, firsts: Positions, grid: Grid, context: RuleContext
) -> None:
    key = [batch_check.column(field) for field in LOAD.KEY]
    known = np.logical_and.reduce(
        [column.per_row(column.values.is_not_null().to_numpy())[rows] for column in key]
    )
    rows, firsts = rows[known], firsts[known]

    def describe(chosen: Positions) -> pl.DataFrame:
        value = pl.concat_str([column.text(rows[chosen]).str.head(20) for column in key], separator="|")
        keys = pl.select(value=value, first=grid.line_index.in_words(firsts[chosen], batch_check.origin))
        message = wording.filled("La lectura {value} ya está en la línea {first}. Deje una sola.")
        return keys.with_columns(field=None, expected=pl.lit("una clave única"), message=message)

    context.findings.add_many(
        batch_check.origin,
        DUPLICATE,
        batch_check.lines[rows],
        describe,
        lambda chosen: wording.cells(batch_check.batch, rows[chosen]),
    )


def check_labelling(buffer: CurveBuffer, grid: Grid, context: RuleContext) -> bool:
    """Whether the curve is mislabelled. If it is not, its readings outside the month follow the billing."""
    month = buffer.month
    first, last = buffer.stats.first_slot, buffer.stats.last_slot
    opening, closing = month.own.start - 1, month.own.stop - 1
    if first == opening and not buffer.line_ids[closing]:
        origin, line = grid.line_index.locate(buffer.line_ids[opening])
        message = worded(
            "La curva de {supply} empieza en {opening:stamp} y no tiene {closing:stamp}. "
            "Marque el fin de cada intervalo, y dé la medianoche al día que empieza.",
            supply=buffer.supply,
            opening=month.text(opening),
            closing=month.text(closing),
        )
        example = Example(line, LOAD.stamp.number, month.text(opening), month.text(opening + 1), message)
        context.findings.add(origin, INTERVAL_LABELLING, example)
        return True
    if first <= opening or last > closing:
        filed = np.flatnonzero(buffer.line_ids)
        outside = filed[(filed <= opening) | (filed > closing)]
        advice = f"«{{value}}» no es {_of_month(month)}. Consérvela solo si se facturó en ese mes."
        grid.line_index.report(
            context.findings,
            BILLING_CYCLE,
            buffer.line_ids[outside],
            lambda chosen: pl.select(value=month.texts.gather(outside[chosen])).with_columns(
                field=LOAD.stamp.number, expected=pl.lit(_span(month)), message=wording.filled(advice)
            ),
        )
    return False
