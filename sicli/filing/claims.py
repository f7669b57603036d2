"""Leases submissions to workers, one at a time for each supplier and oldest first."""

import logging
from datetime import datetime, timedelta

from sqlalchemy.orm import Session

from sicli.common import clock
from sicli.filing.completion import finish
from sicli.portal import Portal
from sicli.store import leases
from sicli.store.base import new_id
from sicli.store.database import lock
from sicli.store.leases import Lease
from sicli.store.submissions import Status

MAX_ATTEMPTS = 10
_FAILURE = (
    f"El portal no pudo procesar el envío en {MAX_ATTEMPTS} intentos. "
    "No es un rechazo: el envío conserva su hora de recepción y puede reintentarse."
)

log = logging.getLogger(__name__)


def claim(portal: Portal) -> Lease | None:
    """Requeue what dead workers held, then lease the next submission in line."""
    with portal.db.write() as session:
        lock(session, "claims")
        for abandoned in leases.expired(session, clock.now()):
            log.warning(
                "lease expired", extra={"submission_id": abandoned.id, "attempts": abandoned.attempts}
            )
            if abandoned.attempts < MAX_ATTEMPTS:
                abandoned.requeue()
            else:
                abandoned.failure = _FAILURE
                finish(session, portal.settings, abandoned, Status.FAILED)
        submission = leases.next_in_line(session, _arriving_since(portal))
        if submission is None:
            return None
        submission.status = Status.VALIDATING
        submission.attempts += 1
        submission.lease_token = new_id()
        submission.lease_expires_at = clock.now() + _lease_duration(portal)
        return Lease(submission.id, submission.lease_token)


def work_waits(portal: Portal, session: Session) -> bool:
    return leases.work_waits(session, clock.now(), _arriving_since(portal))


def renew(portal: Portal, lease: Lease, progress: int) -> None:
    with portal.db.write() as session:
        submission = leases.held(session, lease)
        submission.lease_expires_at = clock.now() + _lease_duration(portal)
        submission.progress = progress


def give_up(portal: Portal, lease: Lease) -> None:
    """Ends the lease early, after a pause that grows with each try, since the fault may be temporary."""
    with portal.db.write() as session:
        submission = leases.held(session, lease)
        submission.lease_expires_at = (
            clock.now() + _lease_duration(portal) * (submission.attempts - 1) / MAX_ATTEMPTS
        )


def _arriving_since(portal: Portal) -> datetime:
    """An older arrival's web process may have died, so it is not waited for.

    If it is stored after all, it keeps its place as a submission that is run again does: see `changes`.
    """
    return clock.now() - 2 * _lease_duration(portal)


def _lease_duration(portal: Portal) -> timedelta:
    return timedelta(seconds=portal.settings.lease_seconds)
