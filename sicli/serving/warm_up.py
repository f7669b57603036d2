"""Does in a new web process what its first pages would otherwise do while someone waits."""

import logging

from flask import Flask
from sqlalchemy.exc import SQLAlchemyError

from sicli.analysis import overview
from sicli.http.context import portal

log = logging.getLogger(__name__)


def run(app: Flask) -> None:
    try:
        with app.app_context(), portal().db.read() as session:
            overview.for_staff(portal(), session)  # loads the catalogs, and compiles the commonest queries
    except SQLAlchemyError:
        log.warning("could not read the store ahead of the first page")
    for name in app.jinja_env.list_templates():
        app.jinja_env.get_template(name)
