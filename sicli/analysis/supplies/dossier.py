"""Searching for supplies, and reading everything filed about one.

A `supplier` argument limits the result to that supplier's filings.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy.orm import Session

from catalogs import entries
from catalogs.kinds import folded
from sicli.analysis.comparison import Mismatch, compare
from sicli.charges import FiledInvoice, MonthOnFile
from sicli.common.errors import NotFoundError
from sicli.common.origin import Origin
from sicli.store import catalogs, curves, supplies, versions
from sicli.store.supplies import Registration, of_supply
from sicli.store.versions import FROM_HISTORY, IN_FORCE, Version, in_table
from validators.model.layouts import INVOICES, Row
from validators.model.records import Contract, Invoice
from validators.report.policy import Policy


@dataclass(frozen=True, slots=True)
class InvoiceLine:
    """An invoice as a supply's page lists it. Published history may lack any of the figures."""

    period: str
    supplier: str
    point: str
    origin: Origin
    mwh: Decimal | None
    peak_mw: Decimal | None
    off_peak_mw: Decimal | None
    total: Decimal | None

    @classmethod
    def of(cls, row: Row, origin: Origin) -> "InvoiceLine":
        figure = Invoice(row).optional
        peak, off_peak = figure(INVOICES.peak_mwh), figure(INVOICES.off_peak_mwh)
        return cls(
            period=row[INVOICES.period],
            supplier=row[INVOICES.supplier],
            point=row[INVOICES.point],
            origin=origin,
            mwh=None if peak is None or off_peak is None else peak + off_peak,
            peak_mw=figure(INVOICES.peak_mw),
            off_peak_mw=figure(INVOICES.off_peak_mw),
            total=figure(INVOICES.total),
        )


@dataclass(frozen=True)
class SupplyRecord:
    """A supply's registrations, contracts and invoices in force. Months are sorted newest first.

    `from_history` has the rows that were imported from published history, and not filed here.
    """

    supply: str
    entry: entries.Supply | None
    registrations: Sequence[Registration]
    contracts: Sequence[Row]
    invoices: Sequence[Row]
    periods: Sequence[str]
    from_history: Collection[Row]

    @property
    def typed_contracts(self) -> list[tuple[Contract, Origin]]:
        """The whole contracts and their origins, by supplier, code and addendum."""
        origins = {
            Contract.from_row(row): self.origin_of(row) for row in self.contracts if Contract.is_whole(row)
        }
        ordered = sorted(origins, key=lambda each: (each.supplier, each.reference.lower(), each.addendum))
        return [(contract, origins[contract]) for contract in ordered]

    @property
    def invoice_lines(self) -> list[InvoiceLine]:
        return [InvoiceLine.of(row, self.origin_of(row)) for row in self.invoices]

    @property
    def contract_origins(self) -> list[Origin]:
        return list(map(self.origin_of, self.contracts))

    @property
    def invoice_origins(self) -> list[Origin]:
        return list(map(self.origin_of, self.invoices))

    def origin_of(self, row: Row) -> Origin:
        return Origin.HISTORY if row in self.from_history else Origin.FILING

    @property
    def typed_invoices(self) -> list[Invoice]:
        return [Invoice(row) for row in self.invoices]


def search(session: Session, words: str, supplier: str | None) -> list[Registration]:
    """Every word must be in the code, the name, the user or its RUC, whatever the accents or the case."""
    registered, wanted = supplies.registrations(session, supplier), [folded(word) for word in words.split()]
    if not wanted:
        return registered
    texts = (folded(f"{each.supply} {each.name} {each.ruc} {each.user or ''}") for each in registered)
    return [
        each for each, text in zip(registered, texts, strict=True) if all(word in text for word in wanted)
    ]


def record(session: Session, supply: str, supplier: str | None) -> SupplyRecord:
    registered = supplies.registrations(session, supplier, supply)
    periods = supplies.periods(session, supply, supplier)
    if not (registered or periods):
        raise NotFoundError("No hay información presentada de ese suministro. Búsquelo en Suministros.")
    contracts, invoices = (
        list(versions.rows(session, of_supply(supply, supplier), Version.table_number == table, IN_FORCE))
        for table in (3, 5)
    )
    invoices.sort(key=lambda row: Invoice(row).period, reverse=True)
    entry = catalogs.current(session).supplies.latest(supply)
    published = set(versions.rows(session, of_supply(supply, supplier), IN_FORCE, FROM_HISTORY))
    return SupplyRecord(supply, entry, registered, contracts, invoices, periods, published)


def mismatches(
    session: Session, supply: str, period: str, supplier: str | None, policy: Policy
) -> list[Mismatch]:
    own = of_supply(supply, supplier) & IN_FORCE
    invoices = [FiledInvoice(Invoice(row)) for row in versions.rows(session, in_table(5, period, None), own)]
    month = MonthOnFile(
        period,
        [each for each in invoices if not each.invoice.missing_quantities],
        curves=curves.summaries(session, in_table(4, period, None), own),
        incomplete=[each for each in invoices if each.invoice.missing_quantities],
    )
    return compare(session, month, policy, supplier)
