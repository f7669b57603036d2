"""The WSGI application: the pages and the API, behind one access check."""

from flask import Flask
from flask.typing import ResponseReturnValue
from werkzeug.middleware.proxy_fix import ProxyFix

from sicli import api, web
from sicli.api import problems
from sicli.common import logs
from sicli.http import access, context, form_parsing, headers, health, request_log
from sicli.portal import Portal
from sicli.store import pool

_USUAL_BODY_BYTES = 2 * 1024**2
_MOST_FORM_PARTS = 2_000  # a distributor uploads a file for each meter


def create_app(portal: Portal | None = None) -> Flask:
    if portal is None:
        portal = Portal.open()
        logs.configure(portal.settings.log_level)
    app = Flask(__name__, static_folder=None, template_folder=None)
    app.config.update(SECRET_KEY=portal.keys.session_secret, MAX_CONTENT_LENGTH=_USUAL_BODY_BYTES)
    app.config["MAX_FORM_PARTS"] = _MOST_FORM_PARTS
    app.url_map.merge_slashes = False
    if hops := portal.settings.proxy_hops:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=hops, x_proto=1)  # type: ignore[method-assign]

    context.install(app, portal)
    request_log.install(app)
    headers.install(app)
    form_parsing.install(app)
    app.before_request(_check_access)
    app.register_error_handler(Exception, _error_response)
    app.register_blueprint(health.blueprint)
    api.install(app)
    web.install(app)
    return app


def _check_access() -> None:
    pool.is_filing.set(access.may_be_a_submission())
    access.enforce(api.identify() if context.is_api_request() else web.identify())


def _error_response(error: Exception) -> ResponseReturnValue:
    return problems.response_to(error) if context.is_api_request() else web.response_to(error)
