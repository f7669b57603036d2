"""The blueprint class and argument parser that every API module uses."""

import json
from collections.abc import Callable, Container, Iterable
from typing import Any, ClassVar, Protocol

import flask_smorest
from flask import Request
from marshmallow import RAISE, Schema
from webargs.flaskparser import FlaskParser
from webargs.multidictproxy import MultiDictProxy
from werkzeug.datastructures import MultiDict

from sicli.common.errors import InputError
from sicli.http.access import View
from sicli.http.context import API_PREFIX

Arguments = dict[str, Any]
"""What a schema loaded."""


class _Decorator(Protocol):
    """The types that flask-smorest does not declare."""

    def __call__(self, *args: object, **options: object) -> Callable[[View], View]: ...


class _Parser(FlaskParser):
    """A parser that treats a blank parameter as absent, as in `?period=&supplier=`."""

    # A misspelt `dry_run` must not file for real.
    DEFAULT_UNKNOWN_BY_LOCATION: ClassVar = {**FlaskParser.DEFAULT_UNKNOWN_BY_LOCATION, "multipart": RAISE}  # type: ignore[misc]
    __location_map__: ClassVar = {**FlaskParser.__location_map__, "multipart": "load_multipart"}  # type: ignore[misc]

    def load_querystring(self, req: Request, schema: Schema) -> MultiDictProxy:
        return _without_blanks(req.args.items(multi=True), schema)

    def load_json(self, req: Request, schema: Schema) -> object:
        """JSON can spell half a character, which no page, file or certificate could carry afterwards."""
        try:
            body = super().load_json(req, schema)
            json.dumps(body, ensure_ascii=False, default=str).encode()
        except UnicodeEncodeError:
            raise InputError("El cuerpo trae un carácter incompleto. Escríbalo de nuevo.") from None
        except (RecursionError, ValueError):
            raise InputError("El cuerpo anida demasiados niveles o trae un número demasiado largo.") from None
        _refuse_fields_in_the_url(req, schema, body if isinstance(body, dict) else ())
        return body

    def load_multipart(self, req: Request, schema: Schema) -> MultiDictProxy:
        body = _without_blanks([*req.form.items(multi=True), *req.files.items(multi=True)], schema)
        _refuse_fields_in_the_url(req, schema, body)
        return body


def _refuse_fields_in_the_url(req: Request, schema: Schema, in_body: Container[str]) -> None:
    """If `?dry_run=true` were ignored instead, the request would file for real."""
    if misplaced := [name for name in schema.load_fields if req.args.get(name) and name not in in_body]:
        raise InputError(f"{misplaced[0]} va en el cuerpo de la solicitud, y no en la URL.")


def _without_blanks(items: Iterable[tuple[str, object]], schema: Schema) -> MultiDictProxy:
    return MultiDictProxy(MultiDict([(name, value) for name, value in items if value != ""]), schema)


class Blueprint(flask_smorest.Blueprint):  # type: ignore[misc]
    """An API blueprint. Its views' docstrings are published in the OpenAPI document.

    `location="multipart"` reads fields and files with one schema.
    """

    get: _Decorator
    post: _Decorator
    put: _Decorator
    delete: _Decorator
    arguments: _Decorator
    response: _Decorator
    doc: _Decorator

    ARGUMENTS_PARSER = _Parser()
    DEFAULT_LOCATION_CONTENT_TYPE_MAPPING: ClassVar = {
        "json": "application/json",
        "multipart": "multipart/form-data",
    }

    def __init__(self, name: str, description: str) -> None:
        super().__init__(name, __name__, url_prefix=API_PREFIX, description=description)

    def download(self, *mimetypes: str) -> Callable[[View], View]:
        """Documents a view that answers with a file."""
        content = {mimetype: {"schema": {"type": "string", "format": "binary"}} for mimetype in mimetypes}
        return self.doc(responses={200: {"description": "El archivo", "content": content}})
