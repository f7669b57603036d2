"""Settings for a process whose job is to validate. The reader's own threads keep two cores busy."""

import os
import sys


def for_validation() -> None:
    """Call it before polars is imported."""
    # With a pool of its own, polars hands each small operation to a thread that must wait for a core.
    os.environ.setdefault("POLARS_MAX_THREADS", "1")
    # A reading thread needs the interpreter between two NumPy calls, and would wait 5 ms for it each time.
    sys.setswitchinterval(0.0002)
