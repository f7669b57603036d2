"""The OpenAPI document."""

import flask_smorest
from flask import Flask, current_app

from sicli.api.problems import PROBLEM_TYPE, ProblemSchema
from sicli.http.access import public
from sicli.http.context import API_PREFIX
from sicli.store.base import Json

_DESCRIPTION = (
    "Remisión de la información de usuarios libres. Los importes y las cantidades son cadenas decimales, "
    "y un mes se escribe AAAAMM. Los errores son application/problem+json. "
    "Lo que es de otra empresa responde 404."
)


class Api(flask_smorest.Api):  # type: ignore[misc]
    ERROR_SCHEMA = ProblemSchema
    DEFAULT_RESPONSE_CONTENT_TYPE = "application/json"

    def __init__(self, app: Flask) -> None:
        app.config.update(API_TITLE="SICLI", API_VERSION="1", OPENAPI_VERSION="3.1.0")
        super().__init__(
            app, spec_kwargs={"info": {"description": _DESCRIPTION}, "security": [{"token": []}]}
        )
        self.spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})

    def publish(self, app: Flask) -> None:
        app.extensions["openapi"] = self.spec.to_dict()
        for path in (f"{API_PREFIX}/openapi.json", "/openapi.json"):
            app.add_url_rule(path, "openapi", document)

    def _register_error_handlers(self) -> None:
        """The application has one handler, for pages and API alike."""

    def _register_responses(self) -> None:
        for name, description in (("DEFAULT_ERROR", "Error"), ("UNPROCESSABLE_ENTITY", "Datos incorrectos")):
            response = {"description": description, "content": {PROBLEM_TYPE: {"schema": ProblemSchema}}}
            self.spec.components.response(name, response)


@public
def document() -> Json:
    described: Json = current_app.extensions["openapi"]
    return described
