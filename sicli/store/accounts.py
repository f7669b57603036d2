"""User accounts, their API tokens, password links and failed sign-ins."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, Index, delete, false, select
from sqlalchemy.orm import Mapped, Session, mapped_column, relationship

from sicli.common import clock, email_addresses
from sicli.common.errors import NotFoundError
from sicli.store.base import Base, new_id
from sicli.store.paging import Page, Window, page_of


class Role(StrEnum):
    """What an account may do. A reader only downloads accepted tables."""

    SUPPLIER = "supplier"
    ANALYST = "analyst"
    ADMIN = "admin"
    READER = "reader"


STAFF = (Role.ANALYST, Role.ADMIN)


class Account(Base):
    """A user of the portal or the API. Changing `session_key` ends all its browser sessions."""

    __tablename__ = "accounts"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    email: Mapped[str] = mapped_column(unique=True)
    role: Mapped[Role]
    supplier: Mapped[str | None]
    active: Mapped[bool] = mapped_column(default=True)
    password_hash: Mapped[str]
    must_change_password: Mapped[bool] = mapped_column(default=False, server_default=false())
    session_key: Mapped[str] = mapped_column(unique=True, default=new_id)
    totp_secret: Mapped[str | None]
    totp_last_step: Mapped[int | None]
    created_at: Mapped[datetime] = mapped_column(default=clock.now)

    @property
    def uses_totp(self) -> bool:
        return self.totp_secret is not None

    def sees(self, supplier: str) -> bool:
        return self.supplier in (None, supplier)

    def scope(self, asked: str | None) -> str | None:
        """The supplier whose data a request is about; None for all of them."""
        asked = asked and asked.strip().upper()
        if asked and not self.sees(asked):
            raise NotFoundError("No se encontró esa empresa suministradora.")
        return asked or self.supplier


class Token(Base):
    """An API token. Only its SHA-256 digest is stored."""

    __tablename__ = "tokens"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    account_id: Mapped[str] = mapped_column(ForeignKey("accounts.id"), index=True)
    label: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime] = mapped_column(default=clock.now)
    revoked_at: Mapped[datetime | None]

    account: Mapped[Account] = relationship(lazy="joined")


class PasswordLink(Base):
    """A mailed link that sets a password. Its secret is made when it is sent, and kept as a `digest`."""

    __tablename__ = "password_links"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    account_id: Mapped[str] = mapped_column(ForeignKey("accounts.id"), index=True)
    digest: Mapped[str | None] = mapped_column(unique=True)
    expires_at: Mapped[datetime]

    account: Mapped[Account] = relationship(lazy="joined")


class LoginAttempt(Base):
    """A sign-in that has not succeeded. `email` is a digest: people type passwords there."""

    __tablename__ = "login_attempts"
    __table_args__ = (Index(None, "email", "at"), Index(None, "address", "at"))

    id: Mapped[int] = mapped_column(primary_key=True)
    email: Mapped[str]
    address: Mapped[str]
    at: Mapped[datetime]


def get(session: Session, account_id: str) -> Account:
    if account := session.get(Account, account_id):
        return account
    raise NotFoundError("No se encontró ese usuario.")


def by_email(session: Session, email: str) -> Account | None:
    found = select(Account).where(Account.email.in_(email_addresses.spellings(email)))
    return session.scalar(found.order_by(Account.email != email.strip().lower()))


def by_session_key(session: Session, key: str) -> Account | None:
    return session.scalar(select(Account).where(Account.session_key == key, Account.active))


def by_token_digest(session: Session, digest: str) -> Account | None:
    live = select(Account).join(Token).where(Token.revoked_at.is_(None), Account.active)
    return session.scalar(live.where(Token.digest == digest))


def listed(session: Session, window: Window, *, search: str | None = None) -> Page[Account]:
    """A page of accounts. `search` is part of an address, or a supplier's code."""
    query = select(Account).order_by(Account.email)
    if text := (search or "").strip():
        in_address = Account.email.contains(text.lower(), autoescape=True)
        query = query.where(in_address | (Account.supplier == text.upper()))
    return page_of(session, query, window)


def has_suppliers(session: Session) -> bool:
    return session.scalar(select(Account.id).where(Account.role == Role.SUPPLIER).limit(1)) is not None


def emails_of(session: Session, supplier: str) -> Sequence[str]:
    return session.scalars(select(Account.email).where(Account.supplier == supplier, Account.active)).all()


def tokens_of(session: Session, account_id: str, window: Window) -> Page[Token]:
    own = select(Token).where(Token.account_id == account_id)
    return page_of(session, own.order_by(Token.revoked_at.is_not(None), Token.created_at.desc()), window)


def live_links(session: Session, **values: str) -> Sequence[PasswordLink]:
    """The unexpired password links with these column values. The last to expire comes first."""
    live = select(PasswordLink).filter_by(**values).where(PasswordLink.expires_at > clock.now())
    return session.scalars(live.order_by(PasswordLink.expires_at.desc())).all()


def cancel_links(session: Session, account: Account) -> None:
    session.execute(delete(PasswordLink).where(PasswordLink.account_id == account.id))
