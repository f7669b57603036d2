"""The huey queue. It only wakes workers: the submission's row says what there is to do."""

import logging
from collections.abc import Callable

from huey import Huey, PostgresHuey, SqliteHuey
from huey.consumer import Consumer

from sicli.settings import Settings
from sicli.store.database import Database, connection_string, lock

_LONGEST_POLL_SECONDS = 0.2

log = logging.getLogger(__name__)


class Queue:
    """Wakes workers when a submission is waiting."""

    def __init__(self, settings: Settings, db: Database) -> None:
        self.on_wake: Callable[[], object] = lambda: None
        self._db = db
        self.huey = _huey(settings)
        self._prepared = False

        def wake() -> None:
            self.on_wake()

        self._wake = self.huey.task()(wake)

    def wake(self) -> None:
        """Wakes a worker. It never fails: a worker's next heartbeat finds whatever was not announced."""
        try:
            self.prepare()
            self._wake()
        except Exception:
            log.exception("could not wake a worker")

    def is_empty(self) -> bool:
        self.prepare()
        return not self.huey.pending_count()

    def prepare(self) -> None:
        """Create huey's tables, in turns: PostgreSQL fails one of two that create a table at once."""
        if not self._prepared:
            with self._db.write() as session:
                lock(session, "schema")
                self.huey.storage.initialize_schema()
            self._prepared = True

    def consumer(self) -> Consumer:
        self.prepare()
        return Consumer(self.huey, periodic=False, max_delay=_LONGEST_POLL_SECONDS, shutdown_timeout=10)

    def close(self) -> None:
        self.huey.storage.close()


def _huey(settings: Settings) -> Huey:
    """The huey instance, which connects on first use."""
    if url := settings.database_url:
        return PostgresHuey("sicli", results=False, create_tables=False, dsn=connection_string(url))
    # Unsynced, a power cut could corrupt the file, and then no worker would start.
    return SqliteHuey(
        "sicli", results=False, create_tables=False, filename=str(settings.home / "queue.db"), fsync=True
    )
