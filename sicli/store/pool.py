"""A connection pool that keeps a web process's many threads within PostgreSQL's connection limit."""

import logging
import threading
from collections import Counter, deque
from contextvars import ContextVar
from typing import Any, NamedTuple

from sqlalchemy import QueuePool, exc
from sqlalchemy.pool import ConnectionPoolEntry

THREADS = 10
_KEPT_FOR_FILING = 2

is_filing = ContextVar("is_filing", default=False)
"""Whether this thread serves a request that may be a submission. Slow pages must not delay its receipt."""

# SQLAlchemy logs a pool's every move under the name of its class, and quiets only its own.
logging.getLogger(__name__).setLevel(logging.WARNING)


class _Waiter(NamedTuple):
    """A thread that is admitted once fewer than `limit` threads hold connections."""

    thread: int
    limit: int
    admitted: threading.Event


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
        self._waiting: deque[_Waiter] = deque()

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
        limit = THREADS if is_filing.get() else max(THREADS - _KEPT_FOR_FILING, 1)
        with self._lock:
            if thread in self._held or len(self._held) < limit:
                self._held[thread] += 1
                return
            self._waiting.append(waiter := _Waiter(thread, limit, threading.Event()))
        waiter.admitted.wait(self.timeout())
        with self._lock:
            if not waiter.admitted.is_set():
                self._waiting.remove(waiter)
                raise exc.TimeoutError(f"{limit} other threads hold the database's connections")

    def _release(self, thread: int) -> None:
        """Hands the place to the first in line that may have it, or a busy thread would always retake it."""
        with self._lock:
            self._held[thread] -= 1
            if not self._held[thread]:
                del self._held[thread]
                if successor := next((w for w in tuple(self._waiting) if len(self._held) < w.limit), None):
                    self._waiting.remove(successor)
                    self._held[successor.thread] += 1
                    successor.admitted.set()
