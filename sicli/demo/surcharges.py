"""FISE and FOSE on the demo's invoices, at an invented factor."""

from decimal import Decimal

from sicli.common.exact import rounded
from sicli.sample import Filing
from validators.model.layouts import INVOICES

FACTOR = Decimal("1.031")
FISE, FOSE = INVOICES.other_untaxed, INVOICES.other_taxed

_BASE = (INVOICES.generation, INVOICES.main_toll, INVOICES.secondary_toll, INVOICES.distribution)
_FOSE_SINCE = "202211"


def levy(filing: Filing, line: int) -> None:
    """Sets the surcharges of one invoice to what its amounts call for."""
    row = filing.invoice(line)
    due = rounded(sum(Decimal(row[field]) for field in _BASE) * (FACTOR - 1), 2)
    for field in (FISE, FOSE) if filing.period >= _FOSE_SINCE else (FISE,):
        filing.overbill(line, field, due - Decimal(row[field]))


def are_levied(filing: Filing, line: int) -> bool:
    return bool(Decimal(filing.invoice(line)[FISE]))
