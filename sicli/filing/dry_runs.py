"""What becomes of a dry run that passed: it is filed, or tried again once later filings have outdated it."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from sicli.common.errors import ConflictError
from sicli.filing import receipt
from sicli.filing.receipt import FilingRequest, StoredFile, Withdrawal
from sicli.portal import Portal
from sicli.store import submissions, trials
from sicli.store.accounts import Account
from sicli.store.submissions import TOOK_EFFECT, UNFINISHED, Fix, Kind, Status, Submission
from sicli.store.versions import ACCEPTED, MONTHLY_TABLES, NO_PERIOD, State, Version


def confirm(portal: Portal, account: Account, trial_id: str) -> Submission:
    """Files a passed dry run, with the present time of receipt. Asking twice gives one submission."""
    return _send_again(portal, account, trial_id, dry_run=False, key=_confirmation_key(trial_id))


def try_again(portal: Portal, account: Account, trial_id: str) -> Submission:
    """A new dry run of the same content. Asking twice gives one submission."""
    return _send_again(portal, account, trial_id, dry_run=True, key=f"trial {trial_id} again")


def confirmation_of(session: Session, trial: Submission) -> Submission | None:
    return submissions.by_idempotency_key(session, trial.supplier, _confirmation_key(trial.id))


def is_outdated(session: Session, trial: Submission) -> bool:
    """Whether a filing has changed, since the dry run passed, a row that it would file or withdraw."""
    if not _has_passed(trial) or not (changed := _changed_since(session, trial)):
        return False
    touched = trials.touched(session, trial)
    takes_the_month = trial.replace or trial.kind is Kind.NIL
    return touched is None or any(
        (table, key) in touched or (takes_the_month and table in MONTHLY_TABLES) for table, key in changed
    )


def may_be_overtaken(session: Session, trial: Submission) -> bool:
    """Whether a filing that is still being validated would take effect before the dry run's confirmation."""
    waiting = select(Submission.seq).filter_by(supplier=trial.supplier, dry_run=False)
    return _has_passed(trial) and bool(session.scalar(waiting.where(Submission.status.in_(UNFINISHED))))


def _has_passed(submission: Submission) -> bool:
    return submission.dry_run and submission.status is Status.ACCEPTED


def _changed_since(session: Session, trial: Submission) -> set[trials.RowKey]:
    """The rows of the dry run's tables and month that are no longer as they were."""
    # A waiver or a retry can put in force a submission that was received before the dry run.
    is_later = (Submission.seq > trial.seq) | (Submission.finished_at > trial.finished_at)
    filings = select(Submission.seq).filter_by(supplier=trial.supplier).where(TOOK_EFFECT, is_later)
    if not (later := set(session.scalars(filings))):
        return set()
    query = select(Version).where(
        Version.table_number.in_(trial.tables),
        *([Version.period.in_((trial.period, NO_PERIOD))] if trial.period else []),
        Version.supplier == trial.supplier,
        Version.submission_seq.in_(filings) | Version.superseded_by.in_(filings),
        ACCEPTED,
    )
    affected = session.scalars(query).all()
    before = {(v.table_number, v.key, v.row) for v in affected if v.submission_seq not in later}
    now = {(v.table_number, v.key, v.row) for v in affected if v.state is State.IN_FORCE}
    return {(table, key) for table, key, _ in before ^ now}


def _send_again(portal: Portal, account: Account, trial_id: str, *, dry_run: bool, key: str) -> Submission:
    with portal.db.read() as session:
        trial = submissions.get(session, account, trial_id)
        if not _has_passed(trial):
            raise ConflictError("Solo se presenta de este modo una prueba que superó la validación.")
        if earlier := submissions.by_idempotency_key(session, trial.supplier, key):
            return earlier
        request = FilingRequest(
            trial.requested_period,
            dry_run,
            trial.replace,
            trial.effective_on,
            nil=trial.kind is Kind.NIL,
            withdrawal=Withdrawal(**trial.withdrawal) if trial.withdrawal else None,
        )
        files = [StoredFile.of(file.name, file.blob) for file in trial.files]
        fix = Fix(previous_seq=trial.fix.previous_seq, changes=trial.fix.changes) if trial.fix else None
    with receipt.arrival(portal, account) as arrived:
        return receipt.receive_stored(portal, arrived, request, files, fix=fix, idempotency_key=key)


def _confirmation_key(trial_id: str) -> str:
    return f"trial {trial_id}"
