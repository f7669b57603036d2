"""File responses. All but our own charts are attachments, so nothing uploaded is ever rendered here."""

import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import IO
from urllib.parse import quote

from flask import Response

from sicli.common import turns
from sicli.common.turns import Work
from sicli.http.context import portal
from sicli.store import blobs

CSV = "text/csv"
TEXT = "text/plain"
PDF = "application/pdf"
ZIP = "application/zip"
JSON = "application/json"
SVG = "image/svg+xml"
PARQUET = "application/vnd.apache.parquet"
BINARY = "application/octet-stream"

_CHART_POLICY = "default-src 'none'; frame-ancestors 'none'; sandbox"


def attachment(content: bytes | Iterable[bytes], name: str, mimetype: str) -> Response:
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    simple = re.sub(r"[^A-Za-z0-9._ -]", "_", unaccented)
    disposition = f'attachment; filename="{simple}"'
    if simple != name:
        disposition += f"; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, mimetype=mimetype, headers={"Content-Disposition": disposition})


def stored(blob: blobs.Blob, name: str, mimetype: str = BINARY) -> Response:
    response = attachment(blobs.read(portal().db, blob), name, mimetype)
    response.content_length = blob.size
    return response


def rendered(render: Callable[[], bytes], name: str, mimetype: str) -> Response:
    """A file that fits in memory and may be slow to make, so it is made in its turn."""
    with turns.take(Work.RENDERING):
        return attachment(render(), name, mimetype)


def generated(write: Callable[[IO[bytes]], object], name: str, mimetype: str) -> Response:
    """A file too large for memory. It is written whole, in its turn, so a failure is still an error page."""
    with ExitStack() as cleanup:
        file = cleanup.enter_context(tempfile.TemporaryFile())
        with turns.take(Work.RENDERING):
            write(file)
        size = file.tell()
        file.seek(0)
        response = attachment(iter(lambda: file.read(blobs.CHUNK_BYTES), b""), name, mimetype)
        response.content_length = size
        response.call_on_close(cleanup.pop_all().close)
    return response


def chart(svg: bytes) -> Response:
    return Response(svg, mimetype=SVG, headers={"Content-Security-Policy": _CHART_POLICY})
