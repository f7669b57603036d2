"""The faults planted in the demo's filings. Each function edits a clean filing."""

from decimal import Decimal

from sicli.demo import surcharges
from sicli.sample import Filing
from sicli.sample.billing import figure
from validators.model.layouts import INVOICES, LOAD, Field


def overbilled(filing: Filing) -> None:
    _misbill(filing, 2, INVOICES.main_toll, 4210)


def distribution_overbilled(filing: Filing) -> None:
    _misbill(filing, 1, INVOICES.distribution, "1385.50")


def underbilled(filing: Filing) -> None:
    _misbill(filing, 2, INVOICES.secondary_toll, "-612.40")


def odd_toll(filing: Filing) -> None:
    """The first invoice declares, and bills, 6% more than the toll that everyone else applies."""
    extra = Decimal("0.06")
    _scale(filing, INVOICES.main_toll_rate, 1 + extra)
    _misbill(filing, 1, INVOICES.main_toll, round(Decimal(filing.invoice(1)[INVOICES.main_toll]) * extra, 2))


def surcharges_left_out(filing: Filing) -> None:
    for field in (surcharges.FISE, surcharges.FOSE):
        filing.overbill(1, field, -Decimal(filing.invoice(1)[field]))


def amounts_in_thousands(filing: Filing) -> None:
    for field in (*INVOICES.PARTS_OF_TOTAL, INVOICES.total):
        _scale(filing, field, Decimal("0.001"))


def energy_mistyped(filing: Filing) -> None:
    _scale(filing, INVOICES.peak_mwh, Decimal("1.1"))


def total_with_tax(filing: Filing) -> None:
    _scale(filing, INVOICES.total, Decimal("1.18"))


def meter_outages(filing: Filing) -> None:
    readings = filing.table(LOAD.number)
    del readings[2345:2449], readings[230:236]


def curve_left_out(filing: Filing) -> None:
    last = filing.supplier.sites[-1].code
    filing.table(LOAD.number)[:] = [row for row in filing.table(LOAD.number) if row[LOAD.supply] != last]


def clerical_slips(filing: Filing) -> None:
    """Plants four typing mistakes, one of which repeats on every line of a curve."""
    first = filing.supplier.sites[0]
    for row in filing.table(LOAD.number):
        if row[LOAD.supply] == first.code:
            row[LOAD.point] = first.point.replace("B", "V", 1)
    filing.set(LOAD.number, 4000, LOAD.active, "#¡VALOR!")
    filing.set(INVOICES.number, 2, INVOICES.peak_mwh, "")
    total_with_tax(filing)


def _misbill(filing: Filing, line: int, field: Field, soles: Decimal | int | str) -> None:
    """The surcharges follow the wrong amount, as they would on a real invoice."""
    filing.overbill(line, field, soles)
    if surcharges.are_levied(filing, line):
        surcharges.levy(filing, line)


def _scale(filing: Filing, field: Field, factor: Decimal) -> None:
    filing.set(INVOICES.number, 1, field, figure(round(Decimal(filing.invoice(1)[field]) * factor, 2)))
