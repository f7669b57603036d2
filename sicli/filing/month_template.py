"""A workbook for a month's Table 4 or 5, filled with the supplier's own codes.

It has no quantity, rate or amount, nor anything from the catalog that a rule would check: those tables are
evidence of what was metered and billed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import IO

import polars as pl

from sicli.store import timelines
from sicli.store.database import Database
from validators.context.load.month import MonthSlots
from validators.model.layouts import INVOICES, LOAD
from validators.model.timeline import Service
from validators.writing.workbook import SheetFullError, TableWorkbook


@dataclass(frozen=True, slots=True)
class _Served:
    """A supply that is expected in the month. With no contract on file, its point and BRG are empty."""

    supply: str
    point: str
    brg: str
    service: Service


def write(db: Database, supplier: str, period: str, table: int, output: IO[bytes]) -> None:
    served = sorted(_served(db, supplier, period), key=lambda each: (each.supply, each.point))
    with TableWorkbook() as book:
        if table == LOAD.number:
            _add_intervals(book, supplier, period, served)
        else:
            _add_invoices(book, supplier, period, served)
        book.save(output)


def _served(db: Database, supplier: str, period: str) -> Iterator[_Served]:
    with db.read() as session:
        timeline = timelines.load(session, supplier)
    for _, supply in timeline.supplies(supplier):
        if timeline.is_owed(supplier, supply, period):
            service = timeline.service(supplier, supply, period)
            bars = {contract.point: contract.brg for contract in service.contracts} or {"": ""}
            yield from (_Served(supply, point, brg, service.at(point)) for point, brg in bars.items())


def _add_invoices(book: TableWorkbook, supplier: str, period: str, served: list[_Served]) -> None:
    sheet = book.add_sheet(INVOICES)
    if rows := [(supplier, period, each.supply, each.brg, each.point) for each in served]:
        sheet.append([pl.Series(column) for column in zip(*rows, strict=True)])


def _add_intervals(book: TableWorkbook, supplier: str, period: str, served: list[_Served]) -> None:
    sheet, slots_of = book.add_sheet(LOAD), cache(lambda cycle: MonthSlots(period, 0, cycle))
    for each in served:
        month = slots_of(each.service.cycle)
        stamps = month.texts.filter(month.on_days(each.service.expected_days))
        columns = [
            *(pl.repeat(code, len(stamps), eager=True) for code in (supplier, each.supply, each.point)),
            stamps,
        ]
        try:
            sheet.append(columns)
        except SheetFullError:
            sheet = book.add_sheet(LOAD)
            sheet.append(columns)
