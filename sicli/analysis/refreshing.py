"""Builds the cached results before anyone asks for them."""

from datetime import timedelta
from typing import Any

from sicli.analysis import cache
from sicli.analysis.cache import Cached
from sicli.analysis.cache_keys import Inputs
from sicli.analysis.charges import month_differences
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.charges.settlement import LONGEST_RUN
from sicli.analysis.compliance import grid
from sicli.analysis.market import load
from sicli.analysis.market.data import MarketData
from sicli.portal import Portal
from sicli.store import health, months

_OLDEST_WHILE_FILINGS_WAIT = timedelta(minutes=1)


def refresh(portal: Portal) -> None:
    """Renews the last twelve months, newest first, then the earlier ones that may settle them.

    It stops when a submission arrives. While submissions wait, it renews only what the staff sees of the
    last month.
    """
    if _filings_wait(portal):
        _keep_recent(MonthCharges.of(portal, None, None))
        return
    with portal.db.read() as session:
        grid.grid(portal, session, grid.span(session, None, None))
        invoiced = months.invoiced(session)
        periods = invoiced[: grid.USUAL_MONTHS]
        _refresh_market(MarketData(portal.db, session), *periods)
    for period in invoiced[: grid.USUAL_MONTHS + LONGEST_RUN - 1]:
        for cached in _outdated(portal, period, is_recent=period in periods):
            if _filings_wait(portal):
                return
            cached.current()


def _outdated(portal: Portal, period: str, *, is_recent: bool) -> list[Cached[Any]]:
    """The month's results that a worker builds ahead, less those that are current."""
    month = MonthCharges(portal, period)
    with portal.db.read() as session:
        viewers = [None, *(months.filers(session, 5, period) if is_recent else ())]
        results: list[Cached[Any]] = [
            month_differences.cached(MonthCharges(portal, period, viewer)) for viewer in viewers
        ]
        return cache.outdated(Inputs(session), [*results, month.rates] if is_recent else results)


def _keep_recent(month: MonthCharges) -> None:
    if not month.is_left_to_workers():
        return
    if not _is_recent(differences := month_differences.cached(month)):
        differences.current()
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
