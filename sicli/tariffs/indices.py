"""Look-ups in indices.csv for the tariff formulas. Names compare without case or accents."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from catalogs.entries import Index
from catalogs.periods import in_words
from catalogs.resolutions import Cited
from catalogs.resolutions.common import name_key
from catalogs.snapshot import Catalogs
from sicli.common.trace import Basis
from sicli.tariffs.worksheet import MissingIndex, Worksheet

INDICES_FILE = "indices.csv"
LARGEST = Decimal(100_000)


class Indices:
    """The loaded index values, by name and month."""

    def __init__(self, rows: Iterable[Index]) -> None:
        self._by_name: dict[str, dict[str, Index]] = defaultdict(dict)
        for row in rows:
            self._by_name[_key(row.name)][row.period] = row

    def of_month(self, name: str, period: str) -> Index | None:
        return self._by_name.get(_key(name), {}).get(period)

    def any_in(self, period: str, names: Iterable[str]) -> bool:
        return any(self.of_month(name, period) for name in names)

    def history(self, name: str, first: str, last: str) -> list[Index]:
        rows = self._by_name.get(_key(name), {})
        return [rows[period] for period in sorted(rows) if first <= period <= last]

    def latest(self, name: str, first: str, last: str) -> Index | None:
        """The latest row between those months, for an input that holds until it is replaced."""
        return next(reversed(self.history(name, first, last)), None)

    def read(self, sheet: Worksheet, name: str, period: str, default: Cited | None = None) -> Decimal:
        return index_value(sheet, self.of_month(name, period), name, period, default)


def index_value(
    sheet: Worksheet, row: Index | None, name: str, period: str, default: Cited | None = None
) -> Decimal:
    """The row's value or the default, added to the trace. With neither, the index is recorded as missing."""
    if row is None:
        if default:
            return sheet.cite(f"{name} (no cargado: valor inicial)", default)
        return sheet.lack(MissingIndex(f"{name} de {in_words(period)} en {INDICES_FILE}"))
    label = f"{name} de {in_words(row.period)}"
    if not 0 <= row.value <= LARGEST:
        return sheet.lack(MissingIndex(f"{label} entre 0 y {LARGEST} en {INDICES_FILE}"))
    return sheet.note(label, row.value, INDICES_FILE, Basis.PUBLISHED)


@lru_cache(maxsize=4)
def indices_of(catalogs: Catalogs) -> Indices:
    return Indices(catalogs.indices)


@lru_cache(maxsize=1024)
def _key(name: str) -> str:
    return name_key(name)
