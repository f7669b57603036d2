"""The HTTP API. Each topic is the `blueprint` of the module named after it."""

import importlib

from flask import Flask, request

from sicli.accounts import tokens
from sicli.api.openapi import Api
from sicli.http.context import portal
from sicli.store.accounts import Account

TOPICS = (
    "submissions",
    "fixes",
    "certificates",
    "tables",
    "charges",
    "differences",
    "rates",
    "compliance",
    "supplies",
    "market",
    "documents",
    "supply_codes",
    "review",
    "cases",
    "observations",
    "catalogs",
    "tariffs",
    "tenders",
    "help",
    "me",
    "users",
)


def install(app: Flask) -> None:
    api = Api(app)
    for topic in TOPICS:
        api.register_blueprint(importlib.import_module(f"{__name__}.{topic}").blueprint)
    api.publish(app)


def identify() -> Account | None:
    """By token alone. Cookies count for nothing here, so the API needs no CSRF token."""
    given = request.authorization
    if given is None or given.type != "bearer" or not given.token:
        return None
    return tokens.owner(portal().db, given.token)
