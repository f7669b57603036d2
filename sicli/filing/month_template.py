"""A workbook for a month's Table 4 or 5, filled with the supplier's own codes.

It has no quantity, rate or amount, nor anything from the catalog that a rule would check: those tables are
evidence of what was metered and billed.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import IO

import polars as pl

from catalogs.periods import days_of
from catalogs.snapshot import Catalogs
from sicli.filing.in_force import SupplierData
from sicli.store.database import Database
from validators.context.load.month import MonthSlots
from validators.model.layouts import CONTRACTS, INVOICES, LOAD, SUPPLIES
from validators.model.records import Contract
from validators.model.timeline import Timeline
from validators.writing.workbook import SheetFullError, TableWorkbook


@dataclass(frozen=True, slots=True)
class _Served:
    """A supply that is expected in the month. With no contract on file, its point and BRG are empty."""

    supply: str
    point: str
    brg: str
    days: frozenset[date]


def write(
    db: Database, catalogs: Catalogs, supplier: str, period: str, table: int, output: IO[bytes]
) -> None:
    served = sorted(_served(SupplierData(db, supplier), catalogs, period), key=lambda s: (s.supply, s.point))
    with TableWorkbook() as book:
        if table == LOAD.number:
            _add_intervals(book, supplier, period, served)
        else:
            _add_invoices(book, supplier, period, served)
        book.save(output)


def _served(on_file: SupplierData, catalogs: Catalogs, period: str) -> Iterator[_Served]:
    by_supply: defaultdict[str, list[Contract]] = defaultdict(list)
    for contract in Contract.from_rows(on_file.rows(CONTRACTS.number, None)):
        by_supply[contract.supply].append(contract)
    for supply, contracts in by_supply.items():
        covered = Timeline(catalogs, contracts).service(contracts[0].supplier, supply, period)
        for point, brg in {contract.point: contract.brg for contract in covered.contracts}.items():
            yield _Served(supply, point, brg, covered.at(point).days)
    for row in on_file.rows(SUPPLIES.number, None):
        if (supply := row[SUPPLIES.supply]) not in by_supply:
            yield _Served(supply, "", "", frozenset(days_of(period)))


def _add_invoices(book: TableWorkbook, supplier: str, period: str, served: list[_Served]) -> None:
    sheet = book.add_sheet(INVOICES)
    if rows := [(supplier, period, each.supply, each.brg, each.point) for each in served]:
        sheet.append([pl.Series(column) for column in zip(*rows, strict=True)])


def _add_intervals(book: TableWorkbook, supplier: str, period: str, served: list[_Served]) -> None:
    sheet, month = book.add_sheet(LOAD), MonthSlots(period, 0)
    for each in served:
        stamps = month.texts.filter(month.on_days(each.days))
        columns = [
            *(pl.repeat(code, len(stamps), eager=True) for code in (supplier, each.supply, each.point)),
            stamps,
        ]
        try:
            sheet.append(columns)
        except SheetFullError:
            sheet = book.add_sheet(LOAD)
            sheet.append(columns)
