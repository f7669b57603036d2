"""Whether a notice reached a supplier: what became of its letters, and whether anyone can sign in."""

from collections.abc import Sequence

from flask import flash

from sicli.http.context import reading
from sicli.store import accounts, outbox
from sicli.store.outbox import Letter

_MOST_SHOWN = 20


def letters_about(subject_id: str) -> Sequence[Letter]:
    return outbox.latest(reading(), _MOST_SHOWN, about=subject_id)


def has_accounts(supplier: str) -> bool:
    return bool(accounts.emails_of(reading(), supplier))


def flash_notice(done: str, supplier: str) -> None:
    """Says what was `done`, and whether the supplier can see it."""
    if has_accounts(supplier):
        flash(f"{done} La empresa ya lo ve en el portal.")
    else:
        flash(f"{done} La empresa no lo verá mientras no tenga un usuario activo.", "warn")
