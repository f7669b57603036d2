"""Workers' leases on submissions. When a dead worker's lease expires, another takes the submission."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Select, exists, select
from sqlalchemy.orm import Session, aliased

from sicli.store.reservations import Reservation
from sicli.store.submissions import ARRIVALS, UNFINISHED, Status, Submission


class LeaseLostError(Exception):
    """The submission has gone to another worker, so this one must write nothing more."""


@dataclass(frozen=True, slots=True)
class Lease:
    """A worker's right to process a submission. Each attempt has its own token."""

    submission_id: str
    token: str


def held(session: Session, lease: Lease) -> Submission:
    """The submission, locked until commit so that the lease cannot pass to another meanwhile."""
    query = select(Submission).filter_by(id=lease.submission_id, lease_token=lease.token)
    if submission := session.scalar(query.with_for_update()):
        return submission
    raise LeaseLostError(lease.submission_id)


def expired(session: Session, now: datetime) -> Sequence[Submission]:
    return session.scalars(_expired(now).with_for_update(skip_locked=True)).all()


def next_in_line(session: Session, arriving_since: datetime) -> Submission | None:
    """The oldest submission whose supplier has none before it and none being worked on.

    One that is still being stored or rewritten is before it too, if it arrived after `arriving_since`.
    """
    arriving = exists().where(
        Reservation.series == ARRIVALS.name,
        Reservation.supplier == Submission.supplier,
        Reservation.number < Submission.seq,
        Reservation.reserved_at > arriving_since,
    )
    other = aliased(Submission)
    blocked = exists().where(
        other.supplier == Submission.supplier,
        other.status.in_(UNFINISHED),
        (other.seq < Submission.seq) | (other.status == Status.VALIDATING),
    )
    ready = select(Submission).where(Submission.status == Status.QUEUED, ~blocked, ~arriving)
    return session.scalar(ready.order_by(Submission.seq).limit(1))


def work_waits(session: Session, now: datetime, arriving_since: datetime) -> bool:
    return bool(next_in_line(session, arriving_since) or session.scalar(_expired(now).limit(1)))


def leased_suppliers(session: Session, now: datetime) -> Sequence[str]:
    """The suppliers that have a submission in a worker's hands."""
    leased = (Submission.status == Status.VALIDATING) & (Submission.lease_expires_at > now)
    return session.scalars(select(Submission.supplier).where(leased)).all()


def live_tokens() -> Select[str | None]:
    return select(Submission.lease_token).where(Submission.status == Status.VALIDATING)


def _expired(now: datetime) -> Select[Submission]:
    return select(Submission).where(
        Submission.status == Status.VALIDATING, Submission.lease_expires_at <= now
    )
