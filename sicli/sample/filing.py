"""One supplier's five tables for one month, which may be edited before they are written."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from pathlib import Path

import numpy as np
import polars as pl

from catalogs.periods import Days, month_days
from sicli.sample import billing, rates, registry
from sicli.sample.curves import LoadCurve, Meters, timestamps
from sicli.sample.parties import Site, Supplier
from sicli.sample.registry import Table
from validators.model.layouts import INVOICES, LAYOUTS, LOAD, Field

_CURVES_PER_PIECE = 50


class Filing:
    """A supplier's tables for one month.

    Lines count from 1, and a field is given by its name or by the norm's number.
    Line n of Tables 2, 3 and 5 is the supplier's n-th site.
    """

    def __init__(self, supplier: Supplier, period: str, meters: Meters) -> None:
        self.supplier = supplier
        self.period = period
        self._meters = meters
        self._tables: dict[int, Table] = {}

    def table(self, number: int) -> Table:
        """A table's rows in canonical form. Edits to the returned list are kept and written."""
        if number not in self._tables:
            self._tables[number] = self._generate(number)
        return self._tables[number]

    def set(self, table: int, line: int, field: Field | int, value: str) -> None:
        self.table(table)[line - 1][_named(table, field)] = value

    def invoice(self, line: int) -> list[str]:
        return self.table(INVOICES.number)[line - 1]

    def overbill(self, line: int, field: Field | int, soles: Decimal | int | str) -> None:
        """Adds to one amount of an invoice, and to its total."""
        row = self.invoice(line)
        for changed in (_named(INVOICES.number, field), INVOICES.total):
            row[changed] = billing.figure(Decimal(row[changed]) + Decimal(soles))

    def chunks(self, table: int) -> Iterator[bytes]:
        """A table's file, in pieces. Table 4 is streamed unless `table(4)` has been called."""
        if table == LOAD.number and table not in self._tables:
            yield from map(str.encode, self._curve_pieces())
        else:
            yield "".join("|".join(row) + "\n" for row in self.table(table)).encode()

    def write(self, folder: Path, tables: Iterable[int] = (1, 2, 3, 4, 5)) -> list[Path]:
        folder.mkdir(parents=True, exist_ok=True)
        paths = {table: folder / f"tabla{table}.txt" for table in tables}
        for table, path in paths.items():
            with path.open("wb") as file:
                file.writelines(self.chunks(table))
        return list(paths.values())

    def _generate(self, number: int) -> Table:
        generators = {
            1: lambda: registry.users(self.supplier),
            2: lambda: registry.supplies(self.supplier),
            3: lambda: registry.contracts(self.supplier, self._meters.periods),
            4: lambda: [line.split("|") for piece in self._curve_pieces() for line in piece.splitlines()],
            5: self._invoices,
        }
        return generators[number]()

    def _invoices(self) -> Table:
        contracted: defaultdict[str, Decimal] = defaultdict(Decimal)
        for site in self.supplier.sites:
            contracted[site.user.ruc] += site.contracted_mw
        large = {ruc for ruc, mw in contracted.items() if mw >= rates.LARGE_USER_MW}
        return [
            billing.invoice(self.supplier.code, site, self.period, self._meters, large=site.user.ruc in large)
            for site in self.supplier.sites
        ]

    def _curve_pieces(self) -> Iterator[str]:
        for start in range(0, len(self.supplier.sites), _CURVES_PER_PIECE):
            sites = self.supplier.sites[start : start + _CURVES_PER_PIECE]
            loads = [self._meters.load(site, self.period) for site in sites]
            yield self._curves(sites, loads, month_days(self.period))

    def _curves(self, sites: Sequence[Site], loads: Sequence[LoadCurve], days: Days) -> str:
        month = pl.Series(timestamps(days))
        owner, interval = np.divmod(np.arange(len(sites) * len(month)), len(month))
        rows = pl.DataFrame(
            {
                "codes": pl.Series([f"{self.supplier.code}|{s.code}|{s.point}" for s in sites]).gather(owner),
                "stamp": month.gather(interval),
                "active": np.concatenate([load.active for load in loads]),
                "reactive": np.concatenate([load.reactive for load in loads]),
            }
        )
        energies = pl.col("active", "reactive").cast(pl.Decimal(18, 4)) / 10_000
        return rows.with_columns(energies).write_csv(separator="|", include_header=False, quote_style="never")


def _named(table: int, field: Field | int) -> Field:
    return field if isinstance(field, Field) else LAYOUTS[table].field(field)
