"""The range of months and the list of charges that an address of «Cargos» asks for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flask import request

from sicli.analysis.charges.account import ChargeAccount, Ledger, Span
from sicli.analysis.charges.month_summary import Line, ranked
from sicli.analysis.charges.ranking import Selection
from sicli.charges import Key, TollOutlier
from sicli.http.analysis_files import month_charges
from sicli.http.context import caller, portal
from sicli.web import query_filters
from sicli.web.presenters import month_pages


class Listing(NamedTuple):
    """The `ledger` follows only the supplier and the supply. The `lines` follow every filter."""

    account: ChargeAccount
    ledger: Ledger
    lines: Sequence[Line]
    outliers: Mapping[str, Mapping[Key, TollOutlier]]  # by month, where whole months were read


def span() -> Span:
    """One month, unless the address has `from` or `to`. Those may come in either order."""
    first, last = query_filters.period("from"), query_filters.period("to")
    if first and last:
        return Span(*sorted((first, last)))
    if first or last:
        return Span.asked(portal(), caller().supplier, first, last)
    period = month_charges(query_filters.period()).period
    return Span(period, period)


def listing(span: Span, *, waits: bool) -> Listing:
    """The differences, unless a filter asks for other charges, which only the months' summaries have."""
    selection = month_pages.selection()
    account = ChargeAccount(portal(), caller().supplier, only=selection.supplies, waits=waits)
    ledger = account.over(span, Selection(selection.supplier, selection.supply))
    if not (selection.looks_past_differences or request.args.get("verdict") == "any"):
        lines = [each.line for each in ledger.differences if selection.admits(each.line)]
        return Listing(account, ledger, lines, {})
    lines, outliers = [], {}
    for month in map(month_charges, account.invoiced.intersection(span.periods)):
        summary = ((not waits and month.without_waiting(month.summary)) or month.summary.current()).value
        lines += selection.lines(summary)
        outliers[month.period] = summary.outliers
    return Listing(account, ledger, ranked(lines), outliers)
