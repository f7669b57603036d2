"""The PDF page layout: fonts, margins, footer, paragraphs and tables.

Paragraphs and tables break their own lines. fpdf2 measures a line anew for each character that it adds, and
each cell twice, which is too slow for an annex of hundreds of pages.
"""

import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import segno
from fpdf import FPDF
from fpdf.fonts import TTFFont

INK = (24, 33, 48)
BLUE = (15, 58, 107)
GREY = (88, 97, 112)
_PALE = (236, 241, 247)
_RULE = (196, 205, 216)
_MARGIN = 20
_CELL_PADDING_X, _CELL_PADDING_Y = 1.2, 0.9
_FONT_FOLDER = Path(__file__).with_name("fonts")
_FONTS = {
    ("sans", ""): "DejaVuSans.ttf",
    ("sans", "B"): "DejaVuSans-Bold.ttf",
    ("mono", ""): "DejaVuSansMono.ttf",
}


class _Style(NamedTuple):
    size: float
    bold: bool = False
    family: str = "sans"
    colour: tuple[int, int, int] = INK
    align: str = "L"


class _Cell(NamedTuple):
    lines: Sequence[str]
    style: _Style
    width: float


class PdfDocument(FPDF):
    """An A4 document in the portal's style."""

    def __init__(self, running_title: str) -> None:
        super().__init__(format="A4")
        self._running_title = running_title
        for (family, style), name in _FONTS.items():
            self.add_font(family, style, _FONT_FOLDER / name)
        fonts = [font for font in self.fonts.values() if isinstance(font, TTFFont) and "sans" in font.fontkey]
        self._drawable = set.intersection(*(set(font.cmap) for font in fonts))
        self.alias_nb_pages("\0pages")  # the usual {nb} would be replaced in a user's text too
        self.set_margins(_MARGIN, 18, _MARGIN)
        self.set_auto_page_break(True, 22)
        self.set_draw_color(*_RULE)
        self.set_lang("es-PE")
        self.set_title(running_title)
        self.add_page()

    def footer(self) -> None:
        self.set_y(-15)
        self.set_font("sans", "", 7.5)
        self.set_text_color(*GREY)
        self.cell(self.epw, 5, f"{self._running_title} · Página {self.page_no()} de \0pages", border="T")

    def paragraph(
        self,
        text: str,
        *,
        size: float = 9.5,
        bold: bool = False,
        colour: tuple[int, int, int] = INK,
        width: float = 0,
    ) -> None:
        self._row([self._cell(text, _Style(size, bold, colour=colour), width or self.epw)], size * 0.5)
        self.ln(1.2)

    def heading(self, text: str, room: float = 28) -> None:
        """A section heading. It starts a new page if fewer than `room` millimetres are left."""
        if self.will_page_break(room):
            self.add_page()
        self.ln(3)
        self.paragraph(text, size=10.5, bold=True, colour=BLUE)

    def facts(self, pairs: Iterable[tuple[str, str]]) -> None:
        for label, value in pairs:
            label_cell = self._cell(label, _Style(9, colour=GREY), self.epw * 0.27)
            self._row([label_cell, self._cell(value, _Style(9, bold=True), self.epw * 0.73)], 5)

    def grid(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[str]],
        widths: Sequence[float],
        align: str,
        size: float = 8,
    ) -> None:
        """`align` has a letter for each column: L, C, R, or M for a left-aligned monospace one."""
        widths, leading = [self.epw * width / sum(widths) for width in widths], 3.9 * size / 8
        styles = [_Style(7.5, family="mono") if kind == "M" else _Style(size, align=kind) for kind in align]
        headings = [*map(self._cell, header, (_Style(size, True, align=kind) for kind in align), widths)]

        def height(cells: Sequence[_Cell]) -> float:
            return max(len(cell.lines) for cell in cells) * leading + 2 * _CELL_PADDING_Y

        def draw(cells: Sequence[_Cell]) -> None:
            self.y += _CELL_PADDING_Y
            self._row(cells, leading)
            self.y += _CELL_PADDING_Y

        def draw_headings(room_below: float) -> None:
            if self.will_page_break(height(headings) + room_below):
                self.add_page()
            with self.local_context(fill_color=_PALE):
                self.rect(self.l_margin, self.y, self.epw, height(headings), style="F")
            draw(headings)

        body = [[self._cell(*each) for each in zip(row, styles, widths, strict=True)] for row in rows]
        draw_headings(height(body[0]) if body else 0)
        for number, cells in enumerate(body):
            if number and self.will_page_break(height(cells)):
                draw_headings(height(cells))
            self.line(self.l_margin, self.y, self.l_margin + self.epw, self.y)
            draw(cells)

    def drawing(self, svg: str) -> None:
        """A chart, across the page."""
        root = ElementTree.fromstring(svg)
        for element in root.iter():
            element.text = element.text and self._printable(element.text)
        self.image(
            io.BytesIO(ElementTree.tostring(root, "utf-8", xml_declaration=True)),
            w=self.epw,
            h=self.drawing_height(svg),
        )
        self.ln(2)

    def drawing_height(self, svg: str) -> float:
        size = ElementTree.fromstring(svg).attrib
        return self.epw * float(size["height"]) / float(size["width"])

    def qr_code(self, url: str, x: float, y: float, side: float) -> None:
        matrix = segno.make_qr(url, error="m").matrix
        module = side / len(matrix)
        with self.local_context(fill_color=0, draw_color=0, line_width=0.03):
            for down, row in enumerate(matrix):
                for across, dark in enumerate(row):
                    if dark:
                        self.rect(x + across * module, y + down * module, module, module, style="DF")
        self.link(x, y, side, side, url)

    def _cell(self, text: str, style: _Style, width: float) -> _Cell:
        room, paragraphs = width - 2 * _CELL_PADDING_X, self._printable(text).split("\n")
        return _Cell([line for each in paragraphs for line in self._wrapped(each, style, room)], style, width)

    def _wrapped(self, text: str, style: _Style, room: float) -> Iterator[str]:
        """Breaks at the last space that fits, or inside a word that is wider than the line."""
        start, used = 0, 0.0
        for end, width in enumerate(self._widths(text, style)):
            used += width
            if used > room and end > start and text[end] != " ":
                space = text.rfind(" ", start + 1, end)
                yield text[start : end if space < 0 else space]
                start = end if space < 0 else space + 1
                used = sum(self._widths(text[start : end + 1], style))
        yield text[start:]

    def _widths(self, text: str, style: _Style) -> list[float]:
        """Each character's, in millimetres. A font gives them in thousandths of its size."""
        font, scale = self.fonts[style.family + "B" * style.bold], style.size / 1000 / self.k
        assert isinstance(font, TTFFont)
        return [font.cw[ord(character)] * scale for character in text]

    def _row(self, cells: Sequence[_Cell], leading: float) -> None:
        """Writes cells side by side. What does not fit on the page continues on the next."""
        count = max(len(cell.lines) for cell in cells)
        while count:
            if self.will_page_break(leading):
                self.add_page()
            fitting = min(count, max(int((self.page_break_trigger - self.y) / leading + 1e-6), 1))
            left = self.l_margin
            for cell in cells:
                self._write(cell._replace(lines=cell.lines[:fitting]), left, leading)
                left += cell.width
            cells, count = [cell._replace(lines=cell.lines[fitting:]) for cell in cells], count - fitting
            self.y += fitting * leading

    def _write(self, cell: _Cell, left: float, leading: float) -> None:
        style = cell.style
        self.set_font(style.family, "B" * style.bold, style.size)
        self.set_text_color(*style.colour)
        for number, line in enumerate(cell.lines):
            x = left + _CELL_PADDING_X
            if share := {"R": 1, "C": 0.5}.get(style.align):
                x += share * (cell.width - 2 * _CELL_PADDING_X - sum(self._widths(line, style)))
            self.text(x, self.y + (number + 0.5) * leading + 0.3 * self.font_size, line)

    def _printable(self, text: str) -> str:
        """A character that the font lacks is spelt by its code point, so that no name loses a letter."""
        return "".join(
            c if c == "\n" or ord(c) in self._drawable else f"[U+{ord(c):04X}]"
            for c in text.replace("\r", "")
        )
