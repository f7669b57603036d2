"""What happens to each invented plant in a year: how it is billed, and when it changes hands or level."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import Enum, auto

from catalogs.periods import DAY, Days, first_day, last_day, shift
from sicli.sample.parties import STAGES_TO, Site, Supplier, invent_user

_FIRST_DAY, _LAST_DAY = date(2015, 1, 1), date(2040, 12, 31)
_MID_MONTH = range(8, 18)  # days that every cycle counts in their own month


class Event(Enum):
    SALE = auto()
    NEW_SUPPLIER = auto()
    NEW_LEVEL = auto()


@dataclass(frozen=True, slots=True)
class Deal:
    """One contract, with the site as it was on its days and the `event` that began it."""

    supplier: str
    site: Site
    days: Days
    event: Event | None = None


@dataclass(frozen=True, slots=True)
class Plant:
    """A supply and its contracts, end to end.

    The catalog lists its `billing_day`, but not the `drift` of a cycle within the norm's 3 days. A plant that
    `exceeds` its contracted power is billed the excess in field 29.
    """

    deals: tuple[Deal, ...]
    billing_day: int | None = None
    drift: int = 0
    exceeds: bool = False
    has_minimum: bool = False

    @property
    def site(self) -> Site:
        return self.deals[0].site

    @property
    def contracted_kw(self) -> Decimal:
        return Decimal(self.site.kw * 7 // 10) if self.exceeds else self.site.contracted_mw * 1000

    @property
    def minimum_kw(self) -> Decimal:
        return Decimal(self.site.kw * 8 // 10 if self.has_minimum else 0)

    def billed_days(self, period: str) -> Days:
        def closing(month: str) -> date:
            last = last_day(month)
            return last.replace(day=self.billing_day) if self.billing_day else last + self.drift * DAY

        return Days(closing(shift(period, -1)) + DAY, closing(period))


def invent_plants(suppliers: Sequence[Supplier], periods: Sequence[str], rng: random.Random) -> list[Plant]:
    return [_plant(own, site, suppliers, periods, rng) for own in suppliers for site in own.sites]


def mid_month(period: str, rng: random.Random) -> date:
    return first_day(period).replace(day=rng.choice(_MID_MONTH))


def _plant(
    own: Supplier, site: Site, suppliers: Sequence[Supplier], periods: Sequence[str], rng: random.Random
) -> Plant:
    cycle, power = rng.choice(("calendar", "listed", "drifting")), rng.choice(("", "", "excess", "minimum"))
    plant = Plant(
        deals=(),
        billing_day=rng.randint(20, 28) if cycle == "listed" else None,
        drift=rng.choice((-3, -2, -1, 1, 2, 3)) if cycle == "drifting" else 0,
        exceeds=power == "excess",
        has_minimum=power == "minimum",
    )
    deals = [Deal(own.code, site, Days(_FIRST_DAY, _LAST_DAY))]
    for period in sorted(rng.sample(periods[1:], rng.randint(0, 2))):
        opens_the_month = not plant.drift and rng.random() < 0.5
        day = plant.billed_days(period).first if opens_the_month else mid_month(period, rng)
        last, event = deals.pop(), rng.choice(list(Event))
        deals.append(replace(last, days=Days(last.days.first, day - DAY)))
        deals.append(replace(_after(event, last, suppliers, rng), days=Days(day, _LAST_DAY), event=event))
    return replace(plant, deals=tuple(deals))


def _after(event: Event, deal: Deal, suppliers: Sequence[Supplier], rng: random.Random) -> Deal:
    site = deal.site
    if event is Event.NEW_SUPPLIER:
        return replace(deal, supplier=rng.choice([s.code for s in suppliers if s.code != deal.supplier]))
    if event is Event.NEW_LEVEL:
        level = "AT" if site.level != "AT" else rng.choice(("MT", "MAT"))
        activity = replace(site.activity, level=level)
        return replace(deal, site=replace(site, activity=activity, stages=STAGES_TO[level]))
    # A buyer with plants of its own may make this one a large user's.
    owners = [other.user for supplier in suppliers for other in supplier.sites if other.user != site.user]
    newcomer = invent_user(rng.randrange(50_000, 100_000), site.activity, rng)
    return replace(deal, site=replace(site, user=rng.choice((newcomer, rng.choice(owners)))))
