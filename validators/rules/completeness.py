"""Rules on the intervals that a curve lacks."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal

import numpy as np
import polars as pl

from validators.context.load.grid import CurveBuffer, Grid
from validators.context.load.month import Cycles, MonthSlots
from validators.context.rule_context import RuleContext
from validators.model.curves import EMPTY
from validators.model.layouts import LOAD
from validators.model.timeline import Service
from validators.reading import wording
from validators.reading.arrays import Mask, Positions
from validators.report import Example, Severity
from validators.report.message import Message, joined, worded
from validators.report.rule import Rule

OTHER_CYCLE_REMEDY = (
    "Si factura con otro ciclo, pida a OSINERGMIN que registre su día de cierre en el cuadro de suministros."
)

INTERVAL_GAP = Rule(
    id="interval-gap",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.4",
    title="Faltan intervalos en la curva",
    explanation="Faltan hasta 288 intervalos (3 días), o no tienen energía activa. Se informa cada tramo.",
    remedy="Complete las lecturas si las tiene. Un intervalo sin consumo se informa con 0.",
)
MONTH_INCOMPLETE = Rule(
    id="month-incomplete",
    severity=Severity.ERROR,
    waivable=True,
    clause="1.4.4",
    title="Mes incompleto",
    explanation="Faltan más de 288 intervalos (3 días). No se esperan los días fuera de las fechas del "
    "contrato. Si no se conoce un contrato, o solo lo cubre una renovación, lo que falte al inicio o al "
    "final del mes es solo una advertencia, salvo que la Tabla 5 facture sobre un 5 % más de energía que la "
    "curva.",
    remedy="Envíe una lectura cada 15 minutos. Si el suministro empezó o terminó en el mes, envíe ese "
    f"contrato en la Tabla 3. {OTHER_CYCLE_REMEDY}",
    tolerance=Decimal(288),
    tolerance_unit="intervalos que pueden faltar",
)

_MAX_REMEMBERED = 1_000_000
_AFTER_LAST_LINE = 2**62
_RANGES_SHOWN = 3
_ONE_MISSING = "A {supply} le falta la lectura de energía activa de {first:stamp}. Complétela."
_SEVERAL_MISSING = (
    "A {supply} le faltan {size} lecturas de energía activa, de {first:stamp} a {last:stamp}. Complételas."
)
_COARSE = {4: "Los datos son horarios", 2: "Los datos son cada media hora", 96: "Los datos son diarios"}


class InvalidRows:
    """The invalid rows of Table 4. Each may be a reading that a curve lacks, so it causes no gap."""

    def __init__(self, cycles: Cycles) -> None:
        self._cycles, size = cycles, cycles.span.size
        self._anywhere = np.zeros(size, np.bool_)
        self._by_supply: defaultdict[str, Mask] = defaultdict(lambda: np.zeros(size, np.bool_))
        self._unidentified = np.empty(0, np.intp)
        self._untimed = np.empty(0, np.intp)

    @property
    def unidentified_count(self) -> int:
        return len(self._unidentified)

    def add_unidentified(self, line_ids: Positions) -> None:
        """Rows of unknown curve and time. Only their position in the file says whose they may be."""
        if len(line_ids):
            self._unidentified = np.concatenate(
                (self._unidentified, line_ids[: _MAX_REMEMBERED - len(self._unidentified)])
            )

    def add_untimed(self, line_ids: Positions) -> None:
        """Rows of unknown time, whatever their curve."""
        if len(line_ids) and len(self._untimed) < _MAX_REMEMBERED:
            self._untimed = np.sort(np.concatenate((self._untimed, line_ids)), kind="stable")

    def add_without_curve(self, slots: Positions) -> None:
        """Rows of unknown curve, by their slots in the span."""
        self._anywhere[slots] = True

    def select_curves(self, buffers: Sequence[CurveBuffer]) -> list[CurveBuffer]:
        """The buffers that are curves. One with an invalid code is a curve only if it fills a month."""
        rows = {buffer: buffer.stats.rows_in_month for buffer in buffers}
        valid = [
            t
            for t in buffers
            if not t.has_invalid_code and (rows[t] or (t.stats.rows and not t.unplaced_rows))
        ]
        curves, supplies = set(valid), {buffer.supply for buffer in valid}
        for buffer in (buffer for buffer in buffers if buffer.has_invalid_code):
            is_large = rows[buffer] * 3 > buffer.month.own_size * 2
            rests = (t for t in valid if self._is_rest_of(t, buffer))
            rest = next(rests, None) if is_large else None
            if is_large and rest is None:
                curves.add(buffer)
                continue
            supply = (rest or buffer).supply
            covered = self._by_supply[supply] if supply in supplies else self._anywhere
            covered |= self._filed(buffer)
        return [buffer for buffer in buffers if buffer in curves]

    def _is_rest_of(self, valid: CurveBuffer, mistyped: CurveBuffer) -> bool:
        shares_a_code = valid.supply == mistyped.supply or valid.point == mistyped.point
        fits = valid.stats.rows_in_month + mistyped.stats.rows_in_month <= valid.month.own_size
        return shares_a_code and fits and not (self._filed(valid) & self._filed(mistyped)).any()

    def _filed(self, buffer: CurveBuffer) -> Mask:
        """The slots of the span in which the buffer has a row."""
        filed = np.zeros_like(self._anywhere)
        filed[self._cycles.place(buffer.month)] = buffer.line_ids > 0
        return filed

    def explain(self, buffer: CurveBuffer, missing: Mask) -> tuple[Mask, int]:
        """What stays missing, and how many more of those intervals may be invalid rows."""
        filed = np.flatnonzero(buffer.line_ids)
        covered = self._anywhere | self._by_supply.get(buffer.supply, False)
        missing = missing & ~(covered[self._cycles.place(buffer.month)] & (buffer.line_ids == 0))
        reach = int(missing[: filed[0]].sum() + missing[filed[-1] :].sum())
        span = (buffer.first_line_id - reach, int(buffer.line_ids.max()) + reach + 1)
        nearby = np.diff(np.searchsorted(self._unidentified, span))[0]
        invalid_count = buffer.unplaced_rows + (0 if buffer.has_invalid_code else int(nearby))
        return self._by_position(buffer, missing, invalid_count) or (missing, invalid_count)

    def _by_position(self, buffer: CurveBuffer, missing: Mask, invalid_count: int) -> tuple[Mask, int] | None:
        """In a curve whose lines follow time, an invalid row can only fill the hole at its own position."""
        if not invalid_count or len(self._untimed) >= _MAX_REMEMBERED:
            return None
        filed = np.flatnonzero(buffer.line_ids)
        line_ids = buffer.line_ids[filed].astype(np.intp)
        ends = (0, _AFTER_LAST_LINE) if line_ids[0] <= line_ids[-1] else (_AFTER_LAST_LINE, 0)
        bounds = np.concatenate((ends[:1], line_ids, ends[1:]))
        if np.ptp(np.sign(np.diff(bounds))):
            return None
        absent = np.flatnonzero(missing & (buffer.line_ids == 0))
        holes = np.searchsorted(filed, absent)
        sizes = np.bincount(holes, minlength=len(filed) + 1)
        in_hole = np.minimum(sizes, np.abs(np.diff(np.searchsorted(self._untimed, bounds))))
        if in_hole.sum() > invalid_count:
            return None  # some are of other curves
        left = missing.copy()
        left[absent[(in_hole == sizes)[holes]]] = False
        return left, int(in_hole[in_hole < sizes].sum())


def missing_intervals(buffer: CurveBuffer, contracts: Service) -> Mask:
    month = buffer.month
    missing = np.zeros(month.size, np.bool_)
    if not buffer.stats.missing_in_month:
        return missing
    missing[month.own] = buffer.active[month.own] <= EMPTY
    return missing & month.on_days(contracts.expected_days)


def check(
    buffer: CurveBuffer,
    missing: Mask,
    required_days: frozenset[date],
    invalid_rows: InvalidRows,
    grid: Grid,
    context: RuleContext,
    billed_more: Callable[[], Decimal | None],
) -> None:
    """`billed_more` gives the invoice's MWh, if they are well over the curve's."""
    missing, invalid_count = invalid_rows.explain(buffer, missing)
    if np.count_nonzero(missing) <= invalid_count:
        return
    filed = np.flatnonzero(buffer.line_ids)
    required = buffer.month.on_days(required_days)
    required[filed[0] : filed[-1] + 1] = True
    starts, stops = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2).T
    # The gap's own first row if it has one, or else the row that follows, or else the last.
    line_ids = buffer.line_ids[filed[np.searchsorted(filed, starts).clip(max=len(filed) - 1)]]

    def describe(chosen: Positions) -> pl.DataFrame:
        texts, first, stop = buffer.month.texts, starts[chosen], stops[chosen]
        ranges = pl.select(first=texts.gather(first), last=texts.gather(stop - 1), size=stop - first)
        is_single = pl.col("size") == 1
        has_row = pl.Series(buffer.line_ids[first] > 0)
        return ranges.with_columns(supply=pl.lit(buffer.supply[:20])).with_columns(
            field=pl.when(has_row).then(LOAD.active.number).otherwise(LOAD.stamp.number),
            value=wording.filled("{first}-{last}"),
            expected=pl.lit("una lectura cada 15 minutos"),
            template=pl.when(is_single).then(pl.lit(_ONE_MISSING)).otherwise(pl.lit(_SEVERAL_MISSING)),
            message=pl.when(is_single)
            .then(wording.filled(_ONE_MISSING))
            .otherwise(wording.filled(_SEVERAL_MISSING)),
        )

    count, allowed = np.count_nonzero(missing) - invalid_count, context.tolerance(MONTH_INCOMPLETE)
    sentences = [
        worded(
            "A {supply} en {point} le faltan {count} intervalos y se admiten {allowed}.",
            supply=buffer.supply,
            point=buffer.point,
            count=count,
            allowed=allowed,
        )
    ]
    if np.count_nonzero(missing & required) - invalid_count <= allowed:
        # The supply may have come or gone within the month, unless its invoice says otherwise.
        if count <= allowed or (billed := billed_more()) is None:
            grid.line_index.report(context.findings, INTERVAL_GAP, line_ids, describe)
            return
        too_much = "La Tabla 5 le factura {billed:figure} MWh, bastante más de lo que suma la curva."
        sentences.append(worded(too_much, billed=billed))
    message = joined(" ", *sentences, _coarse(filed) or _ranges(starts, stops, buffer.month))
    origin, line = grid.line_index.locate(line_ids[np.argmax(stops - starts)])
    context.findings.add(
        origin, MONTH_INCOMPLETE, Example(line, LOAD.stamp.number, str(count), f"{allowed} o menos", message)
    )


def _coarse(filed: Positions) -> str | None:
    steps = np.diff(filed)
    usual = int(np.bincount(steps).argmax()) if len(steps) else 1
    return f"{_COARSE[usual]}: envíe una lectura cada 15 minutos." if usual in _COARSE else None


def _ranges(starts: Positions, stops: Positions, month: MonthSlots) -> Message:
    longest = np.sort(np.argsort(starts - stops, kind="stable")[:_RANGES_SHOWN])
    ranges = (
        worded("de {first:stamp} a {last:stamp}", first=month.text(first), last=month.text(stop - 1))
        for first, stop in zip(starts[longest].tolist(), stops[longest].tolist(), strict=True)
    )
    others = len(starts) - len(longest)
    ending = f" y {others} tramos más." if others else "."
    return joined("", "Complete las lecturas ", joined(", ", *ranges), ending)
