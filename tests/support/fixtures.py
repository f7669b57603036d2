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
def migrated_sqlite(tmp_path_factory):
    from sicli.portal import Portal
    from sicli.settings import Settings

    home = tmp_path_factory.mktemp("migrated")
    Portal.open(Settings(home)).close()
    return home / "sicli.db"


@pytest.fixture
def portal(environment, migrated_sqlite):
    from sicli.portal import Portal
    from sicli.settings import Settings

    settings = Settings.from_env(environment)
    if not settings.database_url and not settings.home.exists():
        settings.home.mkdir()
        shutil.copy(migrated_sqlite, settings.home)
    with closing(Portal.open(settings)) as opened:
        yield opened


@pytest.fixture
def office(portal):
    from tests.support.office import Office

    return Office(portal)


def pytest_collection_modifyitems(items):
    """`-m database` picks the tests that are worth running on both engines."""
    for item in items:
        if "environment" in item.fixturenames:
            item.add_marker("database")
