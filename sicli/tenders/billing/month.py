"""One month of supply, at one supply point and for one category of users."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from sicli.tenders.indexation import Bar, Contract, MonthlyIndices


@dataclass(frozen=True, kw_only=True)
class Supply(Contract):
    """A contract with its power for the month (Anexo A)."""

    fixed_mw: Decimal
    variable_mw: Decimal


@dataclass(frozen=True, kw_only=True)
class MeteredBar(Bar):
    """`demand_mw` is the bar's demand at the SEIN's peak (clause 9.7), not its own maximum."""

    demand_mw: Decimal
    reactive_soles: Decimal = Decimal(0)


@dataclass(frozen=True, kw_only=True)
class Days:
    """Days of the month, both included. The default is all of it."""

    from_day: int = 1
    to_day: int = 31

    def within(self, days_in_month: int) -> range:
        return range(self.from_day, min(self.to_day, days_in_month) + 1)


@dataclass(frozen=True, kw_only=True)
class Consumption(Days):
    bar: str
    peak_mwh: Decimal
    off_peak_mwh: Decimal


@dataclass(frozen=True, kw_only=True)
class Charge(Days):
    """A regulated charge that is added to the prices (clause 11.1). Without a `bar`, at every bar."""

    name: str
    bar: str | None = None
    power: Decimal = Decimal(0)
    peak: Decimal = Decimal(0)
    off_peak: Decimal = Decimal(0)


@dataclass(frozen=True, kw_only=True)
class Month:
    period: str
    contracts: Sequence[Supply]
    bars: Sequence[MeteredBar]
    energy: Sequence[Consumption]
    indices: Sequence[MonthlyIndices] = ()
    charges: Sequence[Charge] = ()
    due_day: int | None = None
    delay_days: int = 0
    title: str | None = None
