"""Collects the findings on one batch of rows, and tracks which of its values are invalid."""

import numpy as np

from validators.context.findings import Findings, Origin, Suggest
from validators.model.layouts import Field
from validators.reading import wording
from validators.reading.arrays import Mask, Positions
from validators.reading.structure.shape import FIELD_COUNT, Shape
from validators.reading.tables import Batch
from validators.reading.values.columns import ParsedColumn
from validators.reading.values.parsing import Remark
from validators.report.policy import Policy


class BatchCheck:
    """The checks on one batch of rows. Each field of a row gets its first fault only.

    A field is `flagged` once it has any finding, and `invalid` once it has an error: later rules skip it.
    What could not be read is reported on creation. A row with the wrong field count gets no other finding.
    """

    def __init__(
        self, origin: Origin, batch: Batch, shape: Shape, findings: Findings, policy: Policy
    ) -> None:
        self.origin, self.batch, self.layout = origin, batch, shape.layout
        self.lines, self.wrong_field_count = batch.cells.lines, batch.cells.wrong_field_count
        self._findings, self._policy = findings, policy
        self.flagged = {field: np.zeros(len(batch), np.bool_) for field in self.layout.fields}
        self.invalid = {field: np.zeros(len(batch), np.bool_) for field in self.layout.fields}
        wrong_count_rows = np.flatnonzero(self.wrong_field_count)
        findings.add_many(
            origin,
            FIELD_COUNT,
            self.lines[wrong_count_rows],
            lambda chosen: wording.wrong_count_rows(batch, wrong_count_rows[chosen], shape),
            lambda chosen: wording.cells(batch, wrong_count_rows[chosen]),
        )
        for column in batch.columns:
            for remark, rows in column.remarks:
                if not remark.rule.is_form:
                    self.flag(column, rows, remark)

    def column(self, field: Field) -> ParsedColumn:
        return self.batch.column(field.number)

    def is_valid(self, field: Field) -> Mask:
        return ~(self.invalid[field] | self.wrong_field_count)

    def flag(
        self, column: ParsedColumn, rows: Positions, remark: Remark, suggest: Suggest | None = None
    ) -> None:
        if not len(rows):
            return
        flagged, invalid = self.flagged[column.field], self.invalid[column.field]
        invalidates_value = remark.rule.invalidates_value(self._policy)
        # An error is never hidden by an earlier warning.
        rows = rows[~(invalid if invalidates_value else flagged)[rows]]
        flagged[rows] = True
        if invalidates_value:
            invalid[rows] = True
        self._report(column, rows, remark, suggest)

    def report_forms(self) -> None:
        """Reports the `form-` warnings. Call it last: they are left out for invalid values."""
        for column in self.batch.columns:
            for remark, rows in column.remarks:
                if remark.rule.is_form:
                    self._report(column, rows[~self.invalid[column.field][rows]], remark)

    def _report(
        self, column: ParsedColumn, rows: Positions, remark: Remark, suggest: Suggest | None = None
    ) -> None:
        rows = rows[~self.wrong_field_count[rows]] if self.wrong_field_count.any() else rows
        self._findings.add_many(
            self.origin,
            remark.rule,
            self.lines[rows],
            lambda chosen: wording.remarks(self.batch, column, rows[chosen], remark),
            lambda chosen: wording.cells(self.batch, rows[chosen]),
            suggest,
        )
