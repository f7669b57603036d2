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
from validators.model.timeline import Rucs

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
    """`order` ranks its submission among all. `catalogs` are those of its receipt, if since replaced."""

    invoice: Invoice
    submission: str | None = None
    order: int = 0
    catalogs: Catalogs | None = None


@dataclass(frozen=True)
class MonthOnFile:
    period: str
    invoices: Sequence[FiledInvoice]
    other_invoices: Sequence[Invoice] = ()  # of `history_periods`, and of the months that `peak_readings` use
    contracts: Sequence[Contract] = ()
    rucs: Rucs = field(default_factory=dict)
    curves: Sequence[CurveSummary] = ()
    peak_readings: Mapping[Key, int] = field(default_factory=dict)  # at `system_peak`, in 0.0001 kWh
    other_curves: Sequence[CurveSummary] = ()  # of the same months as `other_invoices`
    whole_curves: Mapping[Key, Curve] = field(default_factory=dict)  # see `Served.needs_readings`
    incomplete: Sequence[FiledInvoice] = ()  # those that lack a quantity, which are not among `invoices`
    minimum_filed: Mapping[Contract, int] = field(default_factory=dict)  # the `order` that first gave each

    def invoice(self, key: Key, period: str | None = None) -> Invoice | None:
        return self._invoices.get((key, period or self.period))

    def curve(self, key: Key, period: str | None = None) -> CurveSummary | None:
        return self._curves.get((key, period or self.period))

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
        invoices = (*self.other_invoices, *(filed.invoice for filed in self.invoices))
        return {(key_of(invoice), invoice.period): invoice for invoice in invoices}

    @cached_property
    def _curves(self) -> Mapping[tuple[Key, str], CurveSummary]:
        return {(key_of(curve), curve.period): curve for curve in (*self.other_curves, *self.curves)}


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
