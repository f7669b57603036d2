"""Typed views of the accepted rows of Tables 3 and 5: contracts and invoices."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from validators.model.layouts import CONTRACTS, INVOICES, Field, Row

_NEEDED_BY_A_CONTRACT = (
    CONTRACTS.signed_on,
    CONTRACTS.addendum,
    CONTRACTS.starts_on,
    CONTRACTS.ends_on,
    CONTRACTS.peak_mw,
    CONTRACTS.off_peak_mw,
)


@dataclass(frozen=True, slots=True)
class Contract:
    """A contract, or one of its addenda. Powers are in MW."""

    supplier: str
    ruc: str
    supply: str
    signed_on: date
    addendum: int
    reference: str
    starts_on: date
    ends_on: date
    point: str
    brg: str
    renewal: str
    renewal_period: str
    peak_mw: Decimal
    off_peak_mw: Decimal
    minimum_mw: Decimal | None = None

    @classmethod
    def from_row(cls, row: Row) -> "Contract":
        return cls(
            supplier=row[CONTRACTS.supplier],
            ruc=row[CONTRACTS.ruc],
            supply=row[CONTRACTS.supply],
            signed_on=date.fromisoformat(row[CONTRACTS.signed_on]),
            addendum=int(row[CONTRACTS.addendum]),
            reference=row[CONTRACTS.reference],
            starts_on=date.fromisoformat(row[CONTRACTS.starts_on]),
            ends_on=date.fromisoformat(row[CONTRACTS.ends_on]),
            point=row[CONTRACTS.point],
            brg=row[CONTRACTS.brg],
            renewal=row[CONTRACTS.renewal],
            renewal_period=row[CONTRACTS.renewal_period],
            peak_mw=Decimal(row[CONTRACTS.peak_mw]),
            off_peak_mw=Decimal(row[CONTRACTS.off_peak_mw]),
            minimum_mw=Decimal(minimum) if (minimum := row[CONTRACTS.minimum_mw]) else None,
        )

    @classmethod
    def from_rows(cls, rows: Iterable[Row]) -> list["Contract"]:
        """Without those that lack a date, a number or a power, as a row of published history may."""
        return [cls.from_row(row) for row in rows if cls.is_whole(row)]

    @staticmethod
    def is_whole(row: Row) -> bool:
        return all(row[field] for field in _NEEDED_BY_A_CONTRACT)

    @property
    def contracted_mw(self) -> Decimal:
        return max(self.peak_mw, self.off_peak_mw)


@dataclass(frozen=True, slots=True)
class Invoice:
    """A month's billing of one supply. `required` and `optional` give its figures."""

    row: Row

    @property
    def supplier(self) -> str:
        return self.row[INVOICES.supplier]

    @property
    def period(self) -> str:
        return self.row[INVOICES.period]

    @property
    def supply(self) -> str:
        return self.row[INVOICES.supply]

    @property
    def brg(self) -> str:
        return self.row[INVOICES.brg]

    @property
    def point(self) -> str:
        return self.row[INVOICES.point]

    @property
    def demand_area(self) -> int | None:
        return int(self.row[INVOICES.demand_area]) if self.row[INVOICES.demand_area] else None

    @property
    def missing_quantities(self) -> list[Field]:
        """The fields of energy and demand that are empty. Only published history has such rows."""
        return [field for field in INVOICES.QUANTITIES if not self.row[field]]

    @property
    def uses_distribution(self) -> bool | None:
        """Whether the invoice says that a distribution network is used, or None if the field is empty."""
        answer = self.row[INVOICES.uses_distribution]
        return answer == "S" if answer else None

    @property
    def mwh(self) -> Decimal:
        return self.required(INVOICES.peak_mwh) + self.required(INVOICES.off_peak_mwh)

    def required(self, field: Field) -> Decimal:
        return Decimal(self.row[field])

    def optional(self, field: Field) -> Decimal | None:
        text = self.row[field]
        return Decimal(text) if text else None
