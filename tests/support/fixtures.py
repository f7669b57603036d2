"""An empty installation for each test: on SQLite, or in the PostgreSQL of SICLI_TEST_DATABASE_URL."""

import os
import shutil
import uuid
from contextlib import closing, contextmanager
from urllib.parse import quote

import pytest

POSTGRESQL_URL = os.environ.get("SICLI_TEST_DATABASE_URL")


@pytest.fixture(autouse=True, scope="session")
def _no_real_installation():
    """Whatever the developer's shell exports, no test reaches a real database or mail server."""
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name == "DATABASE_URL" or (name.startswith("SICLI_") and not name.startswith("SICLI_TEST_")):
                patch.delenv(name)
        yield


@contextmanager
def postgresql_schema():
    """The URL of a schema of its own, which is dropped afterwards."""
    import psycopg

    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(POSTGRESQL_URL, autocommit=True) as connection:
        connection.execute(f"CREATE SCHEMA {name}")
        try:
            joiner = "&" if "?" in POSTGRESQL_URL else "?"
            yield f"{POSTGRESQL_URL}{joiner}options={quote(f'-csearch_path={name}')}"
        finally:
            connection.execute(f"DROP SCHEMA {name} CASCADE")


@contextmanager
def new_environment(home):
    """The variables that describe an empty installation."""
    from sicli import keys

    if not POSTGRESQL_URL:
        yield {"SICLI_HOME": str(home)}
        return
    with postgresql_schema() as url:
        secrets = {"SICLI_SIGNING_KEY": keys.generate(), "SICLI_SECRET_KEY": keys.generate()}
        yield {"SICLI_HOME": str(home), "DATABASE_URL": url, **secrets}


@pytest.fixture
def environment(tmp_path):
    """Add to it before `portal` is asked for, to change a setting."""
    with new_environment(tmp_path / "home") as variables:
        yield variables


@pytest.fixture(scope="session")
def give_tables(tmp_path_factory):
    """Gives an empty installation what the migrations made once, in a fraction of their time."""
    from sqlalchemy import event

    from sicli.portal import Portal
    from sicli.settings import Settings
    from sicli.store import schema

    home, statements = tmp_path_factory.mktemp("migrated"), []
    with new_environment(home) as variables, closing(Portal(Settings.from_env(variables))) as model:
        event.listen(model.db.engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
        schema.upgrade(model.db)

    def copy_file(settings):
        if not settings.home.exists():
            settings.home.mkdir()
            shutil.copy(home / "sicli.db", settings.home)

    def replay(settings):
        import psycopg

        with psycopg.connect(settings.database_url) as connection:
            if connection.execute("SELECT to_regclass('alembic_version')").fetchone() == (None,):
                connection.execute(
                    ";".join(sql for sql in statements if not sql.lstrip().startswith("SELECT"))
                )

    return replay if POSTGRESQL_URL else copy_file


@pytest.fixture
def portal(environment, give_tables):
    from sicli.portal import Portal
    from sicli.settings import Settings

    settings = Settings.from_env(environment)
    give_tables(settings)
    with closing(Portal.open(settings)) as opened:
        yield opened


@pytest.fixture
def office(portal):
    from tests.support.office import Office

    return Office(portal)


def pytest_collection_modifyitems(items):
    """`-m database` picks the tests that use the store."""
    for item in items:
        if "environment" in item.fixturenames:
            item.add_marker("database")
