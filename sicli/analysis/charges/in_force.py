"""The charges of the data in force for one month, with their cached summary and the rates that they need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

from sqlalchemy.orm import Session

from catalogs.periods import in_words, shift
from sicli.analysis import cache
from sicli.analysis.cache import Cached, Entry
from sicli.analysis.cache_keys import CacheKey, Inputs
from sicli.analysis.charges import inputs, month_summary
from sicli.analysis.charges.month_summary import MonthSummary
from sicli.charges import Key, MonthOnFile, SupplyCharges, history_periods, recompute_each
from sicli.charges.proposals.survey import Survey, supplies_closing_early, survey
from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.common.tuning import without_garbage_collection
from sicli.portal import Portal
from sicli.store import catalogs, health, months, versions
from sicli.store.summaries import EVERY_SUPPLIER, Place, Subject
from sicli.store.versions import IN_FORCE, in_table

T = TypeVar("T")

QUICK_TO_RENEW = 300  # invoices; a summary this small is renewed before a page shows it


@dataclass(frozen=True)
class MonthCharges:
    """One month as `viewer` sees it: a supplier, or None for the regulator's staff."""

    portal: Portal
    period: str
    viewer: str | None = None

    @classmethod
    def of(cls, portal: Portal, period: str | None, viewer: str | None) -> "MonthCharges":
        """The month given, or else the last one that has invoices."""
        return cls(portal, period or last_invoiced(portal, viewer) or clock.last_closed_period(), viewer)

    @property
    def summary(self) -> Cached[MonthSummary]:
        """The month's charges without their traces. The staff's is updated only where filings changed it."""

        def work_out(session: Session, earlier: MonthSummary | None = None) -> MonthSummary:
            policy = self.portal.settings.policy
            return month_summary.work_out(session, self.period, self.viewer, policy, earlier)

        place = Place(Subject.CHARGES, self.period, self.viewer or EVERY_SUPPLIER)
        update = None if self.viewer else work_out
        return Cached(self.portal.db, place, MonthSummary, self._key, work_out, update)

    @property
    def rates(self) -> Cached[Survey]:
        """The rates that the month needs, and what all suppliers' invoices propose. Only staff may see it."""

        def build(session: Session) -> Survey:
            month = inputs.load(session, self.period)
            curves = chain(
                inputs.every_curve(session, self.period),
                inputs.every_curve(session, shift(self.period, 1), supplies_closing_early(month)),
            )
            return survey(month, catalogs.current(session), curves)

        return Cached(self.portal.db, Place(Subject.RATES, self.period), Survey, self._key, build)

    def without_waiting(self, cached: Cached[T]) -> Entry[T] | None:
        """The current entry or, if the month is slow to renew, the last usable one that was stored."""
        return cached.last() if self.is_slow_to_renew() else cached.current()

    def is_slow_to_renew(self) -> bool:
        with self.portal.db.read() as session:
            invoices = versions.count(session, in_table(5, self.period, self.viewer), IN_FORCE)
        return invoices > QUICK_TO_RENEW or self.is_left_to_workers()

    def is_left_to_workers(self) -> bool:
        """While filings queue up, the workers keep the staff's summary of the last month recent."""
        if self.viewer:
            return False
        with self.portal.db.read() as session:
            has_backlog = health.measure(session).has_backlog
        return has_backlog and self.period == last_invoiced(self.portal)

    def traced(self, session: Session, keys: Sequence[Key]) -> list[SupplyCharges]:
        """These invoices with their traces, in the order given."""
        month = inputs.load(session, self.period, {supply for _, supply, _ in keys})
        found = {each.key: each for each in self._recomputed(session, month, keys)}
        return [found[key] for key in keys]

    def of_supply(self, session: Session, supply: str) -> list[SupplyCharges]:
        """A supply's invoices with their traces: one for each supplier and point that billed it."""
        if found := list(self._recomputed(session, inputs.load(session, self.period, [supply]))):
            return found
        raise NotFoundError(f"No hay una factura vigente de ese suministro en {in_words(self.period)}.")

    def in_full(self, supplier: str | None) -> list[SupplyCharges]:
        """Every invoice, or one supplier's, with its rates and traces."""
        with cache.in_turn(self.portal.db) as session, without_garbage_collection():
            found = self._recomputed(session, inputs.load_for(session, self.period, supplier))
            return [each for each in found if supplier in (None, each.supplier)]

    def _recomputed(
        self, session: Session, month: MonthOnFile, only: Sequence[Key] | None = None
    ) -> Iterator[SupplyCharges]:
        known, policy = catalogs.current(session), self.portal.settings.policy
        return recompute_each(month, known, policy=policy, viewer=self.viewer, only=only)

    def _key(self, now: Inputs) -> CacheKey:
        filings = (
            now.monthly_filings([*history_periods(self.period), self.period, shift(self.period, 1)])
            + now.register_filings
        )
        tolerances = str(sorted(self.portal.settings.policy.tolerances.items()))
        return CacheKey(filings, now.history, now.catalogs, tolerances)


def last_invoiced(portal: Portal, supplier: str | None = None) -> str | None:
    """The last month that has invoices in force."""
    with portal.db.read() as session:
        return next(iter(months.invoiced(session, supplier)), None)
