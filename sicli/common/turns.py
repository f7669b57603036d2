"""Heavy work in one process takes turns, so that it leaves memory and the interpreter to pages and receipts.

Each kind of work runs one job at a time, and its users are served in rotation. A request that waits holds no
database connection, and is refused once it has waited too long or too many others wait.
"""

import gc
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import Enum, auto

from sicli.common import memory
from sicli.common.errors import BusyError

LONGEST_WAIT_SECONDS = 25  # a router may give up on a request after 30


class Work(Enum):
    """The kinds of heavy work. None waits for another, so no download delays a mend."""

    STORING = auto()
    MENDING = auto()
    RENDERING = auto()
    RECOMPUTING = auto()


@dataclass(frozen=True)
class Requester:
    """The user whose request a thread serves, and how that request gives its connection back."""

    user: str
    release_connection: Callable[[], None]


requester: ContextVar[Requester | None] = ContextVar("requester", default=None)
"""None outside a request: a worker or a command waits for as long as it takes."""


@dataclass(eq=False)
class _Job:
    work: Work
    user: str
    may_be_refused: bool
    round: int = 0
    thread: int = field(default_factory=threading.get_ident)
    decided: threading.Event = field(default_factory=threading.Event)


class _Line:
    """The jobs that run and wait. At most `most_waiting` of those that may be refused wait at once."""

    def __init__(self) -> None:
        self.most_waiting = 32
        self.running: dict[Work, _Job] = {}
        self.waiting: list[_Job] = []
        self._lock = threading.Lock()

    def join(self, job: _Job) -> None:
        with self._lock:
            running = self.running.setdefault(job.work, job)
            if running is job:
                job.decided.set()
                return
            own = (
                each for each in (running, *self.waiting) if (each.work, each.user) == (job.work, job.user)
            )
            job.round = max([running.round, *(each.round + 1 for each in own)])
            self.waiting.append(job)
            self._refuse_the_excess()

    def leave(self, job: _Job) -> None:
        with self._lock:
            if job in self.waiting:
                self.waiting.remove(job)
            elif self.running.get(job.work) is job:
                del self.running[job.work]
                if candidates := [each for each in self.waiting if each.work is job.work]:
                    successor = self.running[job.work] = min(candidates, key=lambda each: each.round)
                    self.waiting.remove(successor)
                    successor.decided.set()

    def has_this_thread(self) -> bool:
        with self._lock:
            return any(job.thread == threading.get_ident() for job in self.running.values())

    def _refuse_the_excess(self) -> None:
        """Refuses the newest job of the user who has the most, so that nobody can keep the others out."""
        refusable = [job for job in self.waiting if job.may_be_refused]
        if len(refusable) > self.most_waiting:
            jobs_of = Counter(job.user for job in refusable)
            refused = max(reversed(refusable), key=lambda job: jobs_of[job.user])
            self.waiting.remove(refused)
            refused.decided.set()


line = _Line()


@contextmanager
def take(work: Work) -> Iterator[None]:
    """Runs the block in its turn, or raises BusyError. Inside another turn it runs at once."""
    if line.has_this_thread():
        yield
        return
    who = requester.get()
    # An upload that has arrived is never refused: sent again, it could be late.
    job = _Job(work, who.user if who else "", may_be_refused=bool(who) and work is not Work.STORING)
    line.join(job)
    try:
        if who and not job.decided.is_set():
            who.release_connection()
        job.decided.wait(LONGEST_WAIT_SECONDS if job.may_be_refused else None)
        if line.running.get(work) is not job:
            raise BusyError(
                "El portal está ocupado con otros pedidos largos. Vuelva a intentarlo en un momento."
            )
        yield
    finally:
        has_run = line.running.get(work) is job
        line.leave(job)
        if has_run and work in (Work.MENDING, Work.RENDERING):
            gc.collect()  # their tables are held in cycles, and are too few objects to trigger a collection
        if not is_taken(work):
            memory.give_back()


def is_taken(work: Work) -> bool:
    return work in line.running
