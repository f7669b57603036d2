"""An SVG document and its shapes. It has no style sheet, so a page can hold it under a strict policy."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal
from xml.etree.ElementTree import Element, SubElement, tostring

INK, GREY, RULE = "#182130", "#525c6b", "#d3dae3"
NAVY, BLUE, PALE_BLUE = "#0f3a6b", "#3f7fc1", "#a9c6e6"
AMBER, PALE_AMBER, RED = "#b87400", "#fbe7bb", "#d1262b"

FONT_SIZE = 12
LINE_HEIGHT = 18

Point = tuple[float, float]

# A PDF has the first under that name, and a browser takes the next that it has.
_FONTS = "sans, system-ui, Segoe UI, Liberation Sans, sans-serif"
_CHARACTER_WIDTH = 0.58 * FONT_SIZE
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Style:
    """How something is drawn, and its name in the legend. With a `line_width` it is a line, else a fill."""

    label: str
    colour: str
    line_width: float = 0
    dashes: str | None = None


class Canvas:
    """Coordinates are pixels from the top left corner."""

    def __init__(self, width: int) -> None:
        self.width = width
        self._root = Element("svg", xmlns="http://www.w3.org/2000/svg")
        self._background = self._add("rect", width=width, fill="#ffffff")

    def rectangles(self, boxes: Iterable[tuple[float, float, float, float]], colour: str) -> None:
        """Each box is left, top, right and bottom."""
        outlines = (f"M{x0:.1f} {y0:.1f}H{x1:.1f}V{y1:.1f}H{x0:.1f}Z" for x0, y0, x1, y1 in boxes)
        if path := "".join(outlines):
            self._add("path", d=path, fill=colour)

    def line(self, points: Iterable[Point], style: Style) -> None:
        """Draws a line, which breaks where a point's y is NaN. A point left alone shows as a dot."""
        steps, broken = [], True
        for x, y in points:
            if not math.isnan(y):
                steps.append(f"M{x:.1f} {y:.1f}h0.1" if broken else f"L{x:.1f} {y:.1f}")
            broken = math.isnan(y)
        if steps:
            stroke = {"stroke": style.colour, "stroke_width": style.line_width, "stroke_linejoin": "round"}
            ends = {"stroke_dasharray": style.dashes} if style.dashes else {"stroke_linecap": "round"}
            self._add("path", d="".join(steps), fill="none", **stroke, **ends)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        anchor: Literal["start", "middle", "end"] = "start",
        colour: str = GREY,
        *,
        upright: bool = False,
    ) -> None:
        """`y` is the middle of the letters."""
        place = {"x": f"{x:.1f}", "y": f"{y + FONT_SIZE / 3:.1f}", "text_anchor": anchor}
        turn = {"transform": f"rotate(-90 {x:.1f} {y:.1f})"} if upright else {}
        element = self._add("text", **place, **turn, fill=colour, font_family=_FONTS, font_size=FONT_SIZE)
        element.text = _NOT_IN_XML.sub(" ", text)

    def legend(self, styles: Sequence[Style]) -> float:
        """Draws the legend at the top, in as many rows as it needs, and returns its height."""
        x, y = 0.0, LINE_HEIGHT / 2
        for style in styles:
            width = 24 + text_width(style.label)
            if x and x + width > self.width:
                x, y = 0, y + LINE_HEIGHT
            if style.line_width:
                self.line([(x + 1, y), (x + 17, y)], style)
            else:
                self.rectangles([(x, y - 5, x + 18, y + 5)], style.colour)
            self.text(x + 24, y, style.label, colour=INK)
            x += width + 20
        return y + LINE_HEIGHT / 2 if styles else 0

    def svg(self, height: float) -> str:
        size = {"width": str(self.width), "height": f"{height:.0f}"}
        self._background.set("height", size["height"])
        self._root.attrib |= {**size, "viewBox": f"0 0 {size['width']} {size['height']}"}
        return tostring(self._root, encoding="unicode")

    def _add(self, tag: str, **attributes: object) -> Element:
        return SubElement(self._root, tag, {k.replace("_", "-"): str(v) for k, v in attributes.items()})


def text_width(text: str) -> float:
    """An estimate: the font is the reader's."""
    return len(text) * _CHARACTER_WIDTH


def shortened(text: str, width: float) -> str:
    return text if text_width(text) <= width else text[: int(width / _CHARACTER_WIDTH) - 1].rstrip() + "…"
