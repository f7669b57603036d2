"""Holding a real process at an exact place, with nothing in the product that knows of it."""

import os
import signal
import uuid
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from tests.operations.processes import is_alive, wait_for


class Trap:
    def __init__(self, armed):
        self._armed = armed

    @cached_property
    def pid(self):
        """Of the process that is held. It waits for one to come."""
        sprung = wait_for(lambda: [file for file in self._files() if file != self._armed], self._armed.name)
        return int(sprung[0].suffix[1:])

    def wait(self):
        return self.pid

    def kill(self):
        os.kill(self.pid, signal.SIGKILL)
        wait_for(lambda: not is_alive(self.pid), "the held process to die")

    def release(self):
        self._armed.unlink(missing_ok=True)
        for file in self._files():
            file.unlink()

    def _files(self):
        return self._armed.parent.glob(f"{self._armed.stem}.*")


class Traps:
    def __init__(self, folder):
        folder.mkdir()
        self._folder = folder
        self.variables = {
            "PYTHONPATH": str(Path(__file__).parent / "injected"),
            "SICLI_TEST_TRAPS": str(folder),
        }

    @contextmanager
    def at(self, point):
        """Holds the next process to reach `before NAME` or `after NAME`, until the block ends."""
        armed = self._folder / f"{point}.{uuid.uuid4().hex}.armed"
        armed.touch()
        trap = Trap(armed)
        try:
            yield trap
        finally:
            trap.release()

    @contextmanager
    def poisoned(self, file_name):
        """A file of that name kills whoever validates it, as running out of memory does."""
        marker = self._folder / f"poison {file_name}"
        marker.touch()
        try:
            yield
        finally:
            marker.unlink()
