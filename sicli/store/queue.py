"""The huey queue. It only wakes workers: the submission's row says what there is to do."""

import logging
from collections.abc import Callable
from functools import cached_property

from huey import Huey, PostgresHuey, SqliteHuey
from huey.consumer import Consumer

from sicli.settings import Settings

_LONGEST_POLL_SECONDS = 0.2

log = logging.getLogger(__name__)


class Queue:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.on_wake: Callable[[], object] = lambda: None

    @cached_property
    def huey(self) -> Huey:
        if url := self._settings.database_url:
            dsn = url.replace("postgresql+psycopg://", "postgresql://", 1)
            return PostgresHuey("sicli", results=False, dsn=dsn, connect_timeout=10)
        return SqliteHuey("sicli", results=False, filename=str(self._settings.home / "queue.db"), fsync=False)

    @cached_property
    def wake_task(self) -> Callable[[], object]:
        def wake() -> None:
            self.on_wake()

        task: Callable[[], object] = self.huey.task()(wake)
        return task

    def wake(self) -> None:
        """Never fails: a worker's next heartbeat finds whatever was not announced."""
        try:
            self.wake_task()
        except Exception:
            log.exception("could not wake a worker")

    def prepare(self) -> None:
        """Create huey's tables and register the task, which otherwise happens on first use."""
        _ = self.wake_task

    def consumer(self) -> Consumer:
        self.prepare()
        return Consumer(self.huey, periodic=False, max_delay=_LONGEST_POLL_SECONDS, shutdown_timeout=10)

    def close(self) -> None:
        if "huey" in vars(self):
            self.huey.storage.close()
