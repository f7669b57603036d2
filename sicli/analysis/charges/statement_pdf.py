"""A supply's statement as a PDF: the answer first, then what was not checked, then each charge."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from catalogs import formats
from catalogs.formats import counted, listed, soles
from catalogs.periods import in_words
from catalogs.snapshot import Catalogs
from sicli.analysis.charges.account import Standing
from sicli.analysis.charges.statement import Statement, is_checked
from sicli.charges import Verdict, labels
from sicli.charges.interest import interest_on
from sicli.common import clock
from sicli.common.origin import Origin
from sicli.pdf.document import BLUE, GREY, PdfDocument
from sicli.settings import Settings
from sicli.store.supplies import Registration

_SCOPE = (
    "Se recalcularon el peaje principal, el peaje secundario, la distribución y el cargo de electrificación "
    "rural, con las tarifas reguladas y con la factura y la curva de carga que declaró el suministrador.",
    "No se comprobaron los precios libres de energía y potencia, el exceso de potencia, los otros conceptos "
    "ni el IGV. Tampoco que el medidor mida bien, ni que la factura declarada sea la que recibió el usuario.",
)


def render(
    statement: Statement, registered: Sequence[Registration], known: Catalogs, settings: Settings
) -> bytes:
    ledger, title = statement.ledger, f"Estado de cuenta de {statement.supply}"
    pdf = PdfDocument(f"{title}{' (datos ficticios)' if settings.demo else ''}")
    pdf.paragraph(" · ".join(filter(None, (settings.operator_name, "SICLI"))), size=9, colour=GREY)
    pdf.paragraph(title, size=20, bold=True, colour=BLUE)
    pdf.paragraph(f"Cargos regulados de {ledger.span.in_words}", size=11)
    if settings.demo:
        pdf.paragraph("DEMOSTRACIÓN: los datos son ficticios y este documento no tiene valor.", bold=True)
    pdf.facts(_facts(statement, registered, known))

    pdf.heading("1. ¿Se facturó de más?")
    pdf.paragraph(_answer(statement), bold=True)
    for remark in _remarks(statement):
        pdf.paragraph(remark)
    for remark in _refunds(statement):
        pdf.paragraph(remark)
    pdf.heading("2. Qué se comprobó y qué no")
    for remark in (*_SCOPE, *_gaps(statement)):
        pdf.paragraph(remark)
    if ledger.charges:
        pdf.heading("3. Cada mes, cargo por cargo", room=40)
        header = ("Mes", "Cargo", "Facturado (S/)", "Esperado (S/)", "Diferencia (S/)", "Resultado")
        pdf.grid(header, _rows(statement), (17, 36, 26, 25, 26, 44), "LLRRRL", size=7.5)
    _interest(pdf, statement)
    return bytes(pdf.output())


def _facts(
    statement: Statement, registered: Sequence[Registration], known: Catalogs
) -> Iterator[tuple[str, str]]:
    for name in dict.fromkeys(row.name for row in registered):
        yield "Suministro", name
    for user in dict.fromkeys(f"{row.user or ''} (RUC {row.ruc})".strip() for row in registered):
        yield "Usuario libre actual", user
    for code in statement.ledger.by_supplier:
        entry = known.suppliers.latest(code)
        yield "Suministrador", f"{entry.name} ({code})" if entry else code
    yield (
        "Datos vigentes al",
        f"{formats.moment(clock.now())}, con los catálogos en su versión {known.version}",
    )


def _answer(statement: Statement) -> str:
    charges, totals = statement.ledger.charges, statement.ledger.totals
    checked = sum(map(is_checked, charges))
    if totals.firm.over:
        return f"Sí. Se facturaron {soles(totals.firm.over)} de más, sin IGV."
    if totals.provisional.over:
        return f"Es posible. Hay {soles(totals.provisional.over)} de más cuyo cálculo deja alguna duda."
    if not any(is_checked(each) and each.line.billed for each in charges):
        return "No se puede decir: no se pudo comprobar ningún importe facturado en estos meses."
    return (
        f"No queda ningún cobro de más en lo que se pudo comprobar: {checked:,} de {len(charges):,} cargos."
    )


def _remarks(statement: Statement) -> Iterator[str]:
    totals, as_of = statement.ledger.totals, in_words(statement.ledger.as_of)
    if totals.firm.interest:
        yield f"El peaje secundario cobrado de más suma {soles(totals.firm.interest)} de interés a {as_of}."
    if totals.firm.over and totals.provisional.over:
        yield f"Hay otros {soles(totals.provisional.over)} de más cuyo cálculo deja alguna duda."
    if under := totals.firm.under:
        yield f"Se facturaron {soles(-under)} de menos, que no se han restado de lo anterior."
    for tally, what in (
        (totals.settled, "que otros meses compensaron"),
        (totals.justified, "que el suministrador justificó ante el regulador"),
        (totals.alternative, "que coinciden con otra forma de facturar, lo que no los hace conformes"),
        (totals.within_tolerance, "que están dentro de la tolerancia"),
    ):
        if tally.over:
            yield f"No se cuentan {soles(tally.over)} de más {what}."


def _refunds(statement: Statement) -> Iterator[str]:
    """Refunds are recorded by case. The amounts of a case that has other supplies are not this customer's."""
    ledger = statement.ledger
    cases = {each.case.number: each.case for each in ledger.charges if each.case}
    repaid = [case for _, case in sorted(cases.items()) if case.refunds or case.recovered]
    if ledger.totals.overbilled and not repaid:
        yield "No hay devoluciones registradas."
    for case in repaid:
        if any(charge.supply != statement.supply for charge in case.charges):
            yield (
                f"El caso {case.number} registra devoluciones, pero abarca varios suministros y no dice "
                "cuánto corresponde a este."
            )
            continue
        paid = [f"{soles(r.amount)} el {formats.day(r.paid_on)} ({r.reference})" for r in case.refunds]
        is_wider = any(charge.period not in ledger.span.periods for charge in case.charges)
        yield (
            f"El caso {case.number}{', que abarca también otros meses,' if is_wider else ''} registra "
            f"{soles(case.recovered or case.refunded)} devueltos{': ' if paid else ''}{listed(paid)}."
        )
    if ledger.totals.overbilled and repaid:
        yield "Las devoluciones no se han restado de los importes anteriores."


