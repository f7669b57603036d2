"""Builds the curves from the rows of Table 4, and applies the rules on curves."""

from dataclasses import replace
from decimal import Decimal
from functools import cached_property, partial

import numpy as np

from validators.context.batch_check import BatchCheck
from validators.context.load.grid import CurveBuffer, Grid
from validators.context.load.summary import INVALID, summary_of
from validators.context.rule_context import RuleContext
from validators.model.curves import EMPTY, PER_DAY, Curve, CurveSummary
from validators.model.layouts import LOAD
from validators.model.records import Invoice
from validators.reading.arrays import Mask
from validators.rules import completeness, contract_days, intervals, keys, load, reconciliation
from validators.rules.contracts import ContractBook, ReportedPoint
from validators.rules.reconciliation import SentCurves


class LoadPass:
    """The part of a pass that handles Table 4: `add` each batch, then `finish`."""

    def __init__(self, context: RuleContext, period: str) -> None:
        self.curves: list[Curve] = []
        self.curves_with_invalid_code = 0
        self._context, self._period = context, period
        self._grid = Grid(intervals.cycles_of(context, period), context.options.policy.limits.curves)
        self._invalid_rows = completeness.InvalidRows(self._grid.cycles)
        self._has_invalid_readings = False

    def add(self, batch_check: BatchCheck) -> None:
        self._has_invalid_readings |= bool(
            batch_check.invalid[LOAD.active].any() or batch_check.invalid[LOAD.reactive].any()
        )
        intervals.store_rows(batch_check, self._grid, self._invalid_rows, self._context)

    def finish(self, contracts: ContractBook) -> SentCurves:
        if reason := self._context.why_unavailable(3):
            self._context.skip(load.LOAD_IMPLAUSIBLE, reason)
            self._context.skip(contract_days.OUTSIDE_CONTRACT, reason)
        buffers = self._grid.buffers()
        curves = self._invalid_rows.select_curves(buffers)
        summaries = {buffer: self._check_curve(buffer, contracts) for buffer in curves}
        valid = {buffer: summary for buffer, summary in summaries.items() if not buffer.has_invalid_code}
        self.curves_with_invalid_code = len(summaries) - len(valid)
        too_many_unidentified = self._grid.overflowed or self._invalid_rows.unidentified_count >= PER_DAY
        return SentCurves(
            [(self._reported_point(buffer), summary) for buffer, summary in valid.items()],
            None if too_many_unidentified else [buffer.supply for buffer in buffers if buffer not in valid],
        )

    def _check_curve(self, buffer: CurveBuffer, book: ContractBook) -> CurveSummary | None:
        """Gives the summary to compare with the invoice."""
        context, grid = self._context, self._grid
        contracts = book.covering(buffer.supply, buffer.point, self._period)
        mislabelled = intervals.check_labelling(buffer, grid, context)
        missing = completeness.missing_intervals(buffer, contracts)
        key = (buffer.supplier, buffer.supply, buffer.point)
        summary = summary_of(key, buffer.month, buffer.stats, int(np.count_nonzero(missing)))
        invalid = buffer.stats.invalid
        if mislabelled:
            missing[buffer.month.own.stop - 1] = False
        if missing.any() and not (keys.is_future(context) and context.invalidates_value(keys.PERIOD_FUTURE)):
            billed_more = partial(self._billed_over_curve, buffer, summary, missing, invalid)
            required = book.required_days(buffer.supply, contracts)
            completeness.check(buffer, missing, required, self._invalid_rows, grid, context, billed_more)
        contract_days.check_readings(buffer, contracts, grid, context)
        if book.knows_power(buffer.supply):
            load.check_ceiling(buffer, contracts, grid, context)
        load.check_flat(buffer, grid, context)
        if not buffer.has_invalid_code:
            self.curves.append(self._curve(buffer, summary))
        if mislabelled:
            return None
        return replace(summary, missing=summary.missing + invalid + buffer.unplaced_rows)

    def _billed_over_curve(
        self, buffer: CurveBuffer, summary: CurveSummary, missing: Mask, invalid: int
    ) -> Decimal | None:
        """Compares the invoice with the curve. None with no invoice, or if invalid rows hide energy."""
        unexplained, invalid_rows = self._invalid_rows.explain(buffer, missing)
        invoice = self._invoices.get((buffer.supply, buffer.point))
        if invoice is None or invalid or invalid_rows or (unexplained != missing).any():
            return None
        return reconciliation.billed_over_curve(invoice, summary)

    @cached_property
    def _invoices(self) -> dict[reconciliation.Key, Invoice]:
        return reconciliation.invoices_of_month(self._context)

    def _reported_point(self, buffer: CurveBuffer) -> ReportedPoint:
        return ReportedPoint(*self._grid.line_index.locate(buffer.first_line_id), buffer.supply, buffer.point)

    def _curve(self, buffer: CurveBuffer, summary: CurveSummary) -> Curve:
        active, reactive = buffer.active[buffer.stats.filed], buffer.reactive[buffer.stats.filed]
        if self._has_invalid_readings:
            for readings in (active, reactive):
                readings[readings == INVALID] = EMPTY
        return Curve(summary, active, reactive)
