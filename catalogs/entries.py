"""One row of each catalog, typed."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

_LOWEST_AT_KV, _HIGHEST_AT_KV = 30, 100


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """A row of any catalog. Both dates are inclusive, and an open end is `date.min` or `date.max`."""

    valid_from: date = date.min
    valid_to: date = date.max

    def covers(self, day: date) -> bool:
        return self.valid_from <= day <= self.valid_to


@dataclass(frozen=True, slots=True, kw_only=True)
class Code(Entry):
    code: str
    name: str
    from_history: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Supplier(Code):
    kind: str | None = None
    succeeded_by: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Bar(Code):
    kv: Decimal | None = None
    reference: bool | None = None

    @property
    def level(self) -> str | None:
        if not self.kv:
            return None
        return "MT" if self.kv < _LOWEST_AT_KV else "MAT" if self.kv > _HIGHEST_AT_KV else "AT"


@dataclass(frozen=True, slots=True, kw_only=True)
class Supply(Code):
    """A free user's supply. `stages` is empty at the BRG, and None where the catalog does not say."""

    demand_area: int | None = None
    level: str | None = None
    stages: tuple[str, ...] | None = None
    distributor: str | None = None
    sector: str | None = None
    large_user: bool | None = None
    billing_day: int | None = None

    @property
    def uses_distribution(self) -> bool | None:
        """Whether it is fed through a distributor's network. None where the catalog does not settle it."""
        if self.level and (self.level == "MT") == bool(self.distributor):
            return self.level == "MT"
        return None


@dataclass(frozen=True, slots=True, kw_only=True)
class Renewal(Code):
    automatic: bool | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Rate(Entry):
    source: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class MainToll(Rate):
    user_class: str
    soles_per_kw_month: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class SecondaryToll(Rate):
    demand_area: int
    level: str
    ctm_per_kwh: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class LossFactor(Rate):
    demand_area: int
    stage: str
    energy: Decimal
    power: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Vad(Rate):
    distributor: str
    peak: Decimal
    off_peak: Decimal
    pemt: Decimal
    ppmt: Decimal
    sector: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class FoseFactor(Rate):
    factor: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class AdoptedRate(Entry):
    """A rate that most suppliers' invoices agree on. `value` is a number, or a stamp for the system peak."""

    period: str
    rate: str
    scope: str | None = None
    value: str


@dataclass(frozen=True, slots=True, kw_only=True)
class SystemPeak(Entry):
    period: str
    stamp: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Uit(Entry):
    year: int
    soles: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Index(Entry):
    period: str
    name: str
    value: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class ClosedDay(Entry):
    """A day on which the office did not work, or the portal was down. No deadline ends on it."""

    reason: str
    date: date
