"""Connections and transactions."""

import sqlite3
import threading
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.orm import Session

from sicli.settings import Settings

_SQLITE_WAIT_SECONDS = 60


class Database:
    def __init__(self, settings: Settings) -> None:
        self._reader: Engine
        self._writer: Engine
        self._turn: AbstractContextManager[object]
        if settings.database_url:
            self.engine = _postgresql(settings.database_url)
            self._reader = self.engine.execution_options(isolation_level="REPEATABLE READ")
            self._writer = self.engine
            self._turn = nullcontext()
        else:
            self.engine = _sqlite(URL.create("sqlite", database=str(settings.home / "sicli.db")))
            self._reader = self.engine
            self._writer = self.engine.execution_options(begin="BEGIN IMMEDIATE")
            # SQLite's own wait polls, and starves some threads when many want to write.
            self._turn = threading.Lock()

    def read(self) -> Session:
        """A session that sees one moment of the database for as long as it is open."""
        return Session(self._reader, expire_on_commit=False)

    @contextmanager
    def write(self) -> Iterator[Session]:
        """One transaction, committed at the end of the block. Keep it short, and never nest two."""
        with self._turn, Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session

    def close(self) -> None:
        self.engine.dispose()


def lock(session: Session, name: str) -> None:
    """Take turns with other writers that lock this name, until commit. On SQLite all writers take turns."""
    if is_postgresql(session):
        session.execute(select(func.pg_advisory_xact_lock(zlib.crc32(name.encode()))))


def is_postgresql(session: Session) -> bool:
    return session.get_bind().dialect.name == "postgresql"


def _postgresql(url: str) -> Engine:
    return create_engine(
        make_url(url).set(drivername="postgresql+psycopg"),
        pool_pre_ping=True,
        max_overflow=25,
        hide_parameters=True,
        connect_args={"connect_timeout": 10},
    )


def _sqlite(url: URL) -> Engine:
    engine = create_engine(
        url,
        max_overflow=-1,
        hide_parameters=True,
        connect_args={"timeout": _SQLITE_WAIT_SECONDS, "isolation_level": None},
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        for pragma in (
            "journal_mode=WAL",
            "synchronous=FULL",
            "foreign_keys=ON",
            "journal_size_limit=67108864",
        ):
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql(connection.get_execution_options().get("begin", "BEGIN"))

    return engine
