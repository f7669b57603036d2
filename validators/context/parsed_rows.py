"""The rows of Tables 1, 2, 3 and 5 in memory, each with the fields that are invalid."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import compress

import numpy as np
import polars as pl

from validators.context.batch_check import BatchCheck
from validators.context.findings import Origin
from validators.model.layouts import Field, Row
from validators.reading import wording
from validators.reading.arrays import Mask


@dataclass(slots=True, eq=False)
class ParsedRow:
    """One row in canonical form, indexed by `Field`. A value that could not be read is as written.

    Later rules skip a row that `is_duplicate` of an earlier key. Unless it `is_exact_copy` of that row, it
    may have been meant for another key.
    """

    origin: Origin
    line: int
    row: Row
    flagged: frozenset[Field]
    invalid: frozenset[Field]
    wrong_field_count: bool
    is_duplicate: bool = False
    is_exact_copy: bool = False

    def __getitem__(self, field: Field) -> str:
        return self.row[field.number - 1]

    def is_valid(self, *fields: Field) -> bool:
        return not self.wrong_field_count and self.invalid.isdisjoint(fields)

    def is_unreliable(self, *fields: Field) -> bool:
        """Whether the row may be about something other than what those fields say."""
        return not self.is_valid(*fields) or (self.is_duplicate and not self.is_exact_copy)

    def number(self, field: Field) -> Decimal | None:
        """The field's value, or None if it is empty or invalid."""
        text = self.row[field.number - 1]
        return Decimal(text) if text and not self.wrong_field_count and field not in self.invalid else None

    @property
    def valid_values(self) -> Row:
        """The row with its invalid fields empty."""
        if not self.invalid:
            return self.row
        return self.with_values(dict.fromkeys(self.invalid, ""))

    def with_values(self, values: Mapping[Field, str]) -> Row:
        row = list(self.row)
        for field, value in values.items():
            row[field] = value
        return tuple(row)


def parsed_rows(batch_check: BatchCheck) -> Iterator[ParsedRow]:
    batch = batch_check.batch
    text = batch.text().with_columns(
        _as_written(str(field.number), raw, invalid)
        for (field, invalid), raw in zip(batch_check.invalid.items(), batch.cells.fields, strict=True)
        if invalid.any()
    )
    states = zip(
        _fields(batch_check.flagged),
        _fields(batch_check.invalid),
        batch_check.wrong_field_count.tolist(),
        strict=True,
    )
    for line, row, state in zip(
        batch_check.lines.tolist(), text.fill_null("").iter_rows(), states, strict=True
    ):
        yield ParsedRow(batch_check.origin, line, row, *state)


def _as_written(name: str, raw: pl.Series, invalid: Mask) -> pl.Expr:
    shown = wording.shown(pl.col(name).fill_null(pl.lit(raw)))
    return pl.when(pl.Series(invalid)).then(shown).otherwise(pl.col(name)).alias(name)


def _fields(masks: dict[Field, Mask]) -> list[frozenset[Field]]:
    """For each row, the fields whose mask holds it. Rows that agree share one set."""
    fields, bits = list(masks), np.packbits(np.column_stack(list(masks.values())), axis=1)
    patterns: list[bytes] = bits.view(f"V{bits.shape[1]}").ravel().tolist()
    sets = {
        pattern: frozenset(compress(fields, np.unpackbits(np.frombuffer(pattern, np.uint8))))
        for pattern in set(patterns)
    }
    return [sets[pattern] for pattern in patterns]
