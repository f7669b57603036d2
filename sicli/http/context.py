"""The current request's portal, account and database session."""

import ipaddress
from contextlib import suppress

from flask import Flask, current_app, g, request
from sqlalchemy.orm import Session

from sicli.common import turns
from sicli.portal import Portal
from sicli.store.accounts import Account

API_PREFIX = "/api/v1"


def install(app: Flask, installation: Portal) -> None:
    app.extensions["portal"] = installation

    @app.teardown_request
    def close_session(_: BaseException | None) -> None:
        turns.requester.set(None)
        if opened := g.pop("session", None):
            opened.close()


def portal() -> Portal:
    installation: Portal = current_app.extensions["portal"]
    return installation


def reading() -> Session:
    """The request's read-only session. It sees the database as of its first query since it last waited."""
    if "session" not in g:
        g.session = portal().db.read()
    session: Session = g.session
    return session


def release_connection() -> None:
    """Gives the request's connection back before a wait. What the request has read stays usable."""
    if "session" in g:
        g.session.commit()


def set_caller(account: Account | None) -> None:
    g.account = account
    user = (account.supplier or account.id) if account else caller_address()
    turns.requester.set(turns.Requester(user, release_connection))


def caller() -> Account:
    """The signed-in account. It is set before any view that is not public."""
    account: Account = g.account
    return account


def caller_address() -> str:
    """The caller's IP address. Some proxies add the port, which is another at each connection."""
    given = request.remote_addr or ""
    for text in (given, given.rpartition(":")[0]):
        with suppress(ValueError):
            address = ipaddress.ip_address(text.strip("[]"))
            return str(getattr(address, "ipv4_mapped", None) or address)
    return ""


def is_api_request() -> bool:
    return request.path.startswith("/api/")


def portal_url() -> str:
    return portal().settings.public_url or request.url_root.rstrip("/")
