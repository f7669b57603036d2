"""Browser sessions: the account that a cookie identifies."""

import re

from flask import Flask, g, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user

from sicli.http.access import access_of
from sicli.http.context import portal
from sicli.store import accounts
from sicli.store.accounts import Account

_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")
_OPEN_WITH_ISSUED_PASSWORD = ("web.account.password", "web.signing_in.logout")


class _SessionUser(UserMixin):  # type: ignore[misc]
    def __init__(self, account: Account) -> None:
        self.account = account

    def get_id(self) -> str:
        return self.account.session_key


def install(app: Flask) -> None:
    LoginManager(app, add_context_processor=False).user_loader(_load)


def identify() -> Account | None:
    if request.endpoint == "web.static" or not current_user.is_authenticated:
        return None
    account: Account = current_user.account
    return account


def start(account: Account) -> None:
    """Starts a session. Call it after a change of password too, which ends the account's sessions."""
    session.clear()
    login_user(_SessionUser(account))


def end() -> None:
    logout_user()
    session.clear()


def next_page() -> str:
    """The page that was asked for before signing in, if it is one of ours."""
    asked = request.args.get("next", "")
    return asked if _OWN_PATH.fullmatch(asked) else "/"


def require_own_password() -> ResponseReturnValue | None:
    """Sends whoever signed in with a password that an admin issued to change it."""
    endpoint = request.endpoint or ""
    if not (g.account and g.account.must_change_password):
        return None
    if endpoint in _OPEN_WITH_ISSUED_PASSWORD or access_of(endpoint).public:
        return None
    asked = request.full_path.removesuffix("?") if request.method == "GET" else None
    return redirect(url_for("web.account.password", next=asked))


def _load(session_key: str) -> _SessionUser | None:
    with portal().db.read() as reading:
        account = accounts.by_session_key(reading, session_key)
    return _SessionUser(account) if account else None
