"""Taking a submission in. Once `receive` returns, it is stored and will reach a final state."""

import hashlib
import json
import logging
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime

from catalogs.periods import is_period
from sicli import clock
from sicli.errors import ConflictError, InputError, TooLargeError
from sicli.filing.attachments import Attachment, in_megabytes
from sicli.portal import Portal
from sicli.store import audit, blobs, submissions
from sicli.store.accounts import Account
from sicli.store.database import lock
from sicli.store.submissions import Kind, Submission, SubmissionFile
from validators.policy import Limits

LONGEST_REASON = 1000

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Withdrawal:
    table: int
    keys: Sequence[Sequence[str]]
    reason: str


@dataclass(frozen=True)
class Order:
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


def receive(
    portal: Portal,
    account: Account,
    order: Order,
    files: Sequence[Attachment] = (),
    *,
    idempotency_key: str | None = None,
    arrived_at: datetime | None = None,
) -> Submission:
    """The time of receipt is when the last byte arrived, not when it was stored."""
    arrived_at = arrived_at or clock.now()
    _check(order, files, portal.settings.policy.limits)
    stored = [blobs.write(portal.db, file.pieces()) for file in files]
    submission = Submission(
        supplier=account.supplier,
        account_id=account.id,
        received_at=arrived_at,
        idempotency_key=idempotency_key,
        fingerprint=_fingerprint(order, stored),
        kind=order.kind,
        requested_period=order.period,
        period=order.period,
        dry_run=order.dry_run,
        replace=order.replace,
        effective_on=order.effective_on,
        withdrawal=asdict(order.withdrawal) if order.withdrawal else None,
        files=[
            SubmissionFile(position=position, name=file.name, blob_id=blob.id)
            for position, (file, blob) in enumerate(zip(files, stored, strict=True), 1)
        ],
    )
    registered = _register(portal, submission, account)
    if registered is submission:
        log.info("submission received", extra={"submission_id": submission.id})
        portal.queue.wake()
        return submission
    blobs.discard(portal.db, (blob.id for blob in stored))
    if registered.fingerprint != submission.fingerprint:
        raise ConflictError(
            "Esa Idempotency-Key ya se usó con otro contenido. Use una nueva para cada envío."
        )
    return registered


def _register(portal: Portal, submission: Submission, account: Account) -> Submission:
    """The submission, or the earlier one that has its idempotency key."""
    supplier, key = submission.supplier, submission.idempotency_key
    with portal.db.write() as session:
        lock(session, f"receipt {supplier}")
        if key and (earlier := submissions.by_idempotency_key(session, supplier, key)):
            return earlier
        if previous := submissions.latest(session, supplier):
            # A small upload can overtake a large one while that is stored. Order and times must agree.
            submission.received_at = max(submission.received_at, previous.received_at)
        session.add(submission)
        session.flush()
        audit.record(session, account.email, "submission.received", submission.id, supplier=supplier)
    return submission


def _check(order: Order, files: Sequence[Attachment], limits: Limits) -> None:
    if order.period is not None and not is_period(order.period):
        raise InputError(f"«{order.period}» no es un mes. Escríbalo como AAAAMM, por ejemplo 201307.")
    if order.nil and (files or not order.period):
        raise InputError("Una declaración sin usuarios libres indica el mes (period) y no lleva archivos.")
    if order.kind is Kind.TABLES and not files:
        raise InputError("El envío no trae archivos. Adjunte al menos una tabla (files).")
    if order.withdrawal and not (order.withdrawal.keys and order.withdrawal.reason.strip()):
        raise InputError("Un retiro indica al menos una fila (keys) y el motivo (reason).")
    if len(files) > limits.files:
        raise TooLargeError(f"El envío trae {len(files)} archivos y el límite es de {limits.files}.")
    if sum(file.size for file in files) > limits.unpacked_bytes:
        raise TooLargeError(f"El envío pasa del límite de {in_megabytes(limits.unpacked_bytes)}. Divídalo.")


def _fingerprint(order: Order, stored: Sequence[blobs.Blob]) -> str:
    asked = {name: value for name, value in asdict(order).items() if value}
    content = json.dumps([asked, sorted(blob.sha256 for blob in stored)], default=str, sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()
