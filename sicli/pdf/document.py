"""The PDF page layout: fonts, margins, footer, paragraphs and tables."""

import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from xml.etree import ElementTree

import segno
from fpdf import FPDF, FontFace
from fpdf.enums import XPos, YPos
from fpdf.fonts import TTFFont

INK = (24, 33, 48)
BLUE = (15, 58, 107)
GREY = (88, 97, 112)
_PALE = (236, 241, 247)
_RULE = (196, 205, 216)
_MARGIN = 20
_FONT_FOLDER = Path(__file__).with_name("fonts")
_FONTS = {
    ("sans", ""): "DejaVuSans.ttf",
    ("sans", "B"): "DejaVuSans-Bold.ttf",
    ("mono", ""): "DejaVuSansMono.ttf",
}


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
        self.set_font("sans", "B" if bold else "", size)
        self.set_text_color(*colour)
        self.multi_cell(
            width, size * 0.5, self._printable(text), align="L", new_x=XPos.LMARGIN, new_y=YPos.NEXT
        )
        self.ln(1.2)

    def heading(self, text: str, room: float = 28) -> None:
        """A section heading. It starts a new page if fewer than `room` millimetres are left."""
        if self.will_page_break(room):
            self.add_page()
        self.ln(3)
        self.paragraph(text, size=10.5, bold=True, colour=BLUE)

    def facts(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._body_font(9)
        with self.table(
            col_widths=(1, 2.7),
            first_row_as_headings=False,
            borders_layout="NONE",
            text_align="LEFT",
            line_height=5,
            v_align="TOP",
        ) as table:
            for label, value in pairs:
                row = table.row()
                row.cell(label, style=FontFace(color=GREY))
                row.cell(self._printable(value), style=FontFace(emphasis="BOLD"))

    def grid(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[str]],
        widths: Sequence[float],
        align: str,
        size: float = 8,
    ) -> None:
        """`align` has a letter for each column: L, C, R, or M for a left-aligned monospace one."""
        self._body_font(size)
        with self.table(
            col_widths=tuple(widths),
            text_align=tuple(align.replace("M", "L")),
            borders_layout="HORIZONTAL_LINES",
            headings_style=FontFace(emphasis="BOLD", fill_color=_PALE),
            line_height=3.9 * size / 8,
            padding=(0.9, 1.2),
        ) as table:
            table.row(header)
            for cells in rows:
                row = table.row()
                for cell, kind in zip(cells, align, strict=True):
                    row.cell(
                        self._printable(cell),
                        style=FontFace(family="mono", size_pt=7.5) if kind == "M" else None,
                    )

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

    def _body_font(self, size: float) -> None:
        self.set_font("sans", "", size)
        self.set_text_color(*INK)

    def _printable(self, text: str) -> str:
        """A character that the font lacks is spelt by its code point, so that no name loses a letter."""
        return "".join(
            c if c == "\n" or ord(c) in self._drawable else f"[U+{ord(c):04X}]"
            for c in text.replace("\r", "")
        )
