"""PostgreSQL takes 100 connections by default, and a web process has more threads than its share."""

import logging
import threading
from collections import Counter
from typing import Any

from sqlalchemy import QueuePool, exc
from sqlalchemy.pool import ConnectionPoolEntry

THREADS = 10

# SQLAlchemy logs a pool's every move under the name of its class, and quiets only its own.
logging.getLogger(__name__).setLevel(logging.WARNING)


class ThreadLimitedPool(QueuePool):
    """Limits the threads that hold connections, and lets each of those have another at once.

    A request often writes while it reads. Under a plain limit, requests that each held one
    connection would all wait for a second until they timed out.
    """

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._room = threading.Condition()
        self._held: Counter[int] = Counter()
        self._holders: dict[ConnectionPoolEntry, int] = {}

    def _do_get(self) -> ConnectionPoolEntry:
        thread = threading.get_ident()
        with self._room:
            if not self._room.wait_for(
                lambda: thread in self._held or len(self._held) < THREADS, self.timeout()
            ):
                raise exc.TimeoutError(f"{THREADS} threads hold the database's connections")
            self._held[thread] += 1
        try:
            entry = super()._do_get()
        except BaseException:
            self._release(thread)
            raise
        self._holders[entry] = thread
        return entry

    def _do_return_conn(self, record: ConnectionPoolEntry) -> None:
        thread = self._holders.pop(record)
        try:
            super()._do_return_conn(record)
        finally:
            self._release(thread)

    def _release(self, thread: int) -> None:
        with self._room:
            self._held[thread] -= 1
            if not self._held[thread]:
                del self._held[thread]
                self._room.notify()
