"""The month's report as a PDF, with its charts."""

from sicli.analysis.market.report import topics
from sicli.analysis.market.report.layout import Section
from sicli.analysis.market.report.month import MonthReport
from sicli.pdf.document import BLUE, GREY, PdfDocument

_ROWS_SHOWN = 31
_CHART_PIXELS = 820
_TABLE_POINTS = 6.2
_PADDING_MM = 2.6
_WRAP_MM = 22  # what a column of names or sentences is sure to get


def render(report: MonthReport, *, demo: bool) -> bytes:
    pdf = PdfDocument(f"SICLI · {report.title}")
    pdf.paragraph(report.title, size=18, bold=True, colour=BLUE)
    for line in topics.preface(report, demo):
        pdf.paragraph(line)
    for each in topics.headlines(report):
        pdf.paragraph(f"{each.label}: {each.value} {each.unit}", bold=True)
        pdf.paragraph(" · ".join(each.changes) or "Sin mes anterior que comparar", size=8.5, colour=GREY)
    for section in topics.all_sections(report):
        _print_section(pdf, section)
    return bytes(pdf.output())


def _print_section(pdf: PdfDocument, section: Section) -> None:
    chart = section.chart(_CHART_PIXELS) if section.chart and section.rows else None
    pdf.heading(section.title, room=pdf.drawing_height(chart) + 50 if chart else 28)
    pdf.paragraph(section.note if section.rows else section.if_empty, size=8.5, colour=GREY)
    if not section.rows:
        return
    if chart:
        pdf.drawing(chart)
    header = [column.heading for column in section.columns]
    rows = [[column.text(row) for column in section.columns] for row in section.rows[:_ROWS_SHOWN]]
    widths = _column_widths(pdf, section, rows)
    pdf.grid(
        header,
        rows,
        widths,
        "".join("R" if each.kind.is_numeric else "L" for each in section.columns),
        _TABLE_POINTS,
    )
    pdf.ln(1)
    if section.footnote:
        pdf.paragraph(section.footnote, size=8, colour=GREY)
    if len(section.rows) > len(rows):
        cut = f"Van {len(rows)} de {len(section.rows):,} filas. El libro de Excel las trae todas."
        pdf.paragraph(cut, size=8, colour=GREY)


def _column_widths(pdf: PdfDocument, section: Section, rows: list[list[str]]) -> list[float]:
    """No figure and no word of a heading is broken. The columns that wrap share the room that is left."""
    widths = []
    for column, *cells in zip(section.columns, *rows, strict=True):
        pdf.set_font("sans", "B", _TABLE_POINTS)
        heading = max(map(pdf.get_string_width, column.heading.split()))
        pdf.set_font("sans", "", _TABLE_POINTS)
        body = _WRAP_MM if column.kind.wraps else max(map(pdf.get_string_width, cells))
        widths.append(max(heading, body if column.kind.is_numeric else min(body, _WRAP_MM)) + _PADDING_MM)
    spare, wrapping = max(pdf.epw - sum(widths), 0), sum(column.kind.wraps for column in section.columns)
    return [w + spare / wrapping if c.kind.wraps else w for w, c in zip(widths, section.columns, strict=True)]
