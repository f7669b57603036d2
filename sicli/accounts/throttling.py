"""Limits on guessing passwords and on asking to recover them.

Attempts are counted in the database, so the limits hold across processes and machines.
"""

import hashlib
import ipaddress
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from sicli.common import clock
from sicli.common.email_addresses import ascii_domain
from sicli.common.errors import TooManyAttemptsError
from sicli.store.accounts import LoginAttempt
from sicli.store.database import Database, lock

WINDOW = timedelta(minutes=15)
PER_ACCOUNT_AND_ADDRESS = 5
PER_ACCOUNT = 20  # higher, so that a stranger at one address cannot lock a clerk out on the last night
PER_ADDRESS = 50


@contextmanager
def attempt(db: Database, email: str, address: str) -> Iterator[None]:
    """Counts a failure up front, so that parallel guesses count too, and clears it if the block succeeds."""
    account, network = _digest(email), _network(address)
    with db.write() as session:
        _count(session, account, network, "Demasiados intentos fallidos.")
    yield
    with db.write() as session:
        lock(session, "login attempts")
        session.execute(delete(LoginAttempt).filter_by(email=account, address=network))


def count_recovery(session: Session, email: str, address: str) -> None:
    """Counted apart from sign-ins, so that asking for a link locks nobody out."""
    _count(session, f"recovery {_digest(email)}", f"recovery {_network(address)}", "Demasiados pedidos.")


def clear(db: Database, email: str) -> None:
    """Forgets an account's failed sign-ins, which were guesses at a password that it no longer has."""
    with db.write() as session:
        lock(session, "login attempts")
        session.execute(delete(LoginAttempt).filter_by(email=_digest(email)))


def _count(session: Session, account: str, network: str, refusal: str) -> None:
    same_account, same_network = LoginAttempt.email == account, LoginAttempt.address == network
    limits = (
        (same_account & same_network, PER_ACCOUNT_AND_ADDRESS),
        (same_account, PER_ACCOUNT),
        (same_network, PER_ADDRESS),
    )
    lock(session, "login attempts")
    session.execute(delete(LoginAttempt).where(LoginAttempt.at < clock.now() - WINDOW))
    if any(session.scalars(select(func.count()).where(which)).one() >= most for which, most in limits):
        raise TooManyAttemptsError(f"{refusal} Espere {WINDOW.seconds // 60} minutos y vuelva a intentarlo.")
    session.add(LoginAttempt(email=account, address=network, at=clock.now()))


def _digest(email: str) -> str:
    return hashlib.sha256(ascii_domain(email.strip().lower()).encode(errors="replace")).hexdigest()


def _network(address: str) -> str:
    """One IPv6 subscriber has a whole /64 to choose addresses from."""
    try:
        return str(ipaddress.IPv6Network((address, 64), strict=False))
    except ValueError:
        return address
