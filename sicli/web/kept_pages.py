"""Turns a page that answers a browser's post into a redirect to a copy of that page.

The browser's history then holds no post, so a reload or Back neither sends the form again nor asks to.
"""

import json
from urllib.parse import urlsplit

from flask import Flask, Response, flash, g, redirect, request, session
from werkzeug import Response as BaseResponse

from sicli.http.context import is_api_request, portal
from sicli.store.base import new_id
from sicli.store.sealed import Slot

_PARAMETER = "answer"
_LARGEST_PUBLIC_PAGE = 16 * 1024  # a stranger must not fill the database


def install(app: Flask) -> None:
    app.jinja_env.globals.update(own_address=own_address)
    app.before_request(_show)
    app.after_request(_keep)


def own_address(ticket: str | None = None) -> str:
    """The request's path and query, with this ticket in place of any that it has."""
    path, query = urlsplit(request.base_url).path, request.query_string.decode(errors="replace")
    pairs = [pair for pair in query.split("&") if pair and not pair.startswith(f"{_PARAMETER}=")]
    return f"{path}?{'&'.join([*pairs, f'{_PARAMETER}={ticket}'] if ticket else pairs)}".removesuffix("?")


def _keep(response: BaseResponse) -> BaseResponse:
    """A failure of the portal is not kept: there, a reload should try again."""
    is_navigation = request.method == "POST" and "text/html" in request.headers.get("Accept", "")
    is_page = response.mimetype == "text/html" and not response.location and response.status_code < 500
    if not (is_navigation and is_page and request.endpoint and "csrf_token" in session):
        return response
    if g.account or len(response.get_data()) <= _LARGEST_PUBLIC_PAGE:
        ticket, page = new_id(), [response.status_code, response.get_data(as_text=True)]
        if _slot(ticket).put(json.dumps(page).encode()):
            return redirect(own_address(ticket), 303)
    return response


def _show() -> BaseResponse | None:
    if request.method != "GET" or _PARAMETER not in request.args or is_api_request():
        return None
    if kept := _slot(request.args[_PARAMETER]).get():
        status, body = json.loads(kept)
        return Response(body, status)
    flash("Esa página era la respuesta a un formulario, y ya venció. No se repitió nada.", "info")
    return redirect(own_address() if request.endpoint else "/", 303)


def _slot(ticket: str) -> Slot:
    """A ticket opens its page only in the session that posted, and while its account keeps its role."""
    account = g.account and [g.account.id, g.account.role, g.account.supplier]
    name = json.dumps(["page", ticket, session.get("csrf_token"), account])
    return Slot(portal().db, portal().keys.session_secret, name.encode())
