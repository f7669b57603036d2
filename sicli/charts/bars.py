"""Charts with a row for each category: bars, the spread of a distribution, and spans of days."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from catalogs.periods import Days
from sicli.charts.canvas import GREY, INK, NAVY, PALE_BLUE, Style, shortened, text_width
from sicli.charts.plot import GRID, Axis, Plot

_ROW_HEIGHT = 26
_LABELS_SHARE = 0.42  # of the width, at most

_TAILS = Style("Del 10 % al 90 %", GREY, 1.5)
_MIDDLE_HALF = Style("La mitad central", PALE_BLUE)
_MEDIAN = Style("Mediana", NAVY, 3)
_TODAY = Style("Hoy", INK, 1.5, "5 3")
_SEAM = Style("", "#ffffff", 1)


class Bar(NamedTuple):
    """`caption` is written at the bar's end."""

    label: str
    value: float
    caption: str


class Spread(NamedTuple):
    """`percentiles` are the 10th, 25th, 50th, 75th and 90th."""

    label: str
    percentiles: Sequence[float]


class Span(NamedTuple):
    """Spans with one `label` share a row. `caption` is written inside, where it fits."""

    label: str
    days: Days
    style: Style
    caption: str


def bars(width: int, rows: Sequence[Bar], unit: str) -> str:
    plot = _row_plot(width, [row.label for row in rows], Axis.covering((row.value for row in rows), unit))
    plot.boxes(((0, n + 0.15, row.value, n + 0.85) for n, row in enumerate(rows)), PALE_BLUE)
    for n, row in enumerate(rows):
        start = min(plot.x(max(row.value, 0)) + 4, width - text_width(row.caption))
        plot.canvas.text(start, plot.y(n + 0.5), row.caption, colour=INK)
    return plot.svg()


def spreads(width: int, rows: Sequence[Spread], unit: str) -> str:
    x = Axis.covering((value for row in rows for value in row.percentiles), unit)
    plot = _row_plot(width, [row.label for row in rows], x, [_TAILS, _MIDDLE_HALF, _MEDIAN])
    for n, row in enumerate(rows):
        low, lower, median, upper, high = row.percentiles
        plot.line([(low, n + 0.5), (high, n + 0.5)], _TAILS)
        plot.boxes([(lower, n + 0.2, upper, n + 0.8)], _MIDDLE_HALF.colour)
        plot.line([(median, n + 0.2), (median, n + 0.8)], _MEDIAN)
    return plot.svg()


def spans(width: int, drawn: Sequence[Span], years: range, today: date) -> str:
    """The spans are cut to those calendar years."""
    shown = Days(date(years[0], 1, 1), date(years[-1], 12, 31))
    ticks = [(date(year, 1, 1).toordinal(), str(year)) for year in years]
    x = Axis(shown.first.toordinal(), shown.last.toordinal() + 1, ticks)
    labels = list(dict.fromkeys(span.label for span in drawn))
    legend = [*dict.fromkeys(span.style for span in drawn), *[_TODAY] * (today in shown)]
    plot = _row_plot(width, labels, x, legend)
    for span in drawn:
        if days := span.days & shown:
            row = labels.index(span.label)
            top, bottom, left = plot.y(row + 0.12), plot.y(row + 0.88), plot.x(days.first.toordinal())
            right = max(plot.x(days.last.toordinal() + 1), left + 3)  # a day's gap must still show
            plot.canvas.rectangles([(left, top, right, bottom)], span.style.colour)
            plot.canvas.line([(left, top), (left, bottom)], _SEAM)
            if span.caption and text_width(span.caption) + 8 <= right - left:
                plot.canvas.text(left + 4, plot.y(row + 0.5), span.caption, colour=INK)
    if today in shown:
        plot.vertical(today.toordinal(), _TODAY)
    return plot.svg()


def _row_plot(width: int, labels: Sequence[str], x: Axis, legend: Sequence[Style] = ()) -> Plot:
    ticks = [(n + 0.5, shortened(label, width * _LABELS_SHARE)) for n, label in enumerate(labels)]
    plot = Plot(width, _ROW_HEIGHT * len(labels), x, Axis(len(labels), 0, ticks), legend, grid=False)
    for value, _ in x.ticks:
        plot.vertical(value, GRID)
    return plot
