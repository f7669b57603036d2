"""An empty installation for each test: on SQLite, or in the PostgreSQL of SICLI_TEST_DATABASE_URL."""

import os
import shutil
from contextlib import closing, contextmanager
from functools import partial

import pytest

from tests.support.postgresql import POSTGRESQL_URL, ReusedSchema, postgresql_schema

CHEAP_HASH = "scrypt:1024:8:1"

_unmarked_test = None


@pytest.fixture(autouse=True, scope="session")
def _no_real_installation():
    """Whatever the developer's shell exports, no test reaches a real database or mail server."""
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name == "DATABASE_URL" or (name.startswith("SICLI_") and not name.startswith("SICLI_TEST_")):
                patch.delenv(name)
        yield


@contextmanager
def new_environment(home, schema=postgresql_schema):
    """The variables that describe an empty installation."""
    from sicli import keys

    assert not _unmarked_test, f"{_unmarked_test} uses the store: mark it `database`, for PostgreSQL's pass"
    if not POSTGRESQL_URL:
        yield {"SICLI_HOME": str(home)}
        return
    with schema() as url:
        secrets = {"SICLI_SIGNING_KEY": keys.generate(), "SICLI_SECRET_KEY": keys.generate()}
        yield {"SICLI_HOME": str(home), "DATABASE_URL": url, **secrets}


@pytest.fixture
def environment(request, tmp_path, _reused_schema):
    """Add to it before `portal` is asked for, to change a setting. Without `portal`, it has no tables."""
    schema = _reused_schema.lent if "portal" in request.fixturenames else postgresql_schema
    with new_environment(tmp_path / "home", schema) as variables:
        yield variables


@pytest.fixture(scope="session")
def _reused_schema(tmp_path_factory):
    with ReusedSchema(lambda url: _migrate(tmp_path_factory.mktemp("migrated"), url)) as schema:
        yield schema


@pytest.fixture(scope="session")
def _migrated_sqlite_file(tmp_path_factory):
    _migrate(home := tmp_path_factory.mktemp("migrated"))
    return home / "sicli.db"


def _migrate(home, url=""):
    from sicli.settings import Settings
    from sicli.store import schema
    from sicli.store.database import Database

    with closing(Database(Settings.from_env({"SICLI_HOME": str(home), "DATABASE_URL": url}))) as db:
        schema.upgrade(db)


@pytest.fixture
def portal(request, environment, monkeypatch):
    """An installation with its tables. It skips the costs that only production needs to pay."""
    from werkzeug.security import generate_password_hash

    from sicli.accounts import users
    from sicli.portal import Portal
    from sicli.settings import Settings

    monkeypatch.setattr(users, "generate_password_hash", partial(generate_password_hash, method=CHEAP_HASH))
    settings = Settings.from_env(environment)
    if not (settings.database_url or settings.home.exists()):
        settings.home.mkdir()
        shutil.copy(request.getfixturevalue("_migrated_sqlite_file"), settings.home)
    with closing(Portal.open(settings)) as opened:
        _hasten(opened.db.engine)
        yield opened


class _CompiledStatements(dict):
    """SQL that every test's engine shares. SQLAlchemy's keys begin with a dialect object, one per engine."""

    def get(self, key, default=None):
        return super().get((key[0].name, *key[1:]), default)

    def __setitem__(self, key, compiled):
        super().__setitem__((key[0].name, *key[1:]), compiled)


_COMPILED = _CompiledStatements()


def _hasten(engine):
    """Spares a test from compiling its SQL again, and from waiting for the disk at each commit."""
    from sqlalchemy import event

    @event.listens_for(engine, "engine_connect")
    def configure(connection):
        connection.execution_options(compiled_cache=_COMPILED)
        if engine.dialect.name == "sqlite":
            connection.connection.dbapi_connection.execute("PRAGMA synchronous=OFF")


@pytest.fixture
def office(portal):
    from tests.support.office import Office

    return Office(portal)


def pytest_collection_modifyitems(items):
    """`-m database` picks the tests that use the store."""
    for item in items:
        if "environment" in item.fixturenames:
            item.add_marker("database")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Lets `new_environment` refuse a test that `-m database` would leave out."""
    global _unmarked_test
    _unmarked_test = None if item.get_closest_marker("database") else item.nodeid
