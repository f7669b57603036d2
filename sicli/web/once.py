"""Makes every form act once: the same form, posted again with the same content, gets its first answer.

`ui.post` gives each form that it draws a random key. The first post claims a slot in the database, runs
the view and leaves its answer there. A refusal frees the slot, so that the form can be tried again.
"""

import hashlib
import json
import time
from contextlib import suppress

from flask import Blueprint, Flask, Response, current_app, g, make_response, render_template, request, session
from flask.sessions import session_json_serializer as serializer
from werkzeug.exceptions import ClientDisconnected

from sicli.http.access import View
from sicli.http.context import portal, release_connection
from sicli.http.failures import Failure
from sicli.store.base import new_id
from sicli.store.sealed import Slot

FIELD = "form_key"

_WAIT_SECONDS = 25
_POLL_SECONDS = 0.1
_LARGEST_UNTRUSTED_FORM = 8192
_UNANSWERED = Failure(
    503,
    "Ese formulario ya se recibió",
    "El portal sigue trabajando en él, o se interrumpió antes de responder. Recargue esta página en un "
    "momento: no se repetirá. Si sigue igual, revise si tuvo efecto antes de llenarlo de nuevo.",
)


def install(app: Flask, pages: Blueprint) -> None:
    app.jinja_env.globals.update(new_form_key=new_id)
    pages.before_request(_claim_or_replay)
    pages.after_request(_record_or_replay)


def key() -> str | None:
    """The posted form's key. A post without one, which no page of ours sends, acts each time."""
    return request.form.get(FIELD, "")[:64] or None


def by_itself(view: View) -> View:
    """Marks a view that stores `key()` with its own act, and so must run for every post."""
    vars(view)["acts_once_by_itself"] = True
    return view


def _claim_or_replay() -> Response | None:
    g.was_let_in = True
    view = current_app.view_functions[request.endpoint or ""]
    if request.method != "POST" or not key() or hasattr(view, "acts_once_by_itself"):
        return None
    slot = _slot()
    while not slot.claim():
        if not _wait_for(slot):
            return make_response(render_template("error.html", failure=_UNANSWERED), _UNANSWERED.status)
        if answer := slot.get():
            return _replayed(answer)
    g.claimed_slot = slot
    return None


def _record_or_replay(response: Response) -> Response:
    if slot := g.pop("claimed_slot", None):
        _record(slot, response)
    elif request.method == "POST" and "was_let_in" not in g and response.status_code < 500:
        with suppress(ClientDisconnected):  # the form never arrived whole, so it repeats none
            return _first_redirect() or response
    return response


def _record(slot: Slot, response: Response) -> None:
    """A 500 is recorded too, since it may have come after the act."""
    was_refused = response.status_code >= 400 and response.status_code != 500
    if was_refused or response.mimetype != "text/html":
        slot.release()
        return
    answer = {
        "status": response.status_code,
        "location": response.location,
        "body": response.get_data(as_text=True),
        "session_before": _session_as_sent(),
        "session_after": dict(session),
    }
    slot.put(serializer.dumps(answer).encode())


def _first_redirect() -> Response | None:
    """Signing in or out, or a new password, ends the session that a second click is sent with.

    That click is turned away before its view, and should still go where the first one went.
    """
    is_small = 0 < (request.content_length or 0) <= _LARGEST_UNTRUSTED_FORM
    if not (is_small and request.mimetype == "application/x-www-form-urlencoded" and key()):
        return None
    slot = _slot()
    answer = slot.get() if _wait_for(slot) else None
    return _replayed(answer) if answer and serializer.loads(answer.decode())["location"] else None


def _replayed(stored: bytes) -> Response:
    """A browser drops the first click's response, and with it the cookie that held its messages."""
    answer, sent = serializer.loads(stored.decode()), _session_as_sent()
    session.clear()
    session.update(answer["session_after"] if sent == answer["session_before"] else sent)
    headers = {"Location": answer["location"]} if answer["location"] else {}
    return Response(answer["body"], answer["status"], headers)


def _wait_for(slot: Slot) -> bool:
    """Whether the post that holds the slot ended in time."""
    release_connection()
    deadline = time.monotonic() + _WAIT_SECONDS
    while slot.awaits_its_value():
        if time.monotonic() >= deadline:
            return False
        time.sleep(_POLL_SECONDS)
    return True


def _slot() -> Slot:
    """The post's slot. All that was posted names it, so another button or value is another act."""
    files = []
    for field, file in request.files.items(multi=True):
        digest = hashlib.file_digest(file.stream, "sha256")  # type: ignore[call-overload]
        file.stream.seek(0)
        files.append((field, file.filename, digest.hexdigest()))
    posted = json.dumps(["post", request.path, request.query_string.hex(), [*request.form.lists()], files])
    return Slot(portal().db, portal().keys.session_secret, hashlib.sha256(posted.encode()).digest())


def _session_as_sent() -> dict[str, object]:
    return dict(current_app.session_interface.open_session(current_app, request) or {})
