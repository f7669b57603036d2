"""The pages of «Mercado»: one for each topic of the month's report."""

from flask import Blueprint, Response, render_template

from catalogs.periods import in_words
from sicli.analysis.market.report import topics
from sicli.analysis.market.report.month import MonthReport
from sicli.analysis.market.report.topics import Topic
from sicli.http import market_files
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, reading
from sicli.store import health
from sicli.web import query_filters
from sicli.web.presenters.chart_widths import in_both_widths

blueprint = Blueprint("market", __name__, url_prefix="/market")

_ROWS_SHOWN = 100


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def show() -> str:
    data = market_files.market_data(query_filters.code("supplier"), accepts_older=_may_show_older_figures())
    report = MonthReport(data, query_filters.period())
    topic, groupings = query_filters.one_of("topic", Topic) or Topic.SUMMARY, topics.groupings(report)
    grouping = (query_filters.one_of("by", groupings) or groupings[0]) if topic is Topic.GROUPS else None
    periods = sorted({report.period, *report.data.periods}, reverse=True)
    return render_template(
        "market/show.html",
        report=report,
        topic=topic,
        topics=Topic,
        grouping=grouping,
        groupings=[(each, each.label.capitalize()) for each in groupings],
        months=[(each, in_words(each).capitalize()) for each in periods],
        options=query_filters.options(),
        completeness=topics.completeness(report),
        origin=topics.origin(report),
        headlines=topics.headlines(report) if topic is Topic.SUMMARY else [],
        sections=topics.sections(report, topic, grouping),
        in_both_widths=in_both_widths,
        rows_shown=_ROWS_SHOWN,
    )


def _may_show_older_figures() -> bool:
    """A supplier expects to see what it has just filed."""
    if caller().supplier or query_filters.yes_or_no("current"):
        return False
    return health.measure(reading()).has_backlog


@blueprint.get("/report.pdf")
@allow(*SUPPLIER_OR_STAFF)
def as_pdf() -> Response:
    return market_files.report_file(query_filters.period(), query_filters.code("supplier"), "pdf")


@blueprint.get("/report.xlsx")
@allow(*SUPPLIER_OR_STAFF)
def as_xlsx() -> Response:
    return market_files.report_file(query_filters.period(), query_filters.code("supplier"), "xlsx")
