"""A spawned process must not outlive a parent that was killed outright."""

import multiprocessing
import threading
from collections.abc import Callable


def when_orphaned(stop: Callable[[], None]) -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            stop()

    threading.Thread(target=watch, daemon=True).start()
