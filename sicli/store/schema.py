"""Running the migrations, and checking that the database's schema is current."""

import importlib
import pkgutil
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import JSON, MetaData, NullPool, create_engine, inspect
from sqlalchemy.orm import Session

from sicli import store
from sicli.common.errors import SetupError
from sicli.store.base import Base
from sicli.store.database import Database, lock

REVISION_TABLE = "alembic_version"


def metadata() -> MetaData:
    """Every table: each module of the store declares its own."""
    for module in pkgutil.iter_modules(store.__path__):
        importlib.import_module(f"{store.__name__}.{module.name}")
    return Base.metadata


def is_ours(name: str | None, kind: str, _parents: object) -> bool:
    """On PostgreSQL, huey keeps its own tables beside ours."""
    return not (kind == "table" and name and name.startswith("huey_"))


def revision(session: Session) -> str | None:
    return MigrationContext.configure(session.connection()).get_current_revision()


def reflected_metadata(session: Session) -> MetaData:
    """Our tables as the database has them, which may be at an earlier revision than the models."""
    found = MetaData()
    if current := revision(session):
        found.reflect(session.connection(), only=_table_names(current))
    for table in found.tables.values():
        for column in table.columns:
            if isinstance(column.type, JSON):
                column.type = JSON(none_as_null=True)
    return found


def upgrade(db: Database, target: str = "head") -> tuple[str | None, str | None]:
    """Migrates, and returns the revisions before and after. An empty database has none."""
    with db.write() as session:
        lock(session, "schema")
        before = revision(session)
        migrate(session, target)
        return before, revision(session)


def migrate(session: Session, target: str) -> None:
    """Apply the migrations up to `target`, inside the session's transaction."""
    _require_known(revision(session))
    _require_known(target)
    config = alembic_config()
    config.attributes["connection"] = session.connection()
    command.upgrade(config, target)


def require_current(db: Database) -> None:
    """An empty database is set up on the spot; one that holds data is upgraded only on request."""
    metadata()
    with db.read() as session:
        found = revision(session)
    if found is None:
        upgrade(db)
    elif found != _scripts().get_current_head():
        _require_known(found)
        raise SetupError(
            f"El esquema de la base de datos ({found}) no es el actual. Ejecute «sicli db upgrade»."
        )


def alembic_config() -> Config:
    package = Path(__file__).parents[1]
    folder = package / "migrations" if (package / "migrations").is_dir() else package.parent / "migrations"
    config = Config()
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def _require_known(name: str | None) -> None:
    if name not in (None, "head", *(script.revision for script in _scripts().walk_revisions())):
        raise SetupError(f"Los datos son de una versión más nueva de SICLI (esquema {name}). Actualícelo.")


def _scripts() -> ScriptDirectory:
    return ScriptDirectory.from_config(alembic_config())


def _table_names(at_revision: str) -> list[str]:
    """Our tables at that revision, from the migrations: the database may hold others' tables too."""
    with Session(create_engine("sqlite://", poolclass=NullPool)) as blank:
        migrate(blank, at_revision)
        return inspect(blank.connection()).get_table_names()
