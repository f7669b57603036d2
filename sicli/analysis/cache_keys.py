"""What a cached result rests on: filings, catalogs, imported history, tolerances and the program itself."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from sqlalchemy.orm import Session

from sicli.store import catalogs, history, months

_PACKAGES = ("catalogs", "validators", "sicli")
_SOURCES = (".py", ".toml", ".csv")


class Change(StrEnum):
    """Why a cached result is outdated. Each value names a field of `CacheKey`."""

    FILINGS = "filings"
    HISTORY = "history"
    CATALOGS = "catalogs"
    TOLERANCES = "tolerances"


class CacheKey(NamedTuple):
    """The state of each input of a result, or None for an input that the result does not use.

    `filings` counts the accepted submissions that bear on it. Acceptance is final, so a count only grows.
    Imported `history` changes the rows in force with no submission, so every key covers it.
    """

    filings: int
    history: int
    catalogs: int | None = None
    tolerances: str | None = None

    def changes_since(self, earlier: "CacheKey") -> frozenset[Change]:
        return frozenset(each for each in Change if getattr(self, each) != getattr(earlier, each))


class Inputs:
    """The figures that keys are made of, as one session sees them. Each is read at most once."""

    def __init__(self, session: Session) -> None:
        self.session = session

    @cached_property
    def history(self) -> int:
        return history.revision(self.session)

    @cached_property
    def catalogs(self) -> int:
        return catalogs.latest_number(self.session)

    @cached_property
    def filings_by_supplier(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for each in self._accepted:
            counts[each.supplier] += each.number
        return counts

    @cached_property
    def register_filings(self) -> int:
        """How many accepted submissions may have changed a supply or a contract."""
        return sum(each.number for each in self._accepted if each.may_change_registers)

    def monthly_filings(self, periods: Iterable[str], supplier: str | None = None) -> int:
        """How many accepted submissions may have changed the curves or the invoices of these months."""
        return sum(self._monthly[period, supplier] for period in (*periods, None))

    @cached_property
    def _monthly(self) -> Counter[tuple[str | None, str | None]]:
        """Counts by period and supplier. No period stands for any month, and no supplier for all of them."""
        counts: Counter[tuple[str | None, str | None]] = Counter()
        for each in self._accepted:
            if each.may_change_months:
                counts[each.period, each.supplier] += each.number
                counts[each.period, None] += each.number
        return counts

    @cached_property
    def _accepted(self) -> list[months.Acceptances]:
        return months.acceptances(self.session)


@cache
def program() -> str:
    """A digest of the source, since nobody would think to raise a version number on adding a data file."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted((root / package).rglob("*")):
            if path.suffix in _SOURCES:
                digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
