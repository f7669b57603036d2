"""The whole database as one file that either engine can read. The private keys are not in it."""

from sicli.backup.restoring import restore
from sicli.backup.saving import save

__all__ = ["restore", "save"]
