"""The portal's pages. Start at `views`: each topic has a module there and a folder in `templates`."""

import importlib
import pkgutil
from datetime import timedelta

from flask import Blueprint, Flask, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from jinja2 import StrictUndefined

from sicli.http.context import portal
from sicli.http.failures import failure_of
from sicli.web import csrf, kept_pages, navigation, once, sessions, views
from sicli.web.presenters import data_tables, findings, formats, letters, names
from sicli.web.sessions import identify
from validators.meters.statements import is_caution
from validators.model.layouts import LAYOUTS
from validators.report.message import readable

__all__ = ["identify", "install", "response_to"]


def install(app: Flask) -> None:
    app.config.update(
        SESSION_COOKIE_NAME="sicli_session",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=timedelta(hours=12),
        SEND_FILE_MAX_AGE_DEFAULT=timedelta(minutes=10),
        WTF_I18N_ENABLED=False,
    )
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(formats.FILTERS, readable=readable)
    app.jinja_env.tests["caution"] = is_caution
    app.jinja_env.filters.update(
        cell_in_words=data_tables.cell_in_words, key_in_words=data_tables.key_in_words
    )
    app.jinja_env.globals.update(menu=navigation.menu, url_with=navigation.url_with)
    app.jinja_env.globals.update(is_demo=lambda: portal().settings.demo, settings=lambda: portal().settings)
    app.jinja_env.globals.update(layouts=LAYOUTS, catalog_of=findings.CATALOG_OF)
    app.jinja_env.globals.update(
        supplier_name=names.supplier_name, supply_name=names.supply_name, bar_name=names.bar_name
    )
    app.jinja_env.globals.update(letters_about=letters.letters_about, has_accounts=letters.has_accounts)
    sessions.install(app)

    pages = Blueprint(
        "web", __name__, template_folder="templates", static_folder="static", static_url_path="/static"
    )
    csrf.install(app, pages)
    pages.before_request(sessions.require_own_password)
    once.install(app, pages)
    kept_pages.install(app)
    for module in pkgutil.iter_modules(views.__path__):
        pages.register_blueprint(importlib.import_module(f"{views.__name__}.{module.name}").blueprint)
    app.register_blueprint(pages)


def response_to(error: Exception) -> ResponseReturnValue:
    failure = csrf.failure_of(error) if isinstance(error, CSRFError) else failure_of(error)
    if failure.status == 401:
        return redirect(url_for("web.signing_in.login", next=_return_url()))
    return render_template("error.html", failure=failure), failure.status


def _return_url() -> str | None:
    """Where to go after signing in: the requested page, or the one whose form was lost."""
    if request.method == "GET":
        return request.full_path.removesuffix("?") if request.path != "/" else None
    flash("Su sesión venció y el portal no recibió el formulario. Ingrese y envíelo de nuevo.", "warn")
    return "/" + request.referrer.split("/", 3)[-1] if request.referrer else None
