"""What stops a long-running process: a signal, or the death of its parent."""

import multiprocessing
import signal
import threading
from collections.abc import Callable

from sicli.common.errors import SetupError


def stop_signals() -> list[signal.Signals]:
    """A hang-up is one too, unless `nohup` has asked that it be ignored."""
    if not hasattr(signal, "SIGHUP"):
        raise SetupError("El portal necesita Linux u otro Unix. En Windows, use WSL para atenderlo.")
    hang_up = [] if signal.getsignal(signal.SIGHUP) is signal.SIG_IGN else [signal.SIGHUP]
    return [signal.SIGTERM, signal.SIGINT, *hang_up]


def set_event_on(signals: list[signal.Signals], stopping: threading.Event) -> None:
    for signum in signals:
        signal.signal(signum, lambda *_: stopping.set())


def when_orphaned(stop: Callable[[], None]) -> None:
    """Calls `stop` when the parent of this spawned process is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            stop()

    threading.Thread(target=watch, daemon=True).start()
