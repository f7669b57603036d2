"""The catalogs at one version, and how to look things up in them."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Generic, TypeVar

from catalogs import entries

E = TypeVar("E", bound=entries.Entry, covariant=True)


@dataclass(frozen=True)
class Catalog(Generic[E]):
    """One catalog: the entries of each key, in date order. It is false when it has no rows."""

    by_key: Mapping[Hashable, Sequence[E]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.by_key)

    def __iter__(self) -> Iterator[E]:
        return (entry for history in self.by_key.values() for entry in history)

    def latest(self, key: Hashable) -> E | None:
        history = self.by_key.get(key)
        return history[-1] if history else None

    def on(self, key: Hashable, day: date) -> E | None:
        return next((entry for entry in self.by_key.get(key, ()) if entry.covers(day)), None)

    def during(self, key: Hashable, first: date, last: date) -> list[E]:
        """The entries in force on at least one of those days."""
        return [e for e in self.by_key.get(key, ()) if e.valid_from <= last and first <= e.valid_to]


@dataclass(frozen=True, eq=False)
class Catalogs:
    """Every catalog. Code lists are keyed by their code; the comments give the other keys."""

    version: str = "none"
    suppliers: Catalog[entries.Supplier] = field(default_factory=Catalog)
    bars: Catalog[entries.Bar] = field(default_factory=Catalog)
    supplies: Catalog[entries.Supply] = field(default_factory=Catalog)
    renewals: Catalog[entries.Renewal] = field(default_factory=Catalog)
    ubigeo: Catalog[entries.Code] = field(default_factory=Catalog)
    ciiu: Catalog[entries.Code] = field(default_factory=Catalog)
    main_tolls: Catalog[entries.MainToll] = field(default_factory=Catalog)  # user_class
    secondary_tolls: Catalog[entries.SecondaryToll] = field(default_factory=Catalog)  # (demand_area, level)
    loss_factors: Catalog[entries.LossFactor] = field(default_factory=Catalog)  # (demand_area, stage)
    vad: Catalog[entries.Vad] = field(default_factory=Catalog)  # (distributor, sector or None)
    fose_factors: Catalog[entries.FoseFactor] = field(default_factory=Catalog)  # ()
    adopted_rates: Catalog[entries.AdoptedRate] = field(default_factory=Catalog)  # (period, rate, scope)
    system_peaks: Catalog[entries.SystemPeak] = field(default_factory=Catalog)  # period
    uit: Catalog[entries.Uit] = field(default_factory=Catalog)  # year
    indices: Catalog[entries.Index] = field(default_factory=Catalog)  # (period, name)
    closed_days: Catalog[entries.ClosedDay] = field(default_factory=Catalog)  # date
