"""The API's help pages, rendered from its OpenAPI document."""

import re

from flask import Blueprint, abort, current_app, render_template

from sicli.http.access import access_of, public
from sicli.http.context import API_PREFIX, portal_url
from sicli.web.presenters import api_reference
from sicli.web.presenters.roles import ROLE_NAMES

blueprint = Blueprint("api_help", __name__, url_prefix="/help/api")


@blueprint.get("")
@public
def overview() -> str:
    document = current_app.extensions["openapi"]
    topics = [(tag, api_reference.operations(document, tag["name"])) for tag in document["tags"]]
    return render_template("help/api.html", topics=topics, api_url=portal_url() + API_PREFIX)


@blueprint.get("/<name>")
@public
def topic(name: str) -> str:
    document = current_app.extensions["openapi"]
    tag = next((tag for tag in document["tags"] if tag["name"] == name), None) or abort(404)
    return render_template(
        "help/api_topic.html",
        tag=tag,
        operations=api_reference.operations(document, name),
        callers=_callers(),
        portal_url=portal_url(),
    )


def _callers() -> dict[tuple[str, str], list[str]]:
    """The roles that may call each method and path, spelt as in OpenAPI. A public route has no roles."""
    return {
        (method, re.sub(r"<(?:[^<>]*:)?(\w+)>", r"{\1}", rule.rule)): [
            ROLE_NAMES[role] for role in access_of(rule.endpoint).roles
        ]
        for rule in current_app.url_map.iter_rules()
        for method in rule.methods or ()
    }
