"""What the pages about one month's charges share: its summary and its filters."""

from typing import NamedTuple, NoReturn, TypeVar

from flask import Response, abort, render_template

from catalogs.periods import in_words
from sicli.analysis.cache import Cached, Entry
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.charges.month_summary import MonthSummary
from sicli.analysis.charges.ranking import Flag, Selection
from sicli.charges import Certainty, DoubtId, Verdict, labels
from sicli.http.analysis_files import month_charges
from sicli.http.context import reading
from sicli.store import months
from sicli.web import query_filters

T = TypeVar("T")


class Shown(NamedTuple):
    month: MonthCharges
    entry: Entry[MonthSummary]

    @property
    def summary(self) -> MonthSummary:
        return self.entry.value


def summary(period: str | None = None) -> Shown:
    month = month_charges(period or query_filters.period())
    return Shown(month, entry_to_show(month, month.summary))


def entry_to_show(month: MonthCharges, cached: Cached[T]) -> Entry[T]:
    """A month that is slow to renew is shown as it last was, unless the user asks for current figures."""
    if not query_filters.yes_or_no("current"):
        if entry := month.without_waiting(cached):
            return entry
        if month.is_left_to_workers():
            _abort_as_computing(month)
    return cached.current()


def _abort_as_computing(month: MonthCharges) -> NoReturn:
    """Ends the request with a page that says so, rather than do a worker's job when the portal is busiest."""
    page = render_template(
        "charges/computing.html",
        period=month.period,
        supplier=query_filters.supplier(),
        options=options(month),
    )
    abort(Response(page))


def selection() -> Selection:
    return Selection(
        supplier=query_filters.supplier(),
        supply=query_filters.code("supply"),
        charge=query_filters.one_of("charge", labels.CHARGES),
        verdict=query_filters.one_of("verdict", Verdict),
        provisional=query_filters.yes_or_no("provisional"),
        flag=query_filters.one_of("flag", Flag),
        certainty=query_filters.one_of("certainty", Certainty),
        doubt=query_filters.one_of("doubt", DoubtId),
    )


def options(month: MonthCharges) -> dict[str, list[tuple[str, str]]]:
    asked = filter(None, (month.period, query_filters.period("from")))
    periods = sorted({*asked, *months.invoiced(reading(), month.viewer)}, reverse=True)
    return query_filters.options() | {"months": [(period, in_words(period)) for period in periods]}


def render(template: str, shown: Shown, **context: object) -> str:
    return render_template(
        template,
        period=shown.month.period,
        summary=shown.summary,
        entry=shown.entry,
        selection=selection(),
        options=options(shown.month),
        **context,
    )
