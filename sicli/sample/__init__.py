"""Invents a market for demos, tests and benchmarks. Start at `Market`.

Its invoices are computed without `sicli.charges`, so they are an independent check of that package.
"""

from sicli.sample.filing import Filing
from sicli.sample.market import Market

__all__ = ["Filing", "Market"]
