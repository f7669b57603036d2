"""The fields of the norm's five tables (1.3).

Each field has a name, and indexes a row: `row[INVOICES.total]`. `fields.py` defines the types.
"""

from collections.abc import Mapping

from validators.model.layouts.contracts import CONTRACTS
from validators.model.layouts.fields import CodeList, Field, Kind, Layout, Row, Sign
from validators.model.layouts.invoices import INVOICES
from validators.model.layouts.load import LOAD
from validators.model.layouts.registers import SUPPLIES, USERS
from validators.model.layouts.shared import SUPPLIER

__all__ = [
    "CONTRACTS",
    "INVOICES",
    "LAYOUTS",
    "LOAD",
    "MOST_FIELDS",
    "SUPPLIER",
    "SUPPLIES",
    "USERS",
    "CodeList",
    "Field",
    "Kind",
    "Layout",
    "Row",
    "Sign",
]

LAYOUTS: Mapping[int, Layout] = {
    layout.number: layout for layout in (USERS, SUPPLIES, CONTRACTS, LOAD, INVOICES)
}
MOST_FIELDS = max(len(layout.fields) for layout in LAYOUTS.values())
