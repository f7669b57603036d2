"""Adding and changing accounts. None is ever deleted: filings and the audit log name them."""

import secrets

from marshmallow import ValidationError, validate
from sqlalchemy import func, select
from sqlalchemy.orm import Session
from werkzeug.security import generate_password_hash

from sicli.accounts import throttling
from sicli.common.errors import ConflictError, InputError
from sicli.store import accounts, audit, catalogs, outbox
from sicli.store.accounts import Account, Role
from sicli.store.base import new_id
from sicli.store.database import Database, lock

SHORTEST_PASSWORD = 10
LONGEST_PASSWORD = 200
_LONGEST_EMAIL = 254


def generate_password() -> str:
    return secrets.token_urlsafe(12)


def hash_password(password: str) -> str:
    if not (SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD and password.isprintable()):
        raise InputError(
            f"La contraseña debe tener de {SHORTEST_PASSWORD} a {LONGEST_PASSWORD} caracteres visibles."
        )
    return generate_password_hash(password)


def add(
    db: Database,
    actor: str,
    email: str,
    role: Role,
    supplier: str | None,
    password: str,
    *,
    must_change: bool = True,
) -> Account:
    """Whoever adds the account knows its password, so its owner must change it at the first sign-in."""
    account = new_account(email, role, password, must_change=must_change)
    with db.write() as session:
        register(session, actor, account, supplier)
    return account


def new_account(email: str, role: Role, password: str, *, must_change: bool = True) -> Account:
    """Builds an account without storing it, since hashing is too slow to do inside a write."""
    address = _valid_email(email)
    password_hash = hash_password(password)
    return Account(email=address, role=role, password_hash=password_hash, must_change_password=must_change)


def register(session: Session, actor: str, account: Account, supplier: str | None) -> None:
    lock(session, "accounts")
    _require_unused(session, account.email)
    account.supplier = _supplier_for(session, account.role, supplier)
    session.add(account)
    audit.record(session, actor, "account.added", account.email, role=account.role, supplier=account.supplier)


def change(
    db: Database,
    actor: str,
    account_id: str,
    *,
    role: Role,
    supplier: str | None,
    active: bool,
    email: str | None = None,
) -> Account:
    with db.write() as session:
        lock(session, "accounts")
        account = accounts.get(session, account_id)
        if _is_last_admin(session, account) and not (active and role is Role.ADMIN):
            raise ConflictError("Es el único administrador activo. Nombre a otro antes de cambiarlo.")
        if (role, supplier) != (account.role, account.supplier):
            account.role, account.supplier = role, _supplier_for(session, role, supplier)
        if email and (address := _valid_email(email)) != account.email:
            _change_email(session, actor, account, address)
        if not active:
            account.session_key = new_id()
            accounts.cancel_links(session, account)
        account.active = active
        audit.record(
            session,
            actor,
            "account.changed",
            account.email,
            role=role,
            supplier=account.supplier,
            active=active,
        )
    return account


def reset_password(db: Database, actor: str, account_id: str, password: str) -> Account:
    """Gives a locked-out user a new password, lifts the lock, and ends their second step and sessions."""
    password_hash = hash_password(password)
    with db.write() as session:
        lock(session, "accounts")
        account = accounts.get(session, account_id)
        replace_password(session, account, password_hash, must_change=actor != account.email)
        account.totp_secret = None
        audit.record(session, actor, "account.password_reset", account.email)
    throttling.clear(db, account.email)
    return account


def replace_password(session: Session, account: Account, password_hash: str, *, must_change: bool) -> None:
    """Sets the password, ends the account's sessions and cancels the links that were mailed to it."""
    account.password_hash, account.must_change_password = password_hash, must_change
    account.session_key = new_id()
    accounts.cancel_links(session, account)


def _change_email(session: Session, actor: str, account: Account, address: str) -> None:
    """Links are cancelled, since someone else may read the old address."""
    if accounts.by_email(session, address) is not account:
        _require_unused(session, address)
    accounts.cancel_links(session, account)
    outbox.readdress(session, account.email, address)
    audit.record(session, actor, "account.email_changed", address, former_email=account.email)
    account.email = address


def _require_unused(session: Session, email: str) -> None:
    if accounts.by_email(session, email):
        raise ConflictError(f"Ya existe un usuario con el correo {email}.")


def _valid_email(email: str) -> str:
    address = email.strip().lower()
    try:
        return validate.Email()(validate.Length(max=_LONGEST_EMAIL)(address))
    except ValidationError:
        raise InputError(f"«{email}» no es una dirección de correo.") from None


def _supplier_for(session: Session, role: Role, supplier: str | None) -> str | None:
    code = (supplier or "").strip().upper()
    if role is not Role.SUPPLIER:
        if code:
            raise InputError("Ese rol no pertenece a una empresa. Quite la empresa o cambie el rol.")
        return None
    if not code:
        raise InputError("El usuario de una empresa suministradora necesita el código de su empresa.")
    known = catalogs.current(session).suppliers
    if known and not known.latest(code):
        raise InputError(f"La empresa «{code}» no figura en el catálogo de empresas suministradoras.")
    return code


def _is_last_admin(session: Session, account: Account) -> bool:
    admins = select(func.count()).where(Account.role == Role.ADMIN, Account.active)
    return account.active and account.role is Role.ADMIN and session.scalar(admins) == 1
