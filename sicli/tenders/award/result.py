"""The result of an award."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from sicli.common.trace import Trace
from sicli.tenders.award.tender import Category, Offer


class Status(StrEnum):
    """What became of an offer."""

    AWARDED = "awarded"
    PARTIAL = "partial"
    WITHDRAWN = "withdrawn"
    NOT_NEEDED = "not_needed"
    NOT_OPENED = "not_opened"
    ABOVE_CAP = "above_cap"
    ABOVE_FIRM_POWER = "above_firm_power"
    DISQUALIFIED = "disqualified"


@dataclass(frozen=True, kw_only=True)
class OfferOutcome:
    """An offer's result. Only a valid offer has a `rank`; optional offers are ranked apart."""

    offer: Offer
    weighted_price: Decimal
    status: Status
    reason: str
    awarded_mw: Decimal = Decimal(0)
    rank: int | None = None
    ranking_price: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Allotment:
    """An offer's power for one row of demand, from `from_month` until the next allocation."""

    from_month: int
    offer: str
    distributor: str
    point: str
    category: Category
    fixed_mw: Decimal
    variable_mw: Decimal


@dataclass(frozen=True, kw_only=True)
class NewCall:
    """The limits on a new call (Art. 13). `repeatable` says whether more than one is allowed."""

    max_demand_mw: Decimal
    above_cap_mw: Decimal
    repeatable: bool


@dataclass(frozen=True, kw_only=True)
class Award:
    """The outcome of every offer, and the allocation of the awarded power."""

    title: str | None
    price_cap: Decimal
    lottery_seed: int
    required_mw: Decimal
    auctioned_mw: Decimal
    awarded_mw: Decimal
    uncovered_mw: Decimal
    new_call: NewCall
    offers: Sequence[OfferOutcome]
    allocation: Sequence[Allotment]
    warnings: Sequence[str]
    trace: Trace
