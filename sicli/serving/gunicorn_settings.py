"""gunicorn's settings, for `sicli serve` and the Procfile alike. It binds to $PORT by itself."""

import gc
import os
import socket
import struct
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from gunicorn.arbiter import Arbiter
from gunicorn.http.errors import ParseException
from gunicorn.http.message import Request
from gunicorn.workers.base import Worker
from sqlalchemy.exc import DBAPIError

from sicli.common import memory, turns
from sicli.common.errors import SetupError
from sicli.portal import Portal
from sicli.settings import whole_number

SILENT_CLIENT_SECONDS = 120
_REFUSED_UPLOAD_SECONDS = 600


@contextmanager
def _exit_on_setup_error() -> Iterator[None]:
    try:
        yield
    except (SetupError, DBAPIError) as error:
        cause = f"No se pudo usar la base de datos: {error.orig}" if isinstance(error, DBAPIError) else error
        print(f"Error: {cause}", file=sys.stderr)
        sys.exit(2)


# The default worker is killed when a request takes 30 s, as a large upload does.
worker_class = "gthread"
with _exit_on_setup_error():
    workers = whole_number(os.environ, "SICLI_WEB_PROCESSES", 2)
    # An upload holds a thread for as long as it lasts, and on the last night everyone uploads.
    threads = whole_number(os.environ, "SICLI_WEB_THREADS", 64)
timeout = 120
# Longer than a router keeps an idle connection (90 s on Heroku, 600 s on Google Cloud's load balancers),
# so that none sends a request on one that is being closed.
keepalive = 620
graceful_timeout = 20
control_socket_disable = True
logconfig_dict = {
    "formatters": {"json": {"()": "sicli.common.logs.JsonFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"level": "WARNING", "handlers": ["console"]},
    "loggers": {
        "gunicorn.error": {"level": "WARNING", "propagate": True},
        "gunicorn.access": {"level": "WARNING", "propagate": False},
    },
}


def on_starting(_server: Arbiter) -> None:
    """Refuse here and once, where each process would otherwise fail with a traceback."""
    memory.configure()  # the web processes inherit it
    with _exit_on_setup_error(), closing(Portal.open()) as portal:
        _ = portal.keys


def post_worker_init(worker: Worker) -> None:
    from sicli.serving import warm_up  # here, so that gunicorn does not fork with polars loaded

    turns.line.most_waiting = threads // 2  # the other threads stay free for uploads and pages
    # What is loaded by now lasts for ever, and looking through it again would pause a page for 150 ms.
    gc.freeze()
    threading.Thread(target=warm_up.run, args=(worker.wsgi,), daemon=True).start()
    # A status answer gives up the interpreter at each query, and waits this long while a thread computes.
    sys.setswitchinterval(0.001)


def post_request(_worker: Worker, request: Request, _environ: object, _response: object) -> None:
    """Discards the rest of an upload that was refused unread.

    Past 64 KiB gunicorn would drop the connection, after promising to keep it: a client that is still
    sending would lose the answer, and any other its next request.
    """
    deadline = time.monotonic() + _REFUSED_UPLOAD_SECONDS
    with suppress(OSError, ParseException):
        while not request.body.failed and time.monotonic() < deadline and request.body.read(1024**2):
            pass


def when_ready(server: Arbiter) -> None:
    """gunicorn would give a thread for ever to a client that vanished in the middle of an upload."""
    limit = struct.pack("ll", SILENT_CLIENT_SECONDS, 0)
    for listener in server.LISTENERS:  # connections inherit these
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            listener.setsockopt(socket.SOL_SOCKET, option, limit)
