"""Invents a market for demos, tests and benchmarks. Start at `Market`, or at `Year` for one that changes.

Its invoices are computed without `sicli.charges`, so they are an independent check of that package.
"""

from sicli.sample.filing import Filing
from sicli.sample.market import Market
from sicli.sample.year import Year

__all__ = ["Filing", "Market", "Year"]
