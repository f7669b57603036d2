from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import JSON, text
from sqlalchemy.exc import DBAPIError

from sicli.common.errors import SetupError
from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store import schema


def default_differs(_context, stored, _declared, stored_default, _default, declared_default):
    """Alembic compares defaults with SQL's `=`, which PostgreSQL's json lacks. None leaves it to Alembic."""
    if isinstance(stored.type, JSON) and stored_default and declared_default:
        return declared_default not in stored_default
    return None


def differences(portal):
    options = {"include_name": schema.is_ours, "compare_server_default": default_differs}
    with portal.db.read() as session:
        return compare_metadata(
            MigrationContext.configure(session.connection(), opts=options), schema.metadata()
        )


def test_the_migrations_build_what_the_models_describe(portal):
    portal.queue.prepare()
    assert differences(portal) == []

    with portal.db.write() as session:
        session.execute(text("ALTER TABLE outbox ADD COLUMN extra TEXT"))
    assert [kind for kind, *_ in differences(portal)] == ["remove_column"]


def test_processes_that_start_together_on_an_empty_database_all_come_up(environment):
    together = Barrier(4)

    def start(_):
        together.wait()
        with closing(Portal.open(Settings.from_env(environment))) as portal:
            together.wait(60)
            portal.queue.prepare()
            return portal.keys.signer.key_id

    with ThreadPoolExecutor(together.parties) as pool:
        assert len(set(pool.map(start, range(together.parties)))) == 1


def test_a_database_of_a_later_release_is_neither_used_nor_migrated(portal):
    with portal.db.write() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))

    for act in (schema.require_current, schema.upgrade):
        with pytest.raises(SetupError, match="más nueva"):
            act(portal.db)


@pytest.mark.parametrize("statement", ["UPDATE audit_log SET actor = 'otro'", "DELETE FROM audit_log"])
def test_the_database_itself_keeps_the_audit_log_from_being_rewritten(office, portal, statement):
    with pytest.raises(DBAPIError, match="append-only"), portal.db.write() as session:
        session.execute(text(statement))
