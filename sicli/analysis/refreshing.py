"""Builds the cached results before anyone asks for them."""

from datetime import timedelta
from typing import Any

from sicli.analysis import cache
from sicli.analysis.cache import Cached
from sicli.analysis.cache_keys import Inputs
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.compliance import grid
from sicli.analysis.market import load
from sicli.analysis.market.data import MarketData
from sicli.portal import Portal
from sicli.store import health, months

_OLDEST_WHILE_FILINGS_WAIT = timedelta(minutes=1)


def refresh(portal: Portal) -> None:
    """Renews the last twelve months, newest first. It stops when a submission arrives.

    While submissions wait, it renews only what the staff sees of the last month.
    """
    if _filings_wait(portal):
        _keep_recent(MonthCharges.of(portal, None, None))
        return
    with portal.db.read() as session:
        grid.grid(portal, session, grid.span(session, None, None))
        periods = months.invoiced(session)[: grid.USUAL_MONTHS]
        _refresh_market(MarketData(portal.db, session), *periods)
    for period in periods:
        for cached in _outdated(portal, period):
            if _filings_wait(portal):
                return
            cached.current()


def _outdated(portal: Portal, period: str) -> list[Cached[Any]]:
    """The month's results that a worker builds ahead, less those that are current."""
    month = MonthCharges(portal, period)
    with portal.db.read() as session:
        of_suppliers = [
            MonthCharges(portal, period, code).summary for code in months.filers(session, 5, period)
        ]
        return cache.outdated(Inputs(session), [month.summary, *of_suppliers, month.rates])


def _keep_recent(month: MonthCharges) -> None:
    if not month.is_left_to_workers():
        return
    if not _is_recent(month.summary):
        month.summary.current()
    if not _is_recent(month.rates):
        month.rates.current()
        with month.portal.db.read() as session:
            _refresh_market(MarketData(month.portal.db, session), month.period)


def _is_recent(cached: Cached[Any]) -> bool:
    entry = cached.last()
    return entry is not None and entry.age <= _OLDEST_WHILE_FILINGS_WAIT


def _refresh_market(market: MarketData, *periods_of_load: str) -> None:
    market.refresh()
    for period in periods_of_load:
        load.refresh(market, period)


def _filings_wait(portal: Portal) -> bool:
    with portal.db.read() as session:
        return health.measure(session).queue_depth > 0
