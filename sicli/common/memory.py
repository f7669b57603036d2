"""Lets a long-lived process with many threads give freed memory back to the system."""

import ctypes
import os
from contextlib import suppress

_M_ARENA_MAX = -8  # from glibc's malloc.h


def configure() -> None:
    """Call it before polars is imported and threads are started."""
    # Otherwise glibc keeps a heap for each thread, as large as that thread's largest job.
    _call_glibc("mallopt", _M_ARENA_MAX, 2)
    # Otherwise polars' allocator gives memory back only when polars is next used.
    os.environ.setdefault("_RJEM_MALLOC_CONF", "background_thread:true")


def give_back() -> None:
    _call_glibc("malloc_trim", 0)


def _call_glibc(name: str, *arguments: int) -> None:
    with suppress(AttributeError, OSError, TypeError):  # another C library, which lacks the call
        getattr(ctypes.CDLL(None), name)(*arguments)
