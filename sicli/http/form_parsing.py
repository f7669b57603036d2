"""Parses large uploads in turns. All at once, their threads would starve the pages of the interpreter."""

import io
import threading
from typing import IO, Any, cast

from flask import Flask, Request
from werkzeug.formparser import FormDataParser

from sicli.http.context import release_connection

_PIECE_BYTES = 1024**2

_turn = threading.Lock()


def install(app: Flask) -> None:
    app.request_class = _Request


class _BodyInTurns:
    """Gives up the turn while it waits for the client, so that a slow one holds up nobody."""

    def __init__(self, body: IO[bytes]) -> None:
        self._body = body
        self._piece = io.BytesIO()

    def read(self, size: int) -> bytes:
        if data := self._piece.read(size):
            return data
        _turn.release()
        try:
            self._piece = io.BytesIO(self._body.read(_PIECE_BYTES))
        finally:
            _turn.acquire()
        return self._piece.read(size)


class _Parser(FormDataParser):
    def parse(
        self,
        stream: IO[bytes],
        mimetype: str,
        content_length: int | None,
        options: dict[str, str] | None = None,
    ) -> Any:
        release_connection()  # the client may be slow
        is_small = content_length is not None and content_length <= _PIECE_BYTES
        if is_small or mimetype != "multipart/form-data":
            return super().parse(stream, mimetype, content_length, options)
        with _turn:
            _, form, files = super().parse(
                cast(IO[bytes], _BodyInTurns(stream)), mimetype, content_length, options
            )
        return stream, form, files


class _Request(Request):
    form_data_parser_class = _Parser
