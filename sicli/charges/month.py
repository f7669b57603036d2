"""The input of a recomputation: everything on file that bears on one month, from all suppliers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from catalogs.kinds import parse_stamp
from catalogs.periods import shift
from catalogs.rate_names import RateName
from catalogs.snapshot import Catalogs
from validators.model.curves import Curve, CurveSummary
from validators.model.records import Contract, Invoice

HISTORY_MONTHS = 6

Meter = tuple[str, str]
"""Supply and point."""


class Key(NamedTuple):
    """What identifies an invoice or a curve within its month."""

    supplier: str
    supply: str
    point: str

    @property
    def meter(self) -> Meter:
        return self.supply, self.point


@dataclass(frozen=True, slots=True)
class FiledInvoice:
    invoice: Invoice
    submission: str | None = None


@dataclass(frozen=True)
class MonthOnFile:
    period: str
    invoices: Sequence[FiledInvoice]
    past_invoices: Sequence[Invoice] = ()  # of `history_periods`
    contracts: Sequence[Contract] = ()
    rucs: Mapping[tuple[str, str], str] = field(default_factory=dict)  # Table 2, by supplier and supply
    curves: Sequence[CurveSummary] = ()
    peak_readings: Mapping[Key, int] = field(default_factory=dict)  # at `system_peak`, in 0.0001 kWh
    past_curves: Sequence[CurveSummary] = ()  # of `history_periods`
    whole_curves: Mapping[Key, Curve] = field(default_factory=dict)  # of the meters that have several
    incomplete: Sequence[FiledInvoice] = ()  # those that lack a quantity, which are not among `invoices`

    def ruc_of(self, supplier: str, supply: str) -> str | None:
        """By Table 2, or else by the contracts."""
        return self.rucs.get((supplier, supply)) or self._contracted_rucs.get((supplier, supply))

    def invoice(self, key: Key, period: str | None = None) -> Invoice | None:
        return self._invoices.get((key, period or self.period))

    def curve(self, key: Key, period: str | None = None) -> CurveSummary | None:
        return self._curves.get((key, period or self.period))

    def contracts_of(self, supplier: str, supply: str) -> Sequence[Contract]:
        return self._contracts.get((supplier, supply), ())

    @cached_property
    def filers(self) -> Mapping[Meter, Sequence[Key]]:
        """Who has a curve or an invoice of each meter this month."""
        found: dict[Meter, list[Key]] = {}
        invoiced = (key_of(filed.invoice) for filed in (*self.invoices, *self.incomplete))
        for key in sorted({*map(key_of, self.curves), *invoiced}):
            found.setdefault(key.meter, []).append(key)
        return found

    @cached_property
    def _invoices(self) -> Mapping[tuple[Key, str], Invoice]:
        invoices = (*self.past_invoices, *(filed.invoice for filed in self.invoices))
        return {(key_of(invoice), invoice.period): invoice for invoice in invoices}

    @cached_property
    def _curves(self) -> Mapping[tuple[Key, str], CurveSummary]:
        return {(key_of(curve), curve.period): curve for curve in (*self.past_curves, *self.curves)}

    @cached_property
    def _contracts(self) -> Mapping[tuple[str, str], Sequence[Contract]]:
        found: dict[tuple[str, str], list[Contract]] = {}
        for contract in self.contracts:
            found.setdefault((contract.supplier, contract.supply), []).append(contract)
        return found

    @cached_property
    def _contracted_rucs(self) -> Mapping[tuple[str, str], str]:
        return {(contract.supplier, contract.supply): contract.ruc for contract in self.contracts}


def key_of(filed: Invoice | CurveSummary) -> Key:
    return Key(filed.supplier, filed.supply, filed.point)


def history_periods(period: str) -> list[str]:
    """The five months before this one."""
    return [shift(period, months) for months in range(1 - HISTORY_MONTHS, 0)]


def system_peak(catalogs: Catalogs, period: str) -> datetime | None:
    """The end of the interval of the SEIN's highest demand: as published, or else as adopted."""
    if entry := catalogs.system_peaks.latest(period):
        return entry.stamp
    adopted = catalogs.adopted_rates.latest((period, RateName.SYSTEM_PEAK, None))
    return parse_stamp(adopted.value) if adopted else None
