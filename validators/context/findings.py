"""Collects findings: exact counts, and the earliest lines as examples."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from validators.reading.arrays import Positions
from validators.reading.notes import Note
from validators.reading.wording import excerpt, printable
from validators.report import MAX_EXAMPLES, Example, Finding, Severity
from validators.report.message import PLACEHOLDER, worded
from validators.report.policy import Policy
from validators.report.rule import Rule

MAX_DETAILS = 100_000

Suggest = Callable[[Example], Example]
Describe = Callable[[Positions], pl.DataFrame]
"""Gives `field`, `value`, `expected` and `message` for some of the breaches, chosen by position.

Where a message states figures or stamps, the frame also has its `template` and a column for each value.
"""

_DETAIL = pl.Schema(
    {"line": pl.Int64, "field": pl.Int64, "value": pl.String, "expected": pl.String, "message": pl.String}
)
_NO_LIMIT = np.iinfo(np.int64).max
_LONGEST_TEXT = 1000


@dataclass(frozen=True, slots=True, order=True)
class Origin:
    """The file and table that a finding is about. `order` is the upload, then its member or sheet."""

    order: tuple[int, int]
    name: str
    table: int | None


@dataclass(slots=True)
class _Breaches:
    """The breaches of one rule in one file: their count, and the earliest of them.

    A breach past the line `last_example`, or `last_detail`, is too late to be kept as one.
    """

    count: int = 0
    examples: list[tuple[Example, Suggest | None]] = field(default_factory=list)
    last_example: int = _NO_LIMIT
    details: list[pl.DataFrame] = field(default_factory=list)
    single_details: list[tuple[object, ...]] = field(default_factory=list)
    detail_count: int = 0
    last_detail: int = _NO_LIMIT

    def keep(self, example: Example, suggest: Suggest | None) -> None:
        self.examples.append((example, suggest))
        if len(self.examples) >= 2 * MAX_EXAMPLES:
            self.last_example = self.earliest()[-1][0].line or 0

    def earliest(self) -> list[tuple[Example, Suggest | None]]:
        self.examples.sort(key=lambda kept: (kept[0].line or 0, kept[0].field or 0))
        del self.examples[MAX_EXAMPLES:]
        return self.examples

    def count_details(self, details: int) -> None:
        self.detail_count += details
        if self.detail_count >= MAX_DETAILS * 3 // 2:
            self.last_detail = self.earliest_details()["line"][-1] or 0

    def earliest_details(self) -> pl.DataFrame:
        singles = pl.DataFrame(self.single_details, _DETAIL, orient="row")
        kept = (
            pl.concat([singles, *self.details]).sort("line", "field", maintain_order=True).head(MAX_DETAILS)
        )
        self.details, self.single_details, self.detail_count = [kept], [], kept.height
        return kept


class Findings:
    """All the findings of a validation. If `detailed`, it also keeps the rows for the CSV."""

    def __init__(self, policy: Policy, *, detailed: bool = False) -> None:
        self._policy = policy
        self._detailed = detailed
        self._breaches: dict[tuple[Origin, Rule], _Breaches] = {}

    def add(self, origin: Origin, rule: Rule, example: Example, suggest: Suggest | None = None) -> None:
        breaches, line = self._breaches_of(origin, rule), example.line or 0
        breaches.count += 1
        if line <= breaches.last_example:
            breaches.keep(_printable(example), suggest)
        if line <= breaches.last_detail:
            texts = (text and _shown(text) for text in (example.value, example.expected, example.message))
            breaches.single_details.append((example.line, example.field, *texts))
            breaches.count_details(1)

    def note(self, origin: Origin, note: Note) -> None:
        self.add(origin, note.rule, Example(note.line, None, note.value, note.expected, note.message))

    def add_many(
        self,
        origin: Origin,
        rule: Rule,
        lines: Positions,
        describe: Describe,
        cells: Callable[[Positions], Sequence[tuple[str, ...]]] | None = None,
        suggest: Suggest | None = None,
    ) -> None:
        """Adds a breach on each of `lines`. Only the breaches that may be shown are described."""
        if not len(lines):
            return
        breaches = self._breaches_of(origin, rule)
        breaches.count += len(lines)
        wanted = np.flatnonzero(lines <= max(breaches.last_example, breaches.last_detail))
        if not len(wanted):
            return
        room = MAX_DETAILS if breaches.last_detail >= 0 else MAX_EXAMPLES
        wanted = wanted[np.argsort(lines[wanted], kind="stable")[:room]]
        described = describe(wanted).with_columns(line=lines[wanted]).cast(_DETAIL)
        shown = wanted[:MAX_EXAMPLES][lines[wanted[:MAX_EXAMPLES]] <= breaches.last_example]
        their_cells = cells(shown) if cells else [None] * len(shown)
        for row, row_cells in zip(described.head(len(shown)).rows(named=True), their_cells, strict=True):
            breaches.keep(_example(row, row_cells), suggest)
        if breaches.last_detail >= 0:
            breaches.details.append(described.select(_DETAIL.names()))
            breaches.count_details(described.height)

    def findings(self) -> Iterator[Finding]:
        """The findings, errors first."""
        for (origin, rule), breaches in self._ordered():
            yield Finding(
                rule=rule.id,
                severity=self._severity(rule),
                table=origin.table,
                file=origin.name,
                count=breaches.count,
                title=rule.title,
                remedy=rule.remedy,
                clause=_clause(rule, origin),
                examples=tuple(
                    suggest(example) if suggest else example for example, suggest in breaches.earliest()
                ),
                waived=rule.is_waived(self._policy),
            )

    def details(self) -> Iterator[tuple[Finding, pl.DataFrame]]:
        """Each finding with its breaches: all that were kept, up to MAX_DETAILS for one rule."""
        given: Counter[Rule] = Counter()
        for finding, ((_, rule), breaches) in zip(self.findings(), self._ordered(), strict=True):
            shown = [(e.line, e.field, e.value, e.expected, e.message) for e in finding.examples]
            rest = breaches.earliest_details().slice(len(shown))
            rows = pl.concat([pl.DataFrame(shown, _DETAIL, orient="row"), rest]).head(
                MAX_DETAILS - given[rule]
            )
            given[rule] += rows.height
            yield finding, rows

    def _breaches_of(self, origin: Origin, rule: Rule) -> _Breaches:
        if (origin, rule) not in self._breaches:
            earlier = sum(t.count for (o, r), t in self._breaches.items() if r is rule and o < origin)
            detailed = self._detailed and earlier < MAX_DETAILS
            self._breaches[origin, rule] = _Breaches(last_detail=_NO_LIMIT if detailed else -1)
        return self._breaches[origin, rule]

    def _severity(self, rule: Rule) -> Severity:
        return Severity.WARNING if rule.is_waived(self._policy) else rule.severity_under(self._policy)

    def _ordered(self) -> list[tuple[tuple[Origin, Rule], _Breaches]]:
        def order(item: tuple[tuple[Origin, Rule], _Breaches]) -> tuple[bool, Origin, int, str]:
            (origin, rule), breaches = item
            first_line = breaches.earliest()[0][0].line or 0
            return self._severity(rule) is Severity.WARNING, origin, first_line, rule.id

        return sorted(self._breaches.items(), key=order)


def _example(row: Mapping[str, Any], cells: tuple[str, ...] | None) -> Example:
    message = row["message"]
    if template := row.get("template"):
        message = worded(template, **{name: row[name] for name, _ in PLACEHOLDER.findall(template)})
    return Example(row["line"], row["field"], row["value"], row["expected"], message, cells)


def _clause(rule: Rule, origin: Origin) -> str:
    """Section 1.3 has a subsection for each table."""
    return f"1.3.{origin.table}" if rule.clause == "1.3" and origin.table else rule.clause


def _shown(text: str) -> str:
    return printable(text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…")


def _printable(example: Example) -> Example:
    return Example(
        example.line,
        example.field,
        example.value and _shown(example.value),
        example.expected and _shown(example.expected),
        _shown(example.message),
        example.cells and excerpt(example.cells),
    )
