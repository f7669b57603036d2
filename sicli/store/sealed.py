"""Values that are kept for an hour, encrypted, because they may hold a password or a token.

A value's id and its encryption key both come from a name that only the browser can give again.
So neither the database nor a backup opens one, even with the installation's secret.
"""

import base64
import hmac
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from cryptography.fernet import Fernet
from sqlalchemy import delete, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Mapped, mapped_column

from sicli.common import clock
from sicli.store.base import Base
from sicli.store.database import Database, lock

LIFETIME = timedelta(hours=1)


class SealedValue(Base):
    """An encrypted value. `content` is None from when the row is claimed until its value is put."""

    __tablename__ = "sealed_values"

    id: Mapped[str] = mapped_column(primary_key=True)
    stored_at: Mapped[datetime]
    content: Mapped[bytes | None]


@dataclass(frozen=True, repr=False)
class Slot:
    """The place of the value with this name."""

    db: Database
    secret: str
    name: bytes

    def claim(self) -> bool:
        """Whether the slot was free. Of any number of processes that claim it together, one gets True."""
        with self.db.write() as session:
            lock(session, f"slot {self._id}")
            row = session.get(SealedValue, self._id)
            if row and row.stored_at > clock.now() - LIFETIME:
                return False
            session.merge(SealedValue(id=self._id, stored_at=clock.now(), content=None))
        return True

    def release(self) -> None:
        with suppress(SQLAlchemyError), self.db.write() as session:
            session.execute(delete(SealedValue).filter_by(id=self._id))

    def put(self, value: bytes) -> bool:
        """Returns whether the value was stored. It never raises: the act reported stands either way."""
        content = self._cipher.encrypt(zlib.compress(value))
        try:
            with self.db.write() as session:
                session.merge(SealedValue(id=self._id, stored_at=clock.now(), content=content))
        except SQLAlchemyError:
            return False
        return True

    def get(self) -> bytes | None:
        row = self._row()
        return zlib.decompress(self._cipher.decrypt(row.content)) if row and row.content else None

    def awaits_its_value(self) -> bool:
        row = self._row()
        return row is not None and row.content is None

    def _row(self) -> SealedValue | None:
        is_live = SealedValue.stored_at > clock.now() - LIFETIME
        with self.db.read() as session:
            return session.scalar(select(SealedValue).filter_by(id=self._id).where(is_live))

    @property
    def _id(self) -> str:
        return self._derived(b"id ").hex()

    @property
    def _cipher(self) -> Fernet:
        return Fernet(base64.urlsafe_b64encode(self._derived(b"key ")))

    def _derived(self, purpose: bytes) -> bytes:
        return hmac.digest(self.secret.encode(), purpose + self.name, "sha256")


def sweep(db: Database) -> None:
    with db.write() as session:
        session.execute(delete(SealedValue).where(SealedValue.stored_at <= clock.now() - LIFETIME))
