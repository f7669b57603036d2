"""The rates that a month needs and their proposals, cached in the store. For the regulator's staff alone."""

import json
from dataclasses import astuple
from datetime import datetime
from decimal import Decimal

from catalogs.rate_names import RateName
from sicli.analysis.charges import inputs
from sicli.analysis.charges.in_force import MonthCharges, recomputing
from sicli.charges.proposals.survey import NeededRate, Survey, survey
from sicli.charges.proposals.voting import Proposal
from sicli.charges.rates.keys import RateKey
from sicli.common.trace import Basis
from sicli.store import catalogs, summaries
from sicli.store.summaries import EVERY_SUPPLIER, Subject, Summary


def current(month: MonthCharges) -> Survey:
    if cached := at_hand(month):
        return cached
    session = month.session
    session.close()  # a request that waits its turn holds no connection
    with recomputing:
        if cached := at_hand(month):
            return cached
        found = survey(
            inputs.load(session, month.period),
            catalogs.current(session),
            inputs.every_curve(session, month.period),
        )
        whose = {"subject": Subject.RATES, "period": month.period, "supplier": EVERY_SUPPLIER}
        content = json.dumps(astuple(found), default=str).encode()
        summaries.keep(month.portal.db, [Summary(**whose, stamp=month.cache_key(), content=content)])
    return found


def without_waiting(month: MonthCharges) -> Survey | None:
    """For pages. Where the month is slow to renew, it is the last that a worker made, if any."""
    return last(month) if month.is_slow_to_renew() else current(month)


def at_hand(month: MonthCharges) -> Survey | None:
    """The cached survey, if it is current."""
    return _unpack(
        summaries.content(month.session, Subject.RATES, month.period, EVERY_SUPPLIER, month.cache_key())
    )


def last(month: MonthCharges) -> Survey | None:
    """The cached survey, even if filings have arrived since."""
    key = month.key_without_filings()
    return _unpack(summaries.content_like(month.session, Subject.RATES, month.period, EVERY_SUPPLIER, key))


def _unpack(content: bytes | None) -> Survey | None:
    if content is None:
        return None
    period, rates, undescribed, lacks_uit, computed_at = json.loads(content)
    needed = [
        NeededRate(
            RateKey(RateName(name), tuple(parts)),
            basis and Basis(basis),
            value,
            invoices,
            Decimal(soles),
            proposal and Proposal(*proposal),
        )
        for (name, parts), basis, value, invoices, soles, proposal in rates
    ]
    return Survey(period, needed, undescribed, lacks_uit, datetime.fromisoformat(computed_at))
