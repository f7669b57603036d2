"""Works out the cached summaries before anyone asks for them."""

from datetime import timedelta

from sqlalchemy.orm import Session

from sicli.analysis.charges import month_rates
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.compliance import grid
from sicli.analysis.market import load
from sicli.analysis.market.data import MarketData
from sicli.common import clock
from sicli.portal import Portal
from sicli.store import health, months, summaries
from sicli.store.summaries import EVERY_SUPPLIER, Subject

_OLDEST_WHILE_FILINGS_WAIT = timedelta(minutes=1)


def refresh(portal: Portal) -> None:
    """The last year of months, newest first. While submissions wait, only what the staff sees of the last."""
    with portal.db.read() as session:
        if _filings_wait(session):
            _keep_recent(MonthCharges.of(portal, session, None, None))
            return
        grid.grid(portal, session, grid.span(session, None, None))
        _refresh_market(MarketData(portal.db, session))
        periods = months.invoiced(session)[: grid.USUAL_MONTHS]
        for period in periods:
            for viewer in _stale_viewers(MonthCharges(portal, session, period)):
                session.close()
                if _filings_wait(session):
                    return
                MonthCharges(portal, session, period, viewer).refresh()
            session.close()
            if _filings_wait(session):
                return
            month_rates.current(MonthCharges(portal, session, period))


def _keep_recent(month: MonthCharges) -> None:
    if not month.is_left_to_workers():
        return
    oldest = clock.now() - _OLDEST_WHILE_FILINGS_WAIT
    if not (summary := month.last_summary()) or summary.computed_at < oldest:
        month.summary()
    if not (survey := month_rates.last(month)) or survey.computed_at < oldest:
        month_rates.current(month)
        market = MarketData(month.portal.db, month.session)
        market.refresh()
        load.refresh(market, month.period)


def _refresh_market(market: MarketData) -> None:
    market.refresh()
    for period in market.periods[: grid.USUAL_MONTHS]:
        load.refresh(market, period)


def _filings_wait(session: Session) -> bool:
    return health.measure(session).queue_depth > 0


def _stale_viewers(month: MonthCharges) -> list[str | None]:
    current = summaries.stamped(month.session, Subject.CHARGES, month.period, month.cache_key())
    viewers = [None, *months.filers(month.session, 5, month.period)]
    return [viewer for viewer in viewers if (viewer or EVERY_SUPPLIER) not in current]