def _gaps(statement: Statement) -> Iterator[str]:
    charges = statement.ledger.charges
    if empty := [in_words(month.period) for month in statement.months if not month.charges]:
        yield f"No hay factura vigente, y nada se comprobó, de {listed(empty, 'ni de')}."
    if unchecked := [each.line.billed or Decimal(0) for each in charges if not is_checked(each)]:
        count, billed = counted(len(unchecked), "cargo", "cargos"), soles(sum(unchecked, Decimal(0)))
        yield f"La falta de una tarifa o de otro dato impidió comprobar {count}, por {billed}."
    if doubtful := sum(is_checked(each) and each.line.provisional for each in charges):
        yield f"El resultado de {counted(doubtful, 'cargo', 'cargos')} es provisional: el cuadro da su duda."
    if any(each.line.origin == Origin.HISTORY for each in charges):
        yield "Hay meses del histórico publicado, que no se presentaron ni se validaron en este portal."


def _rows(statement: Statement) -> Iterator[tuple[str, ...]]:
    """A charge that was neither billed nor due has no row."""
    is_one_invoice = len({each.line.key for each in statement.ledger.charges}) == 1
    for month in statement.months:
        for each in month.charges:
            line = each.line
            if line.billed or line.expected or line.verdict != Verdict.OK:
                whose = "" if is_one_invoice else f"\n{line.supplier} en {line.point}"
                amounts = (line.expected, line.difference) if is_checked(each) else (None, None)
                yield (
                    f"{line.period[4:]}/{line.period[:4]}",
                    labels.CHARGES[line.charge] + whose,
                    *("—" if value is None else formats.amount(value) for value in (line.billed, *amounts)),
                    ". ".join(_result(each)),
                )


def _result(charge: Standing) -> Iterator[str]:
    yield labels.verdict(charge.line)
    if is_checked(charge):
        yield from (labels.DOUBTS[doubt] for doubt in charge.line.doubts)
    if charge.settlement:
        yield f"Se compensó con {listed(map(in_words, charge.settled_with))}"
    if charge.case:
        yield f"Caso {charge.case.number}{', justificado' if charge.is_justified else ''}"


def _interest(pdf: PdfDocument, statement: Statement) -> None:
    owed = (each.line for month in statement.months for each in month.charges if each.interest)
    found = [
        (line.period, interest)
        for line in owed
        if not line.provisional
        and (interest := interest_on(line.charge, line.period, line.difference, statement.ledger.as_of))
    ]
    if found:
        pdf.heading("4. Cálculo del interés")
        sources = "; ".join(dict.fromkeys(interest.source for _, interest in found))
        pdf.paragraph(
            f"Corre desde el mes facturado y no descuenta devoluciones. Fuente: {sources}.", size=8.5
        )
        rows = ((in_words(period), each.step.step, formats.amount(each.soles)) for period, each in found)
        pdf.grid(("Mes facturado", "Cálculo", "Interés (S/)"), rows, (32, 116, 24), "LLR", size=7.5)
