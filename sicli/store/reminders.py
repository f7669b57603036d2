"""Reminders to file a month. They are stored so that the portal shows them, with or without mail."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import Index, select, text
from sqlalchemy.orm import Mapped, Session, mapped_column

from sicli.common import clock
from sicli.store.base import Base, matching, new_id
from sicli.store.paging import Page, Window, page_of

_AUTOMATIC = text("kind <> 'manual'")


class ReminderKind(StrEnum):
    BEFORE = "before"  # the deadline
    AFTER = "after"
    MANUAL = "manual"


class Reminder(Base):
    """One reminder to one supplier. `mailed` counts the addresses for which a letter was queued."""

    __tablename__ = "reminders"
    __table_args__ = (
        Index(
            "uq_reminders_automatic",
            *("period", "kind", "supplier"),
            unique=True,
            sqlite_where=_AUTOMATIC,
            postgresql_where=_AUTOMATIC,
        ),
    )

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    supplier: Mapped[str] = mapped_column(index=True)
    period: Mapped[str]
    kind: Mapped[ReminderKind]
    author: Mapped[str]
    sent_at: Mapped[datetime] = mapped_column(default=clock.now)
    text: Mapped[str]
    mailed: Mapped[int]

    @property
    def note(self) -> str:
        """What the analyst added after the usual paragraph."""
        return self.text.partition("\n\n")[2]


def listed(
    session: Session, window: Window, *, supplier: str | None, period: str | None = None
) -> Page[Reminder]:
    """A page of reminders, newest first."""
    query = select(Reminder).where(*matching({Reminder.supplier: supplier, Reminder.period: period}))
    return page_of(session, query.order_by(Reminder.sent_at.desc(), Reminder.supplier), window)


def reminded(session: Session, period: str, kind: ReminderKind) -> set[str]:
    """The suppliers that have had this reminder."""
    return set(session.scalars(select(Reminder.supplier).filter_by(period=period, kind=kind)))
