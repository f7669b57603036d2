"""The annex as a PDF: the total first, then each customer's charges, then each calculation."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby

from catalogs import formats
from catalogs.formats import soles
from catalogs.periods import in_words
from sicli.charges import labels
from sicli.charges.totalling import Tally
from sicli.oversight.annex import content
from sicli.oversight.annex.content import Annex, Sums
from sicli.oversight.differences import Difference, name_of
from sicli.pdf.document import BLUE, GREY, PdfDocument

_AMOUNTS = ("Facturado (S/)", "Esperado (S/)", "Diferencia (S/)")


def render(annex: Annex) -> bytes:
    pdf = PdfDocument(f"{annex.title} · {annex.supplier}{' (datos ficticios)' if annex.demo else ''}")
    pdf.set_creation_date(annex.issued_at)
    _letterhead(pdf, annex)
    _summary(pdf, annex)
    _charges(pdf, annex)
    pdf.heading("3. Cómo leer este anexo y cómo responder")
    for paragraph in (*annex.how_to_read(), annex.how_to_reply()):
        pdf.paragraph(paragraph, size=8.5)
    pdf.heading("4. Cálculo de cada cargo", room=110)
    for number, line in enumerate(annex.differences, 1):
        _calculation(pdf, annex, number, line)
    return bytes(pdf.output())


def _letterhead(pdf: PdfDocument, annex: Annex) -> None:
    pdf.paragraph(" · ".join(filter(None, (annex.operator_name, "SICLI"))), size=9, colour=GREY)
    pdf.paragraph(annex.title, size=20, bold=True, colour=BLUE)
    pdf.paragraph("Diferencias en los cargos regulados facturados a usuarios libres", size=11)
    pdf.line(pdf.l_margin, pdf.y, pdf.w - pdf.r_margin, pdf.y)
    pdf.ln(3)
    for warning in annex.warnings():
        pdf.paragraph(warning, bold=True)
    pdf.facts(annex.facts())


def _summary(pdf: PdfDocument, annex: Annex) -> None:
    total, months = Sums.of(annex.differences), list(annex.by_month())
    tally = Tally()
    for line in annex.differences:
        tally.add(line.difference)
    sides = {"de más": tally.over, "de menos": -tally.under}
    stated = " y ".join(f"{soles(amount)} facturados {side}" for side, amount in sides.items() if amount)
    pdf.heading(f"1. Diferencia total: {stated}")
    parts = [
        (label, formats.number(count), formats.amount(amount)) for label, count, amount in annex.totals()
    ]
    if parts[1:]:
        parts.append(("Total", formats.number(len(annex.differences)), formats.amount(total.difference)))
    pdf.grid(("Concepto", "Cargos", _AMOUNTS[2]), parts, (116, 22, 32), "LRR")
    for label, interest in annex.total_interest():
        pdf.ln(2)
        pdf.paragraph(f"{label}: {soles(interest)}.", size=9, bold=True)
    if months[1:]:
        pdf.ln(3)
        rows = [(in_words(period).capitalize(), *_amounts(sums)) for period, sums in months]
        pdf.grid(("Mes", *_AMOUNTS), [*rows, ("Total", *_amounts(total))], (74, 32, 32, 32), "LRRR")


def _charges(pdf: PdfDocument, annex: Annex) -> None:
    pdf.heading("2. Cargos por usuario y suministro", room=50)
    header = ("N.º", "Mes", "Cargo y punto", *_AMOUNTS, "Resultado")
    for supply, group in groupby(enumerate(annex.differences, 1), key=lambda pair: pair[1].key.supply):
        lines = dict(group)
        registered = next(iter(lines.values())).registration
        if pdf.will_page_break(44):
            pdf.add_page()
        customer = (
            f"{registered.user or 'Usuario'} · RUC {registered.ruc}" if registered else content.UNREGISTERED
        )
        pdf.paragraph(customer, size=9, bold=True)
        pdf.paragraph(f"Suministro {supply}{f' · {registered.name}' if registered else ''}", size=8.5)
        for point in sorted({line.key.point for line in lines.values()}):
            pdf.paragraph(f"Punto de suministro {annex.point(point)}", size=8.5)
        rows = [_row(number, line) for number, line in lines.items()]
        if rows[1:]:
            rows.append(("", "", "Subtotal", *_amounts(Sums.of(lines.values())), ""))
        pdf.grid(header, rows, (9, 17, 38, 28, 28, 29, 21), "RLLRRRL")
        pdf.ln(3)
    if any(line.withheld for line in annex.differences):
        pdf.paragraph("* Determinado con información que no proviene de la empresa: vea su cálculo.", size=8)


def _row(number: int, line: Difference) -> tuple[str, ...]:
    key = line.key
    return (
        *(str(number), f"{key.period[4:]}/{key.period[:4]}", f"{labels.CHARGES[key.charge]}\n{key.point}"),
        *_amounts(Sums.of([line])),
        content.certainty(line) + (" *" if line.withheld else ""),
    )


def _calculation(pdf: PdfDocument, annex: Annex, number: int, line: Difference) -> None:
    if pdf.will_page_break(75):
        pdf.add_page()
    pdf.paragraph(f"N.º {number}. {name_of(line.key)}", bold=True)
    about = (line.customer, f"Punto de suministro {annex.point(line.key.point)}", annex.invoice_source(line))
    pdf.paragraph("\n".join(filter(None, about)), size=8, colour=GREY)
    pdf.paragraph(
        f"Facturado: {soles(line.billed)}. Esperado: {soles(line.expected)}. "
        f"Diferencia: {soles(line.difference)}. Resultado {content.certainty(line).lower()}.",
        size=9,
    )
    for remark in content.remarks(line):
        pdf.paragraph(remark, size=8.5)
    steps = (
        (
            step.step,
            formats.number(step.value) if isinstance(step.value, Decimal) else step.value,
            content.source(step),
        )
        for step in annex.steps(line)
    )
    first_column = "Paso (solo de referencia)" if line.withheld else "Paso"
    pdf.grid((first_column, "Valor", "Fuente"), steps, (76, 38, 56), "LRL")
    pdf.ln(6)


def _amounts(amounts: Iterable[Decimal]) -> list[str]:
    return [*map(formats.amount, amounts)]
