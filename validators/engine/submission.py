"""Validates some files as one submission."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from dataclasses import replace as updated
from datetime import date, datetime
from functools import partial
from operator import index
from pathlib import Path

import polars as pl

from catalogs.periods import LIMA
from catalogs.snapshot import Catalogs
from validators.context.findings import Findings
from validators.context.findings_csv import findings_csv
from validators.context.on_file import OnFile
from validators.context.rule_context import MONTHLY, ValidationOptions
from validators.engine.majority import MajorityCounter
from validators.engine.uploads import Upload, UploadPart, open_parts
from validators.engine.validation_pass import ValidationPass
from validators.model.curves import Curve
from validators.model.layouts import LAYOUTS, LOAD, Field, Row
from validators.reading.containers.sources import Unpacker
from validators.reading.conventions import Conventions
from validators.reading.structure.shape import FORM_COLUMNS
from validators.reading.values.columns import ParsedColumn, read_column
from validators.reading.wording import excerpt
from validators.report import FileSummary, Report
from validators.report.policy import Policy
from validators.report.report import FirstRows
from validators.rules import check_policy

__all__ = ["Upload", "Validation", "uploads_of", "validate"]

_DEFAULT_POLICY = Policy()
_READING_SHARE = 0.95
_ROWS_SHOWN = 3


@dataclass(frozen=True, slots=True, eq=False)
class Validation:
    """A validation's report, and the data that it read.

    `rows` has Tables 1, 2, 3 and 5, where sent. They and the curves are whole only if accepted.
    `rejected_rows` has a rejection's rows by table, with None where the key is invalid. A curve is its key.
    """

    report: Report
    supplier: str | None
    period: str | None
    rows: Mapping[int, Sequence[Row]]
    rejected_rows: Mapping[int, Sequence[Row | None]]
    _curves: Sequence[Curve]
    _findings: Findings

    def curves(self) -> Iterator[Curve]:
        """The curves, in order of first appearance."""
        return iter(self._curves)

    def findings_csv(self) -> Iterator[bytes]:
        """The report's examples or, if the validation was `detailed`, up to 100,000 findings of each rule."""
        return findings_csv(self._findings)


def uploads_of(files: Sequence[Path]) -> list[Upload]:
    """A file goes by its name, or by its path where two share a name."""
    names = [file.name for file in files]
    return [Upload(file.name if names.count(file.name) == 1 else str(file), file) for file in files]


