"""Worker heartbeats, and the queue's figures for `/healthz`."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from sicli.common import clock
from sicli.store.base import Base
from sicli.store.submissions import UNFINISHED, Status, Submission


class Heartbeat(Base):
    """A worker's proof of life, which it renews."""

    __tablename__ = "heartbeats"

    worker: Mapped[str] = mapped_column(primary_key=True)
    alive_until: Mapped[datetime]


@dataclass(frozen=True, slots=True)
class Health:
    """The figures that monitoring watches."""

    queue_depth: int
    oldest_wait_seconds: int
    failed_submissions: int
    workers_alive: int

    @property
    def has_backlog(self) -> bool:
        """Whether there are workers, and more submissions than they can take at once."""
        return 0 < self.workers_alive < self.queue_depth


def beat(session: Session, worker: str, lasts: timedelta) -> None:
    now = clock.now()
    session.execute(delete(Heartbeat).where((Heartbeat.worker == worker) | (Heartbeat.alive_until < now)))
    session.add(Heartbeat(worker=worker, alive_until=now + lasts))


def measure(session: Session) -> Health:
    now = clock.now()
    failed = select(func.count()).where(Submission.status == Status.FAILED).correlate(None).scalar_subquery()
    alive = select(func.count()).where(Heartbeat.alive_until > now).scalar_subquery()
    query = select(func.count(), func.min(Submission.received_at), failed, alive)
    depth, oldest, failures, workers = session.execute(query.where(Submission.status.in_(UNFINISHED))).one()
    return Health(
        queue_depth=depth,
        oldest_wait_seconds=int((now - oldest).total_seconds()) if depth else 0,
        failed_submissions=failures,
        workers_alive=workers,
    )
