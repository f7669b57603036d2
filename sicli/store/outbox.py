"""The mail outbox. A letter is stored in the transaction of the act it reports, and sent later."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum

from sqlalchemy import func, select, update
from sqlalchemy.orm import Mapped, Session, mapped_column

from sicli.common import clock
from sicli.store.base import Base


class LetterState(StrEnum):
    QUEUED = "queued"
    SENT = "sent"  # the mail server took it
    REFUSED = "refused"
    CANCELLED = "cancelled"  # its link had expired or was replaced


class Letter(Base):
    """An email to one recipient. Once it leaves the queue, its body is erased and its state is kept.

    `about` is the id of its reminder or its case. `cause` says in Spanish why its last try failed.
    """

    __tablename__ = "outbox"

    id: Mapped[int] = mapped_column(primary_key=True)
    recipient: Mapped[str] = mapped_column(index=True)
    subject: Mapped[str]
    body: Mapped[str]
    password_link_id: Mapped[str | None]  # the link is added when the letter is sent, and never stored
    attempts: Mapped[int] = mapped_column(default=0)
    send_after: Mapped[datetime] = mapped_column(default=clock.now)
    about: Mapped[str | None] = mapped_column(index=True)
    state: Mapped[LetterState] = mapped_column(server_default=LetterState.QUEUED.value, index=True)
    tried_at: Mapped[datetime | None]
    cause: Mapped[str | None]


_QUEUED = Letter.state == LetterState.QUEUED


def next_due(session: Session, now: datetime) -> Letter | None:
    due = select(Letter).where(_QUEUED, Letter.send_after <= now).order_by(Letter.id).limit(1)
    return session.scalar(due.with_for_update(skip_locked=True))


def record_try(session: Session, letter: Letter, state: LetterState, cause: str | None) -> None:
    body = letter.body if state is LetterState.QUEUED else ""
    tried = update(Letter).filter_by(id=letter.id)
    session.execute(tried.values(state=state, cause=cause, tried_at=clock.now(), body=body))


def readdress(session: Session, former: str, address: str) -> None:
    """Sends to the new address what is still queued for the former one."""
    queued = update(Letter).where(_QUEUED, Letter.recipient == former)
    session.execute(queued.values(recipient=address, attempts=0, send_after=clock.now(), cause=None))


def latest(session: Session, most: int, **values: str) -> Sequence[Letter]:
    """The letters with these column values, newest first."""
    return session.scalars(select(Letter).filter_by(**values).order_by(Letter.id.desc()).limit(most)).all()


def refusing(session: Session, addresses: Sequence[str]) -> set[str]:
    """The addresses, among these, whose last letter was refused."""
    last = select(func.max(Letter.id)).where(Letter.recipient.in_(addresses)).group_by(Letter.recipient)
    refused = select(Letter.recipient).where(Letter.id.in_(last), Letter.state == LetterState.REFUSED)
    return set(session.scalars(refused))
