"""Draws an award's supply curve against its demand. Floats are used only for drawing."""

from collections.abc import Iterator
from typing import NamedTuple

from sicli.charts import WIDE
from sicli.charts.canvas import FONT_SIZE, INK, RED, Style, shortened
from sicli.charts.plot import Axis, Plot
from sicli.tenders.award import Award, OfferOutcome, Status

_AWARDED = Style("Adjudicada", "#8fbce6")
_OPTIONAL = Style("Adjudicada, opcional", "#a8dbc0")
_SPARE = Style("Válida, no adjudicada", "#dedede")
_ABOVE_CAP = Style("Supera el precio máximo", "#f6cdb8")
_PRICE = Style("", INK, 1.5)
_UNDISCOUNTED = Style("Sin el descuento hidroeléctrico", INK, 1.5, "2 3")
_DIVIDER = Style("", "#ffffff", 1)


class OfferBlock(NamedTuple):
    """One bar of the chart: the awarded or the unawarded part of an offer."""

    outcome: OfferOutcome
    mw: float
    style: Style

    @property
    def price(self) -> float:
        return float(self.outcome.ranking_price or self.outcome.weighted_price)

    @property
    def is_discounted(self) -> bool:
        return self.price != float(self.outcome.weighted_price)


def supply_blocks(result: Award) -> Iterator[OfferBlock]:
    """What was awarded, in its order, and then what was left, by price.

    A withdrawn offer does not keep its place, or the demand would cross the curve at the wrong offer.
    """
    left = []
    for outcome in result.offers:
        if outcome.awarded_mw:
            yield OfferBlock(
                outcome, float(outcome.awarded_mw), _OPTIONAL if outcome.offer.optional else _AWARDED
            )
        spare = float(outcome.offer.mw - outcome.awarded_mw)
        if outcome.status is Status.ABOVE_CAP:
            left.append(OfferBlock(outcome, spare, _ABOVE_CAP))
        elif outcome.rank and spare:
            left.append(OfferBlock(outcome, spare, _SPARE))
    yield from sorted(left, key=lambda block: block.price)


def supply_curve_svg(result: Award, width: int = WIDE) -> bytes:
    blocks, demand, cap = list(supply_blocks(result)), float(result.auctioned_mw), float(result.price_cap)
    demand_line = Style(f"Demanda subastada: {result.auctioned_mw} MW", INK, 2)
    cap_line = Style(f"Precio máximo: {result.price_cap}", RED, 1.5, "6 4")
    prices = [cap, *(float(block.outcome.weighted_price) for block in blocks)]
    discounts = [_UNDISCOUNTED for block in blocks if block.is_discounted]
    plot = Plot(
        width,
        340,
        Axis.covering([sum(block.mw for block in blocks), demand], "Potencia acumulada (MW)"),
        Axis.covering(prices, "Precio ponderado (ctm. S/ por kWh)"),
        [*dict.fromkeys([*(block.style for block in blocks), *discounts]), demand_line, cap_line],
    )
    start = 0.0
    for block in blocks:
        _draw_block(plot, block, start)
        start += block.mw
    plot.vertical(demand, demand_line)
    plot.horizontal(cap, cap_line)
    return plot.svg().encode()


def _draw_block(plot: Plot, block: OfferBlock, start: float) -> None:
    end = start + block.mw
    plot.boxes([(start, 0, end, block.price)], block.style.colour)
    plot.line([(start, 0), (start, block.price)], _DIVIDER)
    plot.line([(start, block.price), (end, block.price)], _PRICE)
    if block.is_discounted:
        plot.line([(x, float(block.outcome.weighted_price)) for x in (start, end)], _UNDISCOUNTED)
    if plot.x(end) - plot.x(start) >= FONT_SIZE:
        name = shortened(block.outcome.offer.id, 180)
        plot.canvas.text(
            plot.x((start + end) / 2), plot.y(block.price / 2), name, "middle", INK, upright=True
        )
