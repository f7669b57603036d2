"""Charts come in two widths, and the style sheet or the browser picks the one that fits the screen."""

from flask import request
from markupsafe import Markup

from sicli.charts import NARROW, WIDE, Chart


def chart_width() -> int:
    """The width that the request asks for, for a chart that has an address of its own."""
    return NARROW if request.args.get("size") == "narrow" else WIDE


def in_both_widths(chart: Chart) -> Markup:
    """Both drawings of a chart, to put inside its page. The canvas has escaped their text."""
    return Markup(chart(WIDE) + chart(NARROW))
