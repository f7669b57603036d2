"""A supply's charts: its timeline, its load curve, and its demand by day and hour."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from sicli.analysis.supplies.eras import Era, EraKind
from sicli.analysis.supplies.load_profile import LoadProfile
from sicli.charts import WIDE, bars, series
from sicli.charts.canvas import AMBER, NAVY, PALE_AMBER, PALE_BLUE, RED, RULE, Style
from sicli.charts.plot import Axis, Plot
from sicli.charts.series import NO_READING, PEAK_ENDS, PEAK_HOURS, PEAK_STARTS
from validators.model.curves import EMPTY, PER_DAY, kw

_BLUES = ("#e4edf8", "#c9dcf0", "#a9c6e6", "#86aeda", "#6195cc", "#3f7fc1", "#2a66a6", "#1b4f89", "#0f3a6b")
_PEAK_FRAME = Style(PEAK_HOURS.label, AMBER, 2.5)
_WEEKDAYS = ("lun", "mar", "mié", "jue", "vie", "sáb", "dom")
_DAY = timedelta(days=1)
_DAY_HEIGHT = 15
_ERA_COLOURS = {
    EraKind.AGREED: PALE_BLUE,
    EraKind.RENEWED: PALE_AMBER,
    EraKind.GAP: RED,
    EraKind.INVOICED: NAVY,
    EraKind.FACT: RULE,
}
_YEARS_BACK, _YEARS_AHEAD = 30, 10


def timeline(eras: Sequence[Era], today: date, width: int = WIDE) -> str:
    """An era with no end is drawn into next year. Far dates are cut, so that the rest can be read."""
    ends = (day for era in eras for day in (era.days.first, era.days.last))
    years = (today.year + 1 if day == date.max else day.year for day in ends)
    near = [min(max(year, today.year - _YEARS_BACK), today.year + _YEARS_AHEAD) for year in years]
    spans = [
        bars.Span(era.lane, era.days, Style(era.kind.value, _ERA_COLOURS[era.kind]), era.caption)
        for era in eras
    ]
    return bars.spans(width, spans, range(min(near), max(near) + 1), today)


def load_curve(profile: LoadProfile, width: int = WIDE) -> str:
    start = profile.starts_at
    gaps = [((gap.starts_at - start) / _DAY, (gap.ends_at - start) / _DAY) for gap in profile.gaps]
    peak = (profile.system_peak - start) / _DAY if profile.system_peak else None
    if peak is not None and not 0 < peak <= len(profile.days):
        peak = None  # it fell outside the cycle, and a neighbouring month's curve has that reading
    return series.load_curve(width, profile.days, _demand_kw(profile).tolist(), "kW", peak, gaps)


def heat_map(profile: LoadProfile, width: int = WIDE) -> str:
    days, demand = len(profile.days), _demand_kw(profile)
    step = (float(np.nan_to_num(demand).max()) or 1.0) / len(_BLUES)
    shades = np.minimum(np.floor(demand / step), len(_BLUES) - 1)
    scale = [
        Style(f"{n * step:,.0f} a {(n + 1) * step:,.0f} kW", _BLUES[n])
        for n in (0, len(_BLUES) // 2, len(_BLUES) - 1)
    ]
    hours = Axis(0, 24, [(hour, f"{hour:02}:00") for hour in range(0, 25, 2)], "Hora")
    dates = [(n + 0.5, f"{_WEEKDAYS[day.weekday()]} {day:%d}") for n, day in enumerate(profile.days)]
    legend = [*scale, _PEAK_FRAME, *[NO_READING] * bool(profile.gaps)]
    plot = Plot(width, days * _DAY_HEIGHT, hours, Axis(days, 0, dates), legend, grid=False)
    # Each shade lies over the lighter ones, so that no seam shows between two cells.
    for shade, colour in enumerate(_BLUES):
        plot.boxes(_runs(shades >= shade), colour)
    plot.boxes(_runs(profile.missing), NO_READING.colour)
    corners = [(PEAK_STARTS, 0), (PEAK_ENDS, 0), (PEAK_ENDS, days), (PEAK_STARTS, days), (PEAK_STARTS, 0)]
    plot.line(corners, _PEAK_FRAME)
    return plot.svg()


def _runs(chosen: NDArray[np.bool_]) -> list[tuple[float, float, float, float]]:
    """A box, in hours and days, for each run of chosen intervals within a day."""
    edges = np.argwhere(np.diff(chosen.reshape(-1, PER_DAY), prepend=False, append=False))
    return [(first / 4, day, last / 4, day + 1) for day, first, _, last in edges.reshape(-1, 4).tolist()]


def _demand_kw(profile: LoadProfile) -> NDArray[np.float64]:
    return np.where(profile.active > EMPTY, profile.active * float(kw(1)), np.nan)
