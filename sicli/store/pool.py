"""A connection pool that keeps a web process's many threads within PostgreSQL's connection limit."""

import logging
import threading
from collections import Counter, deque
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
        self._lock = threading.RLock()  # the garbage collector may return a connection at any point
        self._held: Counter[int] = Counter()
        self._holders: dict[ConnectionPoolEntry, int] = {}
        self._waiting: deque[tuple[int, threading.Event]] = deque()

    def _do_get(self) -> ConnectionPoolEntry:
        thread = threading.get_ident()
        self._acquire(thread)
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

    def _acquire(self, thread: int) -> None:
        with self._lock:
            if thread in self._held or len(self._held) < THREADS:
                self._held[thread] += 1
                return
            admitted = threading.Event()
            self._waiting.append((thread, admitted))
        admitted.wait(self.timeout())
        with self._lock:
            if not admitted.is_set():
                self._waiting.remove((thread, admitted))
                raise exc.TimeoutError(f"{THREADS} other threads hold the database's connections")

    def _release(self, thread: int) -> None:
        """Hands the freed place to the first thread in line, or a busy thread would always retake it."""
        with self._lock:
            self._held[thread] -= 1
            if not self._held[thread]:
                del self._held[thread]
                if self._waiting:
                    successor, admitted = self._waiting.popleft()
                    self._held[successor] += 1
                    admitted.set()
