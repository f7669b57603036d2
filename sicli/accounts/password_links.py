"""Invitations and password recovery: a mailed link that sets a password, once, before it expires.

The link's secret is never stored. The worker makes it as it sends the letter, and keeps only its digest.
"""

from datetime import timedelta

from sqlalchemy import delete
from sqlalchemy.orm import Session

from catalogs import formats
from sicli.accounts import throttling, tokens, users
from sicli.common import clock
from sicli.common.errors import ConflictError, NotFoundError
from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store import accounts, audit
from sicli.store.accounts import Account, PasswordLink, Role
from sicli.store.base import new_id
from sicli.store.database import Database, lock
from sicli.store.outbox import Letter

INVITATION_LIFETIME = timedelta(days=7)
RECOVERY_LIFETIME = timedelta(hours=1)
MAX_LIVE_LINKS = 3  # so that a stranger cannot flood someone's inbox

_INVITATION = (
    "Su acceso al portal",
    "El administrador le dio acceso a SICLI, el portal de información de usuarios libres.",
)
_RECOVERY = (
    "Recupere su contraseña",
    "Se pidió recuperar su contraseña de SICLI. Si no fue usted, ignore este correo: la actual no cambia.",
)


def can_be_sent(settings: Settings) -> bool:
    """A link needs the public URL, because a request's Host is whatever its sender chose."""
    return bool(settings.smtp_url and settings.public_url)


def invite(portal: Portal, actor: str, email: str, role: Role, supplier: str | None) -> Account:
    """Adds an account whose password nobody knows, and mails it a link."""
    _require_mail(portal.settings)
    account = users.new_account(email, role, users.generate_password())
    with portal.db.write() as session:
        users.register(session, actor, account, supplier)
        _queue_invitation(session, actor, account)
    return account


def invite_again(portal: Portal, actor: str, account_id: str) -> Account:
    """Replaces the account's earlier links. Its password works until the new link is used."""
    _require_mail(portal.settings)
    with portal.db.write() as session:
        lock(session, "accounts")
        account = accounts.get(session, account_id)
        if not account.active:
            raise ConflictError("La cuenta está desactivada. Actívela antes de enviarle un enlace.")
        accounts.cancel_links(session, account)
        _queue_invitation(session, actor, account)
    return account


def request_recovery(portal: Portal, email: str, address: str) -> None:
    """Mails a recovery link. It takes one transaction and answers alike, with or without an account."""
    _require_mail(portal.settings)
    with portal.db.write() as session:
        throttling.count_recovery(session, email, address)
        lock(session, "accounts")
        session.execute(delete(PasswordLink).where(PasswordLink.expires_at <= clock.now()))
        account = accounts.by_email(session, email)
        if account and account.active and _may_get_another_link(session, account):
            _queue(session, account, RECOVERY_LIFETIME, *_RECOVERY)
            audit.record(session, audit.SYSTEM, "account.recovery_requested", account.email, address=address)


def issue_url(portal: Portal, link_id: str) -> str | None:
    """The link to put in its letter, with a new secret. None if it has expired or was cancelled."""
    secret = tokens.new_secret()
    with portal.db.write() as session:
        lock(session, "accounts")
        links = accounts.live_links(session, id=link_id)
        if not (links and portal.settings.public_url):
            return None
        links[0].digest = tokens.digest(secret)
    return f"{portal.settings.public_url}/password/new/{secret}"


def owner(session: Session, secret: str) -> Account:
    """The link's account. Looking does not use the link up, since mail filters open links first."""
    if links := accounts.live_links(session, digest=tokens.digest(secret)):
        return links[0].account
    raise NotFoundError("El enlace ya se usó, venció o está incompleto.")


def set_password(db: Database, secret: str, password: str, address: str) -> Account:
    """Two-step verification stays on, so that the mailbox alone does not open the account."""
    password_hash = users.hash_password(password)
    with db.write() as session:
        lock(session, "accounts")
        account = owner(session, secret)
        users.replace_password(session, account, password_hash, must_change=False)
        audit.record(session, account.email, "account.link_used", account.email, address=address)
    throttling.clear(db, account.email)
    return account


def _require_mail(settings: Settings) -> None:
    if not can_be_sent(settings):
        raise ConflictError(
            "El portal no puede enviar enlaces por correo: le falta SICLI_SMTP_URL o SICLI_PUBLIC_URL."
        )


def _may_get_another_link(session: Session, account: Account) -> bool:
    return len(accounts.live_links(session, account_id=account.id)) < MAX_LIVE_LINKS


def _queue_invitation(session: Session, actor: str, account: Account) -> None:
    _queue(session, account, INVITATION_LIFETIME, *_INVITATION)
    audit.record(session, actor, "account.link_sent", account.email)


def _queue(session: Session, account: Account, lifetime: timedelta, subject: str, reason: str) -> None:
    link = PasswordLink(id=new_id(), account=account, expires_at=clock.now() + lifetime)
    body = (
        f"{reason}\n\nSu usuario es {account.email}. Elija su contraseña en este enlace, que sirve una "
        f"sola vez y vence el {formats.moment(link.expires_at)} (hora de Lima):\n"
    )
    letter = Letter(recipient=account.email, subject=f"SICLI: {subject}", body=body, password_link_id=link.id)
    session.add_all((link, letter))
