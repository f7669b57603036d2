"""Schemas for tests, in the PostgreSQL database of SICLI_TEST_DATABASE_URL."""

import os
import uuid
from contextlib import ExitStack, contextmanager
from urllib.parse import quote

POSTGRESQL_URL = os.environ.get("SICLI_TEST_DATABASE_URL")

# Huey makes its own tables when a test first uses the queue, so they do not count as a change.
_STRUCTURE = """
    SELECT c.oid, relname, relchecks,
        ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid ORDER BY attnum),
        ARRAY(SELECT oid FROM pg_trigger WHERE tgrelid = c.oid ORDER BY oid)
    FROM pg_class c WHERE relnamespace = current_schema()::regnamespace AND relname !~ '^huey_' ORDER BY 1
"""
_TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"
_RESTART_SEQUENCES = """
    SELECT setval(oid, 1, false) FROM pg_class
    WHERE relnamespace = current_schema()::regnamespace AND relkind = 'S'
"""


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


class ReusedSchema(ExitStack):
    """A migrated schema that tests use in turn, since creating the tables takes as long as a typical test.

    The schema is emptied after each test, or replaced if the test changed its structure.
    """

    def __init__(self, migrate):
        super().__init__()
        self._migrate = migrate
        self._url = None

    @contextmanager
    def lent(self):
        """The URL of the schema, whose tables are all empty."""
        url, self._url = self._url or self._create(), None
        try:
            yield url
        finally:
            if self._structure() == self._as_migrated:
                self._empty()
                self._url = url

    def _create(self):
        import psycopg

        self.close()
        url = self.enter_context(postgresql_schema())
        self._migrate(url)
        self._connection = self.enter_context(psycopg.connect(url, autocommit=True))
        self._as_migrated = self._structure()
        return url

    def _structure(self):
        relations = self._connection.execute(_STRUCTURE).fetchall()
        if not any(name == "alembic_version" for _, name, *_ in relations):
            return None
        return relations, self._connection.execute("SELECT * FROM alembic_version").fetchall()

    def _empty(self):
        """Deletes in one statement, at whose end the foreign keys hold. TRUNCATE would make new files."""
        tables = {name for (name,) in self._connection.execute(_TABLES)} - {"alembic_version"}
        deletions = ", ".join(f'from_{table} AS (DELETE FROM "{table}")' for table in tables)
        self._connection.execute(
            "ALTER TABLE audit_log DISABLE TRIGGER USER;"
            f"WITH {deletions} {_RESTART_SEQUENCES};"
            "ALTER TABLE audit_log ENABLE TRIGGER USER"
        )
