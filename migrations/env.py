"""Run by `sicli db upgrade`, which brings its transaction, or by `alembic` when a migration is drafted."""

from alembic import context
from sqlalchemy import Connection

from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store import schema


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=schema.metadata(), include_name=schema.is_ours)
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with Portal(Settings.from_env()).db.write() as session:
        run(session.connection())
