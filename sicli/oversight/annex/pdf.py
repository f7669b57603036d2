"""The annex as a PDF: the total first, then each customer's charges, then each calculation."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby

from catalogs import formats
from catalogs.formats import soles
from catalogs.periods import in_words
from sicli.certificates.sheet import BLUE, GREY, Sheet
from sicli.charges import labels
from sicli.charges.totalling import Tally
from sicli.oversight.annex import content
from sicli.oversight.annex.content import Annex, Sums
from sicli.oversight.differences import Difference, name_of

_AMOUNTS = ("Facturado (S/)", "Esperado (S/)", "Diferencia (S/)")


def render(annex: Annex) -> bytes:
    sheet = Sheet(f"{annex.title} · {annex.supplier}{' (datos ficticios)' if annex.demo else ''}")
    sheet.set_creation_date(annex.issued_at)
    _letterhead(sheet, annex)
    _summary(sheet, annex)
    _charges(sheet, annex)
    sheet.heading("3. Cómo leer este anexo y cómo responder")
    for paragraph in (*annex.how_to_read(), annex.how_to_reply()):
        sheet.paragraph(paragraph, size=8.5)
    sheet.heading("4. Cálculo de cada cargo", room=110)
    for number, line in enumerate(annex.differences, 1):
        _calculation(sheet, annex, number, line)
    return bytes(sheet.output())


def _letterhead(sheet: Sheet, annex: Annex) -> None:
    sheet.paragraph(" · ".join(filter(None, (annex.operator_name, "SICLI"))), size=9, colour=GREY)
    sheet.paragraph(annex.title, size=20, bold=True, colour=BLUE)
    sheet.paragraph("Diferencias en los cargos regulados facturados a usuarios libres", size=11)
    sheet.line(sheet.l_margin, sheet.y, sheet.w - sheet.r_margin, sheet.y)
    sheet.ln(3)
    for warning in annex.warnings():
        sheet.paragraph(warning, bold=True)
    sheet.facts(annex.facts())


def _summary(sheet: Sheet, annex: Annex) -> None:
    total, months = Sums.of(annex.differences), list(annex.by_month())
    tally = Tally()
    for line in annex.differences:
        tally.add(line.difference)
    sides = {"de más": tally.over, "de menos": -tally.under}
    stated = " y ".join(f"{soles(amount)} facturados {side}" for side, amount in sides.items() if amount)
    sheet.heading(f"1. Diferencia total: {stated}")
    parts = [
        (label, formats.number(count), formats.amount(amount)) for label, count, amount in annex.totals()
    ]
    if parts[1:]:
        parts.append(("Total", formats.number(len(annex.differences)), formats.amount(total.difference)))
    sheet.grid(("Concepto", "Cargos", _AMOUNTS[2]), parts, (116, 22, 32), "LRR")
    if months[1:]:
        sheet.ln(3)
        rows = [(in_words(period).capitalize(), *_amounts(sums)) for period, sums in months]
        sheet.grid(("Mes", *_AMOUNTS), [*rows, ("Total", *_amounts(total))], (74, 32, 32, 32), "LRRR")


def _charges(sheet: Sheet, annex: Annex) -> None:
    sheet.heading("2. Cargos por usuario y suministro", room=50)
    header = ("N.º", "Mes", "Cargo y punto", *_AMOUNTS, "Resultado")
    for supply, group in groupby(enumerate(annex.differences, 1), key=lambda pair: pair[1].key.supply):
        lines = dict(group)
        registered = next(iter(lines.values())).registration
        if sheet.will_page_break(44):
            sheet.add_page()
        customer = (
            f"{registered.user or 'Usuario'} · RUC {registered.ruc}" if registered else content.UNREGISTERED
        )
        sheet.paragraph(customer, size=9, bold=True)
        sheet.paragraph(f"Suministro {supply}{f' · {registered.name}' if registered else ''}", size=8.5)
        for point in sorted({line.key.point for line in lines.values()}):
            sheet.paragraph(f"Punto de suministro {annex.point(point)}", size=8.5)
        rows = [_row(number, line) for number, line in lines.items()]
        if rows[1:]:
            rows.append(("", "", "Subtotal", *_amounts(Sums.of(lines.values())), ""))
        sheet.grid(header, rows, (9, 17, 38, 28, 28, 29, 21), "RLLRRRL")
        sheet.ln(3)
    if any(line.withheld for line in annex.differences):
        sheet.paragraph(
            "* Determinado con información que no proviene de la empresa: vea su cálculo.", size=8
        )


def _row(number: int, line: Difference) -> tuple[str, ...]:
    key = line.key
    return (
        *(str(number), f"{key.period[4:]}/{key.period[:4]}", f"{labels.CHARGES[key.charge]}\n{key.point}"),
        *_amounts(Sums.of([line])),
        content.certainty(line) + (" *" if line.withheld else ""),
    )


def _calculation(sheet: Sheet, annex: Annex, number: int, line: Difference) -> None:
    if sheet.will_page_break(75):
        sheet.add_page()
    sheet.paragraph(f"N.º {number}. {name_of(line.key)}", bold=True)
    about = (line.customer, f"Punto de suministro {annex.point(line.key.point)}", annex.invoice_source(line))
    sheet.paragraph("\n".join(filter(None, about)), size=8, colour=GREY)
    sheet.paragraph(
        f"Facturado: {soles(line.billed)}. Esperado: {soles(line.expected)}. "
        f"Diferencia: {soles(line.difference)}. Resultado {content.certainty(line).lower()}.",
        size=9,
    )
    for remark in content.remarks(line):
        sheet.paragraph(remark, size=8.5)
    steps = (
        (
            step.step,
            formats.number(step.value) if isinstance(step.value, Decimal) else step.value,
            content.source(step),
        )
        for step in line.trace
    )
    first_column = "Paso (solo de referencia)" if line.withheld else "Paso"
    sheet.grid((first_column, "Valor", "Fuente"), steps, (76, 38, 56), "LRL")
    sheet.ln(6)


def _amounts(amounts: Iterable[Decimal]) -> list[str]:
    return [*map(formats.amount, amounts)]
