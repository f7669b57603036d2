"""Runs the validator on a stored submission of any kind."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from catalogs.snapshot import Catalogs
from sicli.common import clock
from sicli.filing.changes import period_of_row
from sicli.filing.in_force import SupplierData
from sicli.filing.stored_files import copy_out
from sicli.portal import Portal
from sicli.store import timelines
from sicli.store.database import Database
from sicli.store.submissions import Kind, Submission
from sicli.store.versions import MONTHLY_TABLES
from validators import validate
from validators.context.findings import Findings
from validators.context.findings_csv import findings_csv
from validators.model.curves import Curve
from validators.model.layouts import Row
from validators.report import Report
from validators.rules.declarations import check_nil, check_withdrawal

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Outcome:
    """The report, and what goes into or out of force if it accepts."""

    report: Report
    period: str | None
    tables: Sequence[int]
    findings_csv: Iterable[bytes]
    rows: Mapping[int, Sequence[Row]] = field(default_factory=dict)
    curves: Sequence[Curve] = ()
    withdrawn: Sequence[Row] = ()
    rejected_rows: Mapping[int, Sequence[Row | None]] = field(default_factory=dict)


def validate_submission(
    portal: Portal, submission: Submission, catalogs: Catalogs, scratch: Path, progress: Progress
) -> Outcome:
    on_file = SupplierData(portal.db, submission.supplier)
    policy = replace(portal.settings.policy, waived=frozenset(waiver.rule for waiver in submission.waivers))
    if submission.kind is not Kind.TABLES:
        return _validate_declaration(portal.db, submission, on_file, Findings(policy, detailed=True))
    validation = validate(
        [copy_out(portal.db, file, scratch) for file in submission.files],
        catalogs,
        period=submission.requested_period,
        filer=submission.supplier,
        policy=policy,
        on_file=on_file,
        replace=submission.replace,
        today=clock.lima_date(submission.received_at),
        detailed=True,
        progress=progress,
    )
    return Outcome(
        validation.report,
        validation.period,
        sorted({file.table for file in validation.report.files if file.table}),
        validation.findings_csv(),
        rows=validation.rows,
        rejected_rows=validation.rejected_rows,
        curves=list(validation.curves()),
    )


def _validate_declaration(
    db: Database, submission: Submission, on_file: SupplierData, findings: Findings
) -> Outcome:
    period, withdrawn = submission.requested_period, []
    tables: Sequence[int] = MONTHLY_TABLES
    if withdrawal := submission.withdrawal:
        table, tables = withdrawal["table"], [withdrawal["table"]]
        withdrawn = check_withdrawal(
            findings, submission.supplier, table, withdrawal["keys"], on_file.rows_of_any_month
        )
        months = {period_of_row(table, row) for row in withdrawn}
        period = (months.pop() or None) if len(months) == 1 else None
    elif period:
        today = clock.lima_date(submission.received_at)
        with db.read() as session:
            contracted = timelines.supplies_under_contract(session, submission.supplier, period)
        check_nil(findings, period, today, on_file, contracted, replace=submission.replace)
    report = Report(findings=tuple(findings.findings()))
    return Outcome(report, period, tables, findings_csv(findings), withdrawn=withdrawn)