def validate(
    uploads: Sequence[Upload],
    catalogs: Catalogs,
    *,
    period: str | None = None,
    table: int | None = None,
    filer: str | None = None,
    policy: Policy = _DEFAULT_POLICY,
    on_file: OnFile | None = None,
    replace: bool = False,
    today: date | None = None,
    detailed: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Validation:
    """Without `period` or `filer`, each is what most rows say. Without `on_file`, only the uploads count.

    With `replace`, a Table 4 or 5 that is sent hides that table's month on file. `today` is Lima's date.
    """
    check_policy(policy)
    given = ValidationOptions(
        catalogs, policy, today or datetime.now(LIMA).date(), period, filer, on_file, replace
    )
    with Unpacker(policy.limits) as unpacker, ThreadPoolExecutor(1) as hasher:
        hashes = {upload: hasher.submit(upload.sha256) for upload in uploads}
        parts = list(open_parts(uploads, unpacker, policy.limits, table))
        meter = _ProgressMeter(sum(part.table.source.size for part in parts if part.table), progress)
        validation_pass = _final_pass(parts, given, detailed, meter)
    context = validation_pass.context
    files = (_summary(part, hashes[part.upload].result(), context.options.period) for part in parts)
    report = Report(
        tuple(files), tuple(context.findings.findings()), context.not_run, tuple(_first_rows(parts))
    )
    rows = {
        number: [parsed.row for parsed in context.rows[number]]
        for number in sorted(context.sent.keys() - {4})
    }
    meter.finish()
    return Validation(
        report,
        context.options.filer,
        context.options.period,
        rows,
        {} if report.accepted else _rejected_rows(validation_pass),
        validation_pass.curves,
        context.findings,
    )


class _ProgressMeter:
    """Reports the share of bytes read. It never goes back, even where the files are read again."""

    def __init__(self, total_bytes: int, progress: Callable[[float], None] | None) -> None:
        self._total = max(total_bytes, 1)
        self._progress = progress or (lambda _fraction: None)
        self._most = 0

    def __call__(self, bytes_read: int) -> None:
        self._most = max(self._most, bytes_read)
        self._progress(_READING_SHARE * self._most / self._total)

    def finish(self) -> None:
        self._progress(1.0)


def _final_pass(
    parts: Sequence[UploadPart], given: ValidationOptions, detailed: bool, meter: _ProgressMeter
) -> ValidationPass:
    """Repeats the pass until the filer, month and conventions guessed from the first rows prove right.

    Nearly always the first guess is right, and the files are read once.
    """
    options = _with_majority(given, _majority_of_samples(parts, given.catalogs))
    while True:
        validation_pass = ValidationPass(parts, options, detailed, meter)
        validation_pass.run()
        assumed, options = options, _with_majority(given, validation_pass.majority)
        guessed_right = (assumed.period, assumed.filer) == (options.period, options.filer)
        if guessed_right and not validation_pass.needs_rereading:
            return validation_pass


def _with_majority(given: ValidationOptions, majority: MajorityCounter) -> ValidationOptions:
    return updated(given, period=given.period or majority.period, filer=given.filer or majority.supplier)


def _majority_of_samples(parts: Sequence[UploadPart], catalogs: Catalogs) -> MajorityCounter:
    majority = MajorityCounter(catalogs)
    for table in (part.table for part in parts if part.table):
        if sample := table.sample:
            column = partial(_sample_column, sample.fields, table.conventions)
            majority.count(table.layout, column, ~sample.wrong_field_count)
    return majority


def _first_rows(parts: Sequence[UploadPart]) -> Iterator[FirstRows]:
    """The first rows of each file whose header was not simply the norm's."""
    for part in parts:
        if not ((table := part.table) and table.shape.names and (sample := table.sample)):
            continue
        if any(note.rule is FORM_COLUMNS for note in table.shape.notes):
            lines = tuple(sample.lines[:_ROWS_SHOWN].tolist())
            rows = tuple(excerpt([field[n] for field in sample.fields]) for n in range(len(lines)))
            names = tuple(excerpt([name])[0] for name in table.shape.values(table.shape.names))
            yield FirstRows(part.origin.name, table.layout.number, names, lines, rows)


def _sample_column(fields: Sequence[pl.Series], conventions: Conventions, field: Field) -> ParsedColumn:
    return read_column(fields[index(field)], field, conventions)


def _rejected_rows(validation_pass: ValidationPass) -> dict[int, list[Row | None]]:
    rows: dict[int, list[Row | None]] = {
        table: [parsed.row if parsed.is_valid(*LAYOUTS[table].KEY) else None for parsed in parsed_rows]
        for table, parsed_rows in validation_pass.context.rows.items()
        if parsed_rows
    }
    summaries = (curve.summary for curve in validation_pass.curves)
    keys: list[Row | None] = [(each.supplier, each.supply, each.point, each.period) for each in summaries]
    keys += [None] * validation_pass.curves_with_invalid_code
    if keys:
        rows[LOAD.number] = keys
    return rows


def _summary(part: UploadPart, sha256: str, period: str | None) -> FileSummary:
    lines, rows = (part.table.lines, part.table.rows) if part.table else (part.ignored_lines, 0)
    number = part.origin.table if part.table else None
    return FileSummary(
        part.origin.name, number, period if number in MONTHLY else None, sha256, lines, rows, lines - rows
    )
