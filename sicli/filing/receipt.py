"""Receives a submission. Once `receive` returns, it is stored and will reach a final state."""

import hashlib
import json
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import date, datetime

from catalogs.periods import is_period, not_a_period
from sicli.common import clock
from sicli.common.errors import ConflictError, InputError, TooLargeError
from sicli.filing import deadlines
from sicli.filing.attachments import Attachment, in_megabytes
from sicli.portal import Portal
from sicli.store import audit, blobs, submissions
from sicli.store.accounts import Account
from sicli.store.database import lock
from sicli.store.submissions import Fix, Kind, Submission, SubmissionFile
from validators.report.policy import Limits

LONGEST_REASON = 1000

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Withdrawal:
    table: int
    keys: Sequence[Sequence[str]]
    reason: str


@dataclass(frozen=True)
class FilingRequest:
    """What the supplier asks for, besides its files."""

    period: str | None = None
    dry_run: bool = False
    replace: bool = False
    effective_on: date | None = None
    nil: bool = False
    withdrawal: Withdrawal | None = None

    @property
    def kind(self) -> Kind:
        return Kind.WITHDRAWAL if self.withdrawal else Kind.NIL if self.nil else Kind.TABLES


@dataclass(frozen=True)
class StoredFile:
    """A file in the database, under the name that a submission will give it."""

    name: str
    blob_id: str
    sha256: str
    size: int

    @classmethod
    def of(cls, name: str, blob: blobs.Blob) -> "StoredFile":
        return cls(name, blob.id, blob.sha256, blob.size)


@dataclass(frozen=True)
class Arrival:
    """Who sent a submission, when its last byte arrived, and its place in the order."""

    account: Account
    at: datetime
    seq: int


@contextmanager
def arrival(portal: Portal, account: Account, at: datetime | None = None) -> Iterator[Arrival]:
    """Keeps a submission's place while the block stores or rewrites its files. Later ones wait for it."""
    at = at or clock.now()
    try:
        with submissions.ARRIVALS.reserve(portal.db, account.supplier or "") as seq:
            yield Arrival(account, at, seq)
    finally:
        portal.queue.wake()


def receive(
    portal: Portal,
    account: Account,
    request: FilingRequest,
    files: Sequence[Attachment] = (),
    *,
    idempotency_key: str | None = None,
    form_key: str | None = None,
    arrived_at: datetime | None = None,
) -> Submission:
    """The time of receipt is when the last byte arrived, not when it was stored.

    A `form_key` is a page's idempotency key. The same form with other content is another submission.
    """
    with arrival(portal, account, arrived_at) as arrived:
        _check(request, files, portal.settings.policy.limits, arrived.at)
        stored = store(portal, files)
        submission = _new_submission(arrived, request, stored, idempotency_key, form_key)
        registered = _register(portal, submission, account)
    if registered is not submission:
        blobs.discard(portal.db, (file.blob_id for file in stored))
    return _if_same(registered, submission)


def receive_stored(
    portal: Portal,
    arrived: Arrival,
    request: FilingRequest,
    files: Sequence[StoredFile],
    *,
    fix: Fix | None,
    idempotency_key: str | None,
) -> Submission:
    """Receives a submission whose files are in the database already."""
    _check(request, files, portal.settings.policy.limits, arrived.at)
    submission = _new_submission(arrived, request, files, idempotency_key)
    submission.fix = fix
    return _if_same(_register(portal, submission, arrived.account), submission)


def store(portal: Portal, files: Sequence[Attachment]) -> list[StoredFile]:
    written = blobs.write_all(portal.db, (file.pieces() for file in files))
    return [StoredFile.of(file.name, blob) for file, blob in zip(files, written, strict=True)]


def _new_submission(
    arrived: Arrival,
    request: FilingRequest,
    files: Sequence[StoredFile],
    idempotency_key: str | None,
    form_key: str | None = None,
) -> Submission:
    fingerprint = _fingerprint(request, files)
    return Submission(
        seq=arrived.seq,
        supplier=arrived.account.supplier,
        account_id=arrived.account.id,
        received_at=arrived.at,
        idempotency_key=f"form {form_key} {fingerprint}" if form_key else idempotency_key,
        fingerprint=fingerprint,
        kind=request.kind,
        requested_period=request.period,
        period=request.period,
        dry_run=request.dry_run,
        replace=request.replace,
        effective_on=request.effective_on,
        withdrawal=asdict(request.withdrawal) if request.withdrawal else None,
        files=[
            SubmissionFile(position=position, name=file.name, blob_id=file.blob_id)
            for position, file in enumerate(files, 1)
        ],
    )


def _if_same(registered: Submission, submission: Submission) -> Submission:
    if registered.fingerprint != submission.fingerprint:
        raise ConflictError(
            "Esa Idempotency-Key ya se usó con otro contenido. Use una nueva para cada envío."
        )
    return registered


def _register(portal: Portal, submission: Submission, account: Account) -> Submission:
    """Stores the submission and returns it, or returns the earlier one that has its idempotency key."""
    supplier, key = submission.supplier, submission.idempotency_key
    with portal.db.write() as session:
        lock(session, f"receipt {supplier}")
        if key and (earlier := submissions.by_idempotency_key(session, supplier, key)):
            return earlier
        if previous := submissions.previous(session, submission):
            submission.received_at = _in_order(submission.received_at, previous.received_at)
        session.add(submission)
        session.flush()
        detail = {"supplier": supplier, "dry_run": submission.dry_run}
        audit.record(session, account.email, "submission.received", submission.id, **detail)
        if fix := submission.fix:
            audit.record(session, account.email, "submission.fixed", submission.id, previous=fix.previous.id)
    log.info("submission received", extra={"submission_id": submission.id})
    return submission


def _in_order(arrived_at: datetime, previous: datetime) -> datetime:
    """Times should agree with the order, even if the clocks of two machines do not.

    But never across midnight: the portal's own delay must not make a filing late.
    """
    return (
        max(arrived_at, previous) if clock.lima_date(arrived_at) == clock.lima_date(previous) else arrived_at
    )


def _check(
    request: FilingRequest, files: Sequence[Attachment | StoredFile], limits: Limits, arrived_at: datetime
) -> None:
    if request.effective_on:
        deadlines.check_effective_on(request.effective_on, arrived_at)
    if request.period is not None and not is_period(request.period):
        raise InputError(not_a_period(request.period))
    if request.nil and (files or not request.period):
        raise InputError("Una declaración sin usuarios libres indica el mes (period) y no lleva archivos.")
    if request.kind is Kind.TABLES and not files:
        raise InputError("El envío no trae archivos. Adjunte al menos una tabla (files).")
    if request.withdrawal and not (request.withdrawal.keys and request.withdrawal.reason.strip()):
        raise InputError("Un retiro indica al menos una fila (keys) y el motivo (reason).")
    if len(files) > limits.files:
        raise TooLargeError(f"El envío trae {len(files)} archivos y el límite es de {limits.files}.")
    if sum(file.size for file in files) > limits.unpacked_bytes:
        raise TooLargeError(f"El envío pasa del límite de {in_megabytes(limits.unpacked_bytes)}. Divídalo.")


def _fingerprint(request: FilingRequest, files: Sequence[StoredFile]) -> str:
    options = {name: value for name, value in asdict(request).items() if value}
    content = json.dumps([options, sorted(file.sha256 for file in files)], default=str, sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()
