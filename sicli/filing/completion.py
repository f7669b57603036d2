"""Records that a submission has reached a final state, and notifies its supplier."""

from sqlalchemy.orm import Session

from sicli.common import clock
from sicli.filing import notices
from sicli.settings import Settings
from sicli.store import audit
from sicli.store.submissions import Status, Submission


def finish(session: Session, settings: Settings, submission: Submission, status: Status) -> None:
    submission.status = status
    submission.finished_at = clock.now()
    submission.progress = 100
    submission.lease_token = submission.lease_expires_at = None
    audit.record(
        session, audit.SYSTEM, "submission.finished", submission.id, status=status, dry_run=submission.dry_run
    )
    if not submission.dry_run:
        notices.of_result(session, settings, submission)
