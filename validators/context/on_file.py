"""What the validator may ask about a supplier's data in force."""

from collections.abc import Iterable
from typing import Protocol

from catalogs.snapshot import Catalogs
from validators.model.curves import CurveSummary
from validators.model.layouts import Row


class OnFile(Protocol):
    """One supplier's data in force."""

    def rows(self, table: int, period: str | None) -> Iterable[Row]:
        """Table 1, 2 or 3, or one month of Table 5."""

    def curves(self, period: str) -> Iterable[CurveSummary]: ...

    def inherited_rows(self, table: int, catalogs: Catalogs) -> Iterable[Row]:
        """Table 2 or 3 of the suppliers that this one took over. They only say which days are its own."""
