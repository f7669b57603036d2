"""An installation of real processes to measure, and what those processes use. Linux only."""

import os
import re
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sicli import keys
from sicli.sample import Market
from tests.operations.deployment import Deployment, health
from tests.operations.processes import Process, wait_for
from tests.support.postgresql import postgresql_schema

ROWS_A_SUPPLY = 31 * 96


@contextmanager
def portal(
    market: Market, *, postgresql: bool, workers: int, **settings: str
) -> Iterator[tuple[Deployment, Process]]:
    """The installation and its web server, once every process has started. `settings` are variables."""
    with tempfile.TemporaryDirectory() as folder, Deployment({"SICLI_HOME": folder}, Path(folder)) as started:
        started.variables |= settings
        if postgresql:
            started.variables["DATABASE_URL"] = started.enter_context(postgresql_schema())
            started.variables |= {name: keys.generate() for name in ("SICLI_SIGNING_KEY", "SICLI_SECRET_KEY")}
        started.open_office(market)
        server = started.web()
        for _ in range(workers):
            started.worker()
        wait_for(lambda: (health(server) or {}).get("workers_alive") == workers, "the workers")
        if "SICLI_LEASE_SECONDS" not in settings:  # with a short lease, the heartbeats never let them idle
            wait_for(_is_idle(started), "the processes to finish starting")
        yield started, server


def cpu_seconds(started: Deployment) -> float:
    """Of the portal's processes and their ended children. PostgreSQL's own are not among them."""
    return sum(map(family_cpu_seconds, started.processes))


def family_cpu_seconds(process: Process) -> float:
    ticks = (sum(map(int, stat.rpartition(")")[2].split()[11:15])) for stat in _proc_files([process], "stat"))
    return sum(ticks) / os.sysconf("SC_CLK_TCK")


@contextmanager
def peak_memory(started: Deployment) -> Iterator[list[int]]:
    """Fills the list with the processes' peak sizes in bytes. It looks every second, since some end."""
    peaks: list[int] = []
    done = threading.Event()

    def look() -> None:
        found = (re.search(r"VmHWM:\s+(\d+)", status) for status in _proc_files(started.processes, "status"))
        peaks.extend(int(kilobytes[1]) * 1024 for kilobytes in found if kilobytes)

    def watch() -> None:
        while not done.wait(1):
            look()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield peaks
    finally:
        done.set()
        look()


def resident_bytes(process: Process) -> int:
    """The present size of the largest process in its family."""
    found = (re.search(r"VmRSS:\s+(\d+)", status) for status in _proc_files([process], "status"))
    return max(int(kilobytes[1]) * 1024 for kilobytes in found if kilobytes)


def _is_idle(started: Deployment) -> Callable[[], bool]:
    def idle_for_a_second() -> bool:
        before = cpu_seconds(started)
        time.sleep(1)
        return cpu_seconds(started) - before < 0.05

    return idle_for_a_second


def _proc_files(processes: Iterable[Process], name: str) -> Iterator[str]:
    for process in processes:
        for pid in process.family():
            with suppress(FileNotFoundError, ProcessLookupError):
                yield Path(f"/proc/{pid}/{name}").read_text()
