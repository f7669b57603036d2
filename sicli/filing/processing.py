"""Processes a leased submission: validates it, stores its rows and issues its certificate."""

import logging
import tempfile
from pathlib import Path

from sqlalchemy import select
from sqlalchemy.orm import selectinload, undefer

from catalogs.snapshot import Catalogs
from sicli.charges import system_peak
from sicli.filing import certification, claims, deadlines, rejections
from sicli.filing.changes import Changes
from sicli.filing.completion import finish
from sicli.filing.staging import stage
from sicli.filing.validation import Outcome, Progress, validate_submission
from sicli.portal import Portal
from sicli.store import blobs, catalogs, leases, submissions, trials, versions
from sicli.store.leases import Lease, LeaseLostError
from sicli.store.submissions import FindingCount, Kind, Status, Submission
from sicli.store.versions import MONTHLY_TABLES

_VALIDATION_SHARE = 0.8

log = logging.getLogger(__name__)


def process(portal: Portal, lease: Lease, scratch: Path, progress: Progress) -> None:
    """Nothing shows until the last transaction, which commits data, report and certificate together."""
    signer = portal.keys.signer
    with portal.db.read() as session:
        eager = (
            selectinload(Submission.files),
            selectinload(Submission.waivers),
            undefer(Submission.withdrawal),
        )
        submission = session.scalar(
            select(Submission).filter_by(lease_token=lease.token, id=lease.submission_id).options(*eager)
        )
        current_catalogs = catalogs.current(session)
    if submission is None:
        raise LeaseLostError(lease.submission_id)

    outcome = validate_submission(
        portal, submission, current_catalogs, scratch, lambda part: progress(part * _VALIDATION_SHARE)
    )
    changes = late = None
    if outcome.report.accepted:
        rest = 1 - _VALIDATION_SHARE
        changes = stage(
            portal.db, submission, outcome, lambda part: progress(_VALIDATION_SHARE + part * rest)
        )
        late = _late(portal, submission, outcome, changes, current_catalogs)
    findings = blobs.write(portal.db, outcome.findings_csv)

    with portal.db.write() as session:
        submission = leases.held(session, lease)
        _record(submission, outcome)
        submission.findings_blob_id, submission.late = findings.id, late
        submission.changes = changes.to_json() if changes else None
        if changes and not submission.dry_run:
            versions.put_in_force(session, submission, changes.retired_ids)
            submission.certificate = certification.issue(
                signer, submission, outcome.report, current_catalogs, portal.settings
            )
        elif changes:
            peak = system_peak(current_catalogs, outcome.period) if outcome.period else None
            session.add(trials.of(submission, outcome.rows, outcome.curves, peak, changes.touched))
        finish(session, portal.settings, submission, Status.ACCEPTED if changes else Status.REJECTED)
        rejections.record(submission, outcome.rejected_rows)
        rejections.recount(session, submission)
    log.info("submission finished", extra={"status": submission.status})


def process_waiting(portal: Portal) -> None:
    """Processes every waiting submission in this process. A worker does the same under supervision."""
    while lease := claims.claim(portal):
        with tempfile.TemporaryDirectory() as scratch:
            process(portal, lease, Path(scratch), lambda _: None)


def _record(submission: Submission, outcome: Outcome) -> None:
    submission.report = outcome.report.to_stored()
    submission.period = outcome.period
    submission.table_digits = "".join(map(str, outcome.tables))
    submission.finding_counts = [
        FindingCount(
            rule=finding.rule, severity=finding.severity, table_number=finding.table, count=finding.count
        )
        for finding in outcome.report.findings
    ]


def _late(
    portal: Portal, submission: Submission, outcome: Outcome, changes: Changes, known: Catalogs
) -> bool | None:
    """Whether data came for the first time after its deadline. None where no deadline is known."""
    monthly = set(outcome.tables) & set(MONTHLY_TABLES)
    due = [deadlines.for_month(period, known) for period in changes.months_first_filed]
    if submission.kind is Kind.NIL and outcome.period:
        with portal.db.read() as session:
            month = submissions.accepted_for(session, submission.supplier, outcome.period)
        if not any(other.seq < submission.seq and set(other.tables) & monthly for other in month):
            due.append(deadlines.for_month(outcome.period, known))
    if submission.effective_on and set(outcome.tables) - monthly:
        due.append(deadlines.for_change(submission.effective_on, known))
    if submission.kind is Kind.WITHDRAWAL or not (due or monthly):
        return None
    return any(deadlines.missed(day, submission.received_at) for day in due)
