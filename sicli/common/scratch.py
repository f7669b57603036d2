"""Temporary folders that do not stay when their process is killed.

A folder is locked while it is in use, and the system frees the lock however its process ends.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PREFIX = "sicli-scratch-"


@contextmanager
def folder() -> Iterator[Path]:
    """An empty folder in TMPDIR, deleted at the end of the block."""
    sweep()
    # It gets the name that `sweep` looks for only once it is locked.
    new = Path(tempfile.mkdtemp())
    with _locked(new):
        path = new.rename(new.with_name(_PREFIX + new.name))
        try:
            yield path
        finally:
            shutil.rmtree(path, ignore_errors=True)


@contextmanager
def as_default() -> Iterator[None]:
    """Puts every temporary file of this process, a library's too, in one such folder. It is for commands."""
    with folder() as path:
        usual, tempfile.tempdir = tempfile.tempdir, str(path)
        try:
            yield
        finally:
            tempfile.tempdir = usual


def sweep() -> None:
    """Deletes the folders of processes that died."""
    for path in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError), _locked(path):  # in use, gone, or another user's
            shutil.rmtree(path)


def is_writable() -> bool:
    try:
        with tempfile.TemporaryFile(buffering=0) as probe:
            return probe.write(bytes(4096)) == 4096
    except OSError:
        return False


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    import fcntl  # here, because the offline commands also run on Windows

    descriptor = os.open(path, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
    finally:
        os.close(descriptor)
