"""The charges of the data in force for one month, with their summary cached in the store."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy.orm import Session

from catalogs.periods import in_words
from sicli.analysis import cache_keys
from sicli.analysis.charges import inputs, month_summary
from sicli.analysis.charges.month_summary import MonthSummary
from sicli.charges import Key, MonthOnFile, SupplyCharges, history_periods, recompute_each
from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.portal import Portal
from sicli.store import catalogs, health, months, summaries, versions
from sicli.store.summaries import EVERY_SUPPLIER, Subject, Summary
from sicli.store.versions import IN_FORCE, in_table

# Python runs one thread at a time: with one recomputation a process, other requests still get their turns.
recomputing = threading.Lock()
QUICK_TO_RENEW = 300  # invoices; a summary this small is renewed before a page shows it


@dataclass(frozen=True)
class MonthCharges:
    """`viewer` is the supplier who looks, or None for the regulator's staff."""

    portal: Portal
    session: Session
    period: str
    viewer: str | None = None

    @classmethod
    def of(cls, portal: Portal, session: Session, period: str | None, viewer: str | None) -> "MonthCharges":
        """Without a period, the last month that has invoices."""
        period = period or next(iter(months.invoiced(session, viewer)), clock.last_closed_period())
        return cls(portal, session, period, viewer)

    def cache_key(self) -> str:
        filings = months.acceptances_touching(self.session, [*history_periods(self.period), self.period])
        return f"{self.key_without_filings()}{filings}"

    def key_without_filings(self) -> str:
        tolerances = sorted(self.portal.settings.policy.tolerances.items())
        return f"{cache_keys.of_program_and_catalogs(self.session)} {tolerances} "

    def summary_at_hand(self) -> MonthSummary | None:
        """The cached summary, if it is current."""
        packed = summaries.content(self.session, Subject.CHARGES, self.period, self._owner, self.cache_key())
        return month_summary.unpack(packed) if packed else None

    def last_summary(self) -> MonthSummary | None:
        """The cached summary, even if filings have arrived since. A change of catalogs voids it."""
        packed = summaries.content_like(
            self.session, Subject.CHARGES, self.period, self._owner, self.key_without_filings()
        )
        return month_summary.unpack(packed) if packed else None

    def summary(self) -> MonthSummary:
        """Call it before other reads: if it must be worked out, the session moves on to that moment."""
        return self.summary_at_hand() or self.refresh()

    def summary_for_a_page(self) -> tuple[MonthSummary, bool]:
        """With whether it is current. One that is slow to renew is shown as it last was."""
        if current := self.summary_at_hand():
            return current, True
        older = self.older_summary_for_a_page()
        return (older, False) if older else (self.refresh(), True)

    def older_summary_for_a_page(self) -> MonthSummary | None:
        return self.last_summary() if self.is_slow_to_renew() else None

    def is_slow_to_renew(self) -> bool:
        invoices = versions.count(self.session, in_table(5, self.period, self.viewer), IN_FORCE)
        return invoices > QUICK_TO_RENEW or self.is_left_to_workers()

    def is_left_to_workers(self) -> bool:
        """While filings queue up, the workers keep the staff's summary of the last month recent."""
        if self.viewer or not health.measure(self.session).has_backlog:
            return False
        return self.period in months.invoiced(self.session)[:1]

    def refresh(self) -> MonthSummary:
        self.session.close()  # a request that waits its turn holds no connection
        with recomputing:
            if current := self.summary_at_hand():
                return current
            earlier, policy = None if self.viewer else self.last_summary(), self.portal.settings.policy
            packed = month_summary.work_out(self.session, self.period, self.viewer, policy, earlier)
            whose = {"subject": Subject.CHARGES, "period": self.period, "supplier": self._owner}
            summaries.keep(self.portal.db, [Summary(**whose, stamp=self.cache_key(), content=packed)])
        return month_summary.unpack(packed)

    def traced(self, keys: Sequence[Key]) -> list[SupplyCharges]:
        """These invoices with their traces, in the order given."""
        month = inputs.load(self.session, self.period, {supply for _, supply, _ in keys})
        found = {each.key: each for each in self._recomputed(month, keys)}
        return [found[key] for key in keys]

    def of_supply(self, supply: str) -> list[SupplyCharges]:
        """With their traces: one for each supplier and point that invoiced it."""
        if found := list(self._recomputed(inputs.load(self.session, self.period, [supply]))):
            return found
        raise NotFoundError(f"No hay una factura vigente de ese suministro en {in_words(self.period)}.")

    def in_full(self, supplier: str | None) -> list[SupplyCharges]:
        """Every invoice, or one supplier's, with its rates and traces."""
        self.session.close()
        with recomputing:
            found = self._recomputed(inputs.load_for(self.session, self.period, supplier))
            return [each for each in found if supplier in (None, each.supplier)]

    def _recomputed(self, month: MonthOnFile, only: Sequence[Key] | None = None) -> Iterator[SupplyCharges]:
        known, policy = catalogs.current(self.session), self.portal.settings.policy
        return recompute_each(month, known, policy=policy, viewer=self.viewer, only=only)

    @property
    def _owner(self) -> str:
        return self.viewer or EVERY_SUPPLIER
