"""The timeline's answers for the invoices of one month, with what their curves add to them."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cache

from catalogs.entries import Supply
from catalogs.periods import Days, shift
from catalogs.snapshot import Catalogs
from sicli.charges.month import Key, MonthOnFile
from validators.model import timeline
from validators.model.curves import INTERVAL
from validators.model.timeline import Service, Timeline
from validators.rules.reconciliation import billed_over_curve

MOST_MISSING_DAYS = 3


class Served:
    """A method that takes no period speaks of the month being judged."""

    def __init__(self, month: MonthOnFile, catalogs: Catalogs) -> None:
        self.month, self.timeline = month, Timeline(catalogs, month.contracts, month.rucs)
        self.days = cache(self._days)
        self.billing_period = cache(self._billing_period)
        self.connections = cache(self._connections)

    def contracts(self, key: Key, period: str | None = None) -> Service:
        return self.timeline.service(key.supplier, key.supply, period or self.month.period).at(key.point)

    def contracts_on(self, key: Key, days: Days) -> Service:
        """The invoice's contracts on days that may lie outside its cycle."""
        if days == self.contracts(key).cycle:
            return self.contracts(key)
        own = (
            term for term in self.timeline.terms(key.supply, days) if term.contract.supplier == key.supplier
        )
        return Service(days, tuple(own)).at(key.point)

    def ruc(self, key: Key, period: str | None = None) -> str | None:
        return self.timeline.ruc(key.supplier, key.supply, period or self.month.period, key.point)

    def _billing_period(self, key: Key) -> Days:
        return timeline.billing_period(self.contracts(key).cycle, self.month.curve(key))

    def _connections(self, key: Key) -> list[Supply]:
        """The catalog's entries for the supply on the days served."""
        days = self.days(key, self.month.period) or self.contracts(key).expected_days
        return [entry for _, entry in timeline.connections(self.timeline.catalogs, key.supply, days)]

    def period_of_peak(self, key: Key, peak: datetime) -> str:
        """The month whose curve holds the system's peak, which may lie outside the billing period."""
        day, days = (peak - INTERVAL).date(), self.billing_period(key)
        return shift(self.month.period, (day > days.last) - (day < days.first))

    def needs_readings(self, key: Key) -> bool:
        """Whether a curve must be read whole: its meter has other curves, or it runs past its contracts."""
        has_others = sum(self.month.curve(other) is not None for other in self.month.filers[key.meter]) > 1
        return has_others or bool(self._past_its_contracts(key))

    def metered_days(self, key: Key) -> frozenset[date]:
        """The days that no contract of the invoice covers, and on which its curve has load all the same."""
        days, curve = self._past_its_contracts(key), self.month.whole_curves.get(key)
        return days & curve.days_with_load() if days and curve else days

    def unmetered_ends(self, key: Key, period: str) -> frozenset[date]:
        """The cycle's whole days before the curve's first reading and after its last.

        A curve that is as long as its cycle has none, wherever it starts.
        """
        curve, cycle = self.month.curve(key, period), self.contracts(key, period).cycle
        if curve is None or (curve.last - curve.first).days >= len(cycle) - 1:
            return frozenset()
        return frozenset(day for day in cycle if day not in curve.days)

    def took_turns(self, one: Key, other: Key, period: str) -> bool:
        """Whether one supplier followed the other. Each has days of its own, and they share one at most."""
        first, second = self.days_beside(one, [other], period), self.days_beside(other, [one], period)
        return len(first & second) <= 1 and bool(first - second) and bool(second - first)

    def days_beside(self, key: Key, others: Iterable[Key], period: str) -> frozenset[date]:
        """An invoice's days, less those at the ends of its curve that it did not meter and another served."""
        theirs = frozenset().union(*(self.days(other, period) for other in others))
        return self.days(key, period) - (self.unmetered_ends(key, period) & theirs)

    def days_in_turn(self, keys: Sequence[Key]) -> dict[Key, int]:
        """How many days each of a meter's successive suppliers served, of those that they billed."""
        curves = [curve for key in keys if (curve := self.month.curve(key))]
        if len(curves) == len(keys) and any(self.billing_period(k) != self.contracts(k).cycle for k in keys):
            billed = Days(min(curve.days.first for curve in curves), max(curve.days.last for curve in curves))
            return {key: len(self.contracts_on(key, billed).days) for key in keys}
        return {key: len(self.days_beside(key, set(keys) - {key}, self.month.period)) for key in keys}

    def _days(self, key: Key, period: str) -> frozenset[date]:
        """The contracts' days. With no contract known, or only a renewal, a short curve may cut them."""
        contracts = self.contracts(key, period)
        days, curve, invoice = (
            contracts.expected_days,
            self.month.curve(key, period),
            self.month.invoice(key, period),
        )
        if curve is None or len(unmetered := self.unmetered_ends(key, period) & days) <= MOST_MISSING_DAYS:
            return days
        if invoice and billed_over_curve(invoice, curve):
            return days
        return days - (unmetered - contracts.agreed_days)

    def _past_its_contracts(self, key: Key) -> frozenset[date]:
        contracts, curve = self.contracts(key), self.month.curve(key)
        if curve is None or not contracts or contracts.is_whole:
            return frozenset()
        return frozenset(contracts.cycle & curve.days) - contracts.days
