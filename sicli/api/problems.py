"""Errors as `application/problem+json` (RFC 9457)."""

import re
from collections.abc import Iterator

from flask import Response, jsonify
from marshmallow import Schema, fields
from werkzeug.exceptions import MethodNotAllowed

from sicli.http.failures import failure_of

PROBLEM_TYPE = "application/problem+json"

_SHOWN_IN_DETAIL = 5
_IN_SPANISH = {
    r"Missing data for required field\.": "Falta este dato.",
    r"Unknown field\.": "No es un dato de esta solicitud.",
    r"Field may not be null\.": "No puede ser null.",
    r"Invalid input type\.": "Debe ser un objeto JSON.",
    r"Invalid JSON body\.": "El cuerpo no es JSON válido.",
    r"Not a valid (?:utf-8 )?string\.": "Debe ser un texto.",
    r"Not a valid integer\.": "Debe ser un número entero.",
    r"Not a valid boolean\.": "Debe ser true o false.",
    r"Not a valid date\.": "Debe ser una fecha AAAA-MM-DD.",
    r"Not a valid list\.": "Debe ser una lista.",
    r"Not a valid number\.|Special numeric values .*": "Debe ser un número.",
    r"Must be one of: (.*)": r"Debe ser uno de: \1",
    r"Must be greater than or equal to (.*) and less than or equal to (.*)": r"Debe estar entre \1 y \2",
    r"Length must be between (.*) and (.*)": r"Su longitud debe estar entre \1 y \2",
    r"Longer than maximum length (.*)": r"Su longitud máxima es \1",
    r"Shorter than minimum length (.*)": r"Su longitud mínima es \1",
}


class ProblemSchema(Schema):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True)
    errors = fields.Dict(keys=fields.String(), values=fields.String())


def response_to(error: Exception) -> Response:
    failure = failure_of(error)
    body: dict[str, object] = {
        "type": "about:blank",
        "title": failure.title,
        "status": failure.status,
        "detail": failure.detail,
    }
    by_location = getattr(error, "data", {}).get("messages", {})
    if faults := {path: text for messages in by_location.values() for path, text in _flattened(messages, ())}:
        shown = list(faults.items())[:_SHOWN_IN_DETAIL]
        body |= {"errors": faults, "detail": " ".join(f"{path}: {text}" for path, text in shown)}
    response = jsonify(body)
    response.status_code, response.content_type = failure.status, PROBLEM_TYPE
    if failure.status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    if isinstance(error, MethodNotAllowed):
        response.headers["Allow"] = ", ".join(error.valid_methods or ())
    return response


def _flattened(messages: object, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(messages, dict):
        for name, inner in messages.items():
            yield from _flattened(inner, path if name == "_schema" else (*path, str(name)))
    elif isinstance(messages, list):
        yield ".".join(path) or "body", " ".join(_translated(str(message)) for message in messages)


def _translated(message: str) -> str:
    for english, spanish in _IN_SPANISH.items():
        if match := re.fullmatch(english, message):
            return match.expand(spanish)
    return message
