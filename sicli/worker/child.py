"""The child process in which a worker validates and stores a submission.

polars is not safe across a fork, and a file that exhausts memory must not take the worker with it.
"""

import logging
import multiprocessing
import os
import signal
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path

from sicli.common import logs, tuning
from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store.leases import Lease, LeaseLostError
from sicli.worker.signals import when_orphaned

_JOBS_PER_PROCESS = 50  # then a fresh one, which gives memory back

log = logging.getLogger(__name__)


class ChildFailedError(Exception):
    """The child process ended before its job did."""


@dataclass(frozen=True)
class Job:
    """A leased submission, and the folder in which to unpack it."""

    lease: Lease
    scratch: Path


class Child:
    """A handle on the child process. It starts early and is reused, since its imports are slow."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._process, self._pipe = self._spawn()
        self._jobs = 0

    def run(self, job: Job, tick_seconds: float) -> Iterator[float]:
        """Yields the fraction done, at least once a tick, until the job ends."""
        if self._jobs >= _JOBS_PER_PROCESS or not self._process.is_alive():
            self._restart()
        self._jobs += 1
        fraction = 0.0
        try:
            self._pipe.send(job)
            while True:
                if self._pipe.poll(tick_seconds) and (fraction := self._pipe.recv()) is None:
                    return
                yield fraction
        except (EOFError, OSError):
            self._process.join(tick_seconds)
            raise ChildFailedError(f"exit code {self._process.exitcode}") from None

    def _restart(self) -> None:
        self.stop()
        self._process, self._pipe = self._spawn()
        self._jobs = 0

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()

    def _spawn(self) -> tuple[BaseProcess, Connection]:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_run_jobs, args=(self._settings, theirs), daemon=True)
        process.start()
        theirs.close()
        return process, ours


def _run_jobs(settings: Settings, pipe: Connection) -> None:
    tuning.for_validation()
    from sicli.filing.processing import process

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the worker decides
    when_orphaned(lambda: os._exit(1))
    logs.configure(settings.log_level)
    portal = Portal(settings)

    def tell(fraction: float | None) -> None:
        try:
            pipe.send(fraction)
        except ConnectionError:  # the worker died, and another will take the submission
            os._exit(1)

    with suppress(EOFError, ConnectionError):
        while True:
            job: Job = pipe.recv()
            with logs.context(submission_id=job.lease.submission_id):
                try:
                    process(portal, job.lease, job.scratch, tell)
                except LeaseLostError:
                    log.warning("lease lost")
                except BaseException:  # a panic in polars is no Exception
                    log.exception("attempt failed")
                    os._exit(1)
            tell(None)
