"""An invented market for demos, tests and benchmarks. It bills without `sicli.charges`, so it checks it."""

from sicli.sample.filing import Filing
from sicli.sample.market import Market

__all__ = ["Filing", "Market"]
