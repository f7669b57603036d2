"""`/healthz`: 200 while the database answers, with the figures that monitoring watches."""

from dataclasses import asdict

from flask import Blueprint
from sqlalchemy.exc import SQLAlchemyError

from sicli.http.access import public
from sicli.http.context import reading
from sicli.store import health

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
@public
def healthz() -> tuple[dict[str, object], int]:
    try:
        return {"status": "ok", **asdict(health.measure(reading()))}, 200
    except SQLAlchemyError:
        return {"status": "database_unavailable"}, 503
