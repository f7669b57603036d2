"""A worker's periodic maintenance: its heartbeat, and deleting what interrupted work left behind."""

import shutil
from datetime import timedelta

from sicli.common import clock, scratch
from sicli.filing import claims
from sicli.portal import Portal
from sicli.store import blobs, health, leases, reservations, sealed, versions
from sicli.worker.supervisor import scratch_root

_IDLE_UPLOAD = timedelta(hours=1)


def heartbeat(portal: Portal, worker: str) -> None:
    """Show that the worker lives, and announce expired leases and submissions that were never enqueued."""
    with portal.db.write() as session:
        health.beat(session, worker, timedelta(seconds=portal.settings.lease_seconds))
        waiting = claims.work_waits(portal, session)
    if waiting and portal.queue.is_empty():
        portal.queue.wake()


def sweep(portal: Portal) -> None:
    """Delete what dead attempts and cut uploads left behind."""
    # Listed before the leases are, so that a new attempt's folder is not among them.
    folders = list(scratch_root(portal).glob("*"))
    with portal.db.read() as session:
        live = set(session.scalars(leases.live_tokens()))
    for folder in folders:
        if folder.name not in live:
            shutil.rmtree(folder, ignore_errors=True)
    scratch.sweep()
    reservations.sweep(portal.db)
    sealed.sweep(portal.db)
    versions.sweep(portal.db)
    blobs.sweep(portal.db, clock.now() - _IDLE_UPLOAD)
