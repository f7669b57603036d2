import gc
import os

from hypothesis import settings

# Tests already run on every core, and their files are too small to gain from more threads.
os.environ.setdefault("POLARS_MAX_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

pytest_plugins = ["tests.support.fixtures"]


def pytest_collection_finish():
    """Spares each collection a walk through every imported module."""
    gc.freeze()
    gc.set_threshold(50_000)
