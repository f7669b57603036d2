"""Settings of the interpreter for the two heavy jobs: validating and recomputing."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def for_validation() -> None:
    """The reader's own threads keep two cores busy. Call this before polars is imported."""
    # With a pool of its own, polars hands each small operation to a thread that must wait for a core.
    os.environ.setdefault("POLARS_MAX_THREADS", "1")
    # A reading thread needs the interpreter between two NumPy calls, and would wait 5 ms for it each time.
    sys.setswitchinterval(0.0002)


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """For work that builds many objects and keeps them to its end, which a collection walks in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
