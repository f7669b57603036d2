"""Opens the portal for a command, and turns the database's failures into plain messages."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from sicli.common.errors import SetupError

if TYPE_CHECKING:
    from sicli.portal import Portal


@contextmanager
def installation(*, upgrade: bool = False) -> Iterator["Portal"]:
    from sicli.store import schema

    with unchecked_installation() as portal:
        if upgrade:
            schema.upgrade(portal.db)
        schema.require_current(portal.db)
        yield portal


@contextmanager
def unchecked_installation() -> Iterator["Portal"]:
    """Opens the portal even if its database is empty, or of an earlier release."""
    from sqlalchemy.exc import DBAPIError

    from sicli.portal import Portal
    from sicli.settings import Settings

    try:
        with closing(Portal(Settings.from_env())) as portal:
            yield portal
    except DBAPIError as error:
        raise SetupError(f"No se pudo usar la base de datos: {str(error.orig).strip()}") from error
