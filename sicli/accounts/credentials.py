"""Signing in and out, changing a password, and two-step verification with TOTP."""

from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

import pyotp
from sqlalchemy import func, update
from werkzeug.security import check_password_hash, generate_password_hash

from sicli.accounts import throttling, tokens, users
from sicli.common import clock
from sicli.common.errors import ConflictError, InputError
from sicli.store import accounts, audit
from sicli.store.accounts import Account
from sicli.store.base import new_id
from sicli.store.database import Database, lock

_WRONG_CODE = "El código no es el que muestra su aplicación, o ya se usó. Espere el siguiente y escríbalo."
_CODE_WAIT = timedelta(minutes=5)


class PasswordProof(NamedTuple):
    """Proof that the account's present password was given. Keep it only where it cannot be forged."""

    email: str
    digest: str
    expires_at: datetime


class CodeNeededError(InputError):
    """The password is right, and the account asks for its second step. `proof` stands for that password."""

    def __init__(self, message: str, account: Account) -> None:
        super().__init__(message)
        self.proof = PasswordProof(account.email, _password_digest(account), clock.now() + _CODE_WAIT)


def sign_in(db: Database, email: str, password: str, code: str, address: str) -> Account:
    with throttling.attempt(db, email, address):
        with db.read() as session:
            account = accounts.by_email(session, email)
        # An unknown address costs as much time as a known one.
        right = _matches(account.password_hash if account else _dummy_hash(), password)
        if not (account and account.active and right):
            if account:
                _record(db, account, "account.sign_in_failed", address)
            raise InputError("El correo o la contraseña no son correctos.")
        _require_code(db, account, code, address)
    _record(db, account, "account.signed_in", address)
    return account


def finish_signing_in(db: Database, proof: PasswordProof, code: str, address: str) -> Account:
    """The second step alone, for someone who has just given the password."""
    with db.read() as session:
        account = accounts.by_email(session, proof.email)
    is_fresh = proof.expires_at > clock.now()
    if not (is_fresh and account and account.active and _password_digest(account) == proof.digest):
        raise InputError("El ingreso venció. Escriba de nuevo su correo y su contraseña.")
    with throttling.attempt(db, account.email, address):
        _require_code(db, account, code, address)
    _record(db, account, "account.signed_in", address)
    return account


def sign_out(db: Database, account: Account) -> None:
    """Ends all the account's sessions, so that a copied cookie stops working too."""
    with db.write() as session:
        accounts.get(session, account.id).session_key = new_id()


def change_password(db: Database, account: Account, current: str, new: str, address: str) -> Account:
    password_hash = users.hash_password(new)
    _require_password(db, account, current, address)
    if account.must_change_password and new == current:
        raise InputError("La contraseña nueva debe ser distinta de la que le entregaron.")
    with db.write() as session:
        lock(session, "accounts")
        changed = accounts.get(session, account.id)
        users.replace_password(session, changed, password_hash, must_change=False)
        audit.record(session, account.email, "account.password_changed", account.email)
    return changed


def propose_totp(account: Account, secret: str | None = None) -> tuple[str, str]:
    """A secret, and the address that an authenticator reads from a QR code. Nothing is stored yet."""
    secret = secret if secret and _is_secret(secret) else pyotp.random_base32()
    return secret, pyotp.TOTP(secret).provisioning_uri(account.email, issuer_name="SICLI")


def enable_totp(
    db: Database, account: Account, password: str, secret: str, code: str, address: str
) -> Account:
    if account.totp_secret:
        raise ConflictError("La verificación en dos pasos ya está activa.")
    _require_password(db, account, password, address)
    if not (_is_secret(secret) and _consume_code(db, account, secret, code)):
        raise InputError(_WRONG_CODE)
    return _change(db, account, "account.totp_enabled", totp_secret=secret)


def disable_totp(db: Database, account: Account, password: str, address: str) -> Account:
    _require_password(db, account, password, address)
    return _change(db, account, "account.totp_disabled", totp_secret=None)


def _require_password(db: Database, account: Account, password: str, address: str) -> None:
    with throttling.attempt(db, account.email, address):
        if not _matches(account.password_hash, password):
            raise InputError("La contraseña actual no es correcta.")


def _require_code(db: Database, account: Account, code: str, address: str) -> None:
    if account.totp_secret and not code.strip():
        raise CodeNeededError("Escriba el código de 6 dígitos de su aplicación de autenticación.", account)
    if account.totp_secret and not _consume_code(db, account, account.totp_secret, code):
        _record(db, account, "account.sign_in_failed", address)
        raise CodeNeededError(_WRONG_CODE, account)


def _password_digest(account: Account) -> str:
    return tokens.digest(account.password_hash)


def _matches(password_hash: str, password: str) -> bool:
    return password.isprintable() and check_password_hash(password_hash, password)


def _is_secret(secret: str) -> bool:
    return len(secret) == 32 and set(secret) <= set("ABCDEFGHIJKLMNOPQRSTUVWXYZ234567")


def _consume_code(db: Database, account: Account, secret: str, code: str) -> bool:
    """Accepts a code once. The previous and next codes are accepted too, because clocks drift."""
    totp, digits = pyotp.TOTP(secret), "".join(filter(str.isdecimal, code))
    present = totp.timecode(clock.now())
    for step in (present - 1, present, present + 1):
        if pyotp.utils.strings_equal(totp.generate_otp(step), digits):
            unused = (Account.id == account.id) & (func.coalesce(Account.totp_last_step, 0) < step)
            with db.write() as session:
                consume = update(Account).where(unused).values(totp_last_step=step)
                return session.connection().execute(consume).rowcount == 1
    return False


def _change(db: Database, account: Account, action: str, **values: str | None) -> Account:
    with db.write() as session:
        session.execute(update(Account).where(Account.id == account.id).values(values))
        audit.record(session, account.email, action, account.email)
        return accounts.get(session, account.id)


def _record(db: Database, account: Account, action: str, address: str) -> None:
    with db.write() as session:
        audit.record(session, account.email, action, account.email, address=address)


@cache
def _dummy_hash() -> str:
    return generate_password_hash(users.generate_password())
