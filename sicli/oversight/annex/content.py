"""What an annex says, in either format."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from catalogs import formats
from catalogs.periods import in_words, period_of
from sicli.charges import labels
from sicli.charges.figures import CALCULATED
from sicli.charges.interest import Interest, interest_on
from sicli.common import clock
from sicli.common.trace import Step, Trace
from sicli.oversight.cases import Oficio
from sicli.oversight.differences import Difference
from sicli.store.cases import NO_SOLES

UNREGISTERED = "No figura en las Tablas 1 y 2 vigentes"
_WITHHELD = (
    "El importe esperado se determinó con información en poder del regulador que no proviene de la empresa, "
    "y que este anexo no reproduce. El cálculo que se muestra usa solo lo que la empresa presentó: sirve de "
    "referencia, y su resultado no es el importe esperado."
)
_HOW_TO_READ = (
    "«Facturado» es el importe que la empresa declaró en la Tabla 5. «Esperado» es el importe que "
    "correspondía facturar según este cálculo: resulta de aplicar las normas, las tarifas y las cantidades "
    "que se indican para cada cargo. «Diferencia» es el importe facturado menos el esperado: es positiva "
    "si se facturó de más.",
    "Los importes están en soles, sin IGV. El importe esperado se redondea al céntimo. "
    "No se observa una diferencia que no pasa de S/\u00a01.00 o del 0.5\u00a0% de ese importe, lo que sea "
    "mayor.",
    "Las diferencias no incluyen intereses. El del peaje secundario facturado de más se da aparte, desde el "
    "mes facturado hasta el de este anexo, y sigue corriendo hasta la devolución. No se calcula para los "
    "demás cargos.",
    "Un resultado es «firme» si el cálculo no deja dudas sobre sus datos, y «provisional» si deja alguna. "
    "Cada duda se indica junto a su cálculo. Ambas palabras califican solo al cálculo, no a un acto "
    "administrativo.",
    "Los totales son sumas aritméticas: lo facturado de menos a un usuario no compensa lo facturado de más "
    "a otro.",
    "Este anexo expone un cálculo para que la empresa lo sustente o lo corrija. No es una decisión sobre el "
    "caso. Refleja la información vigente al emitirse, y no cambia si esta se corrige después.",
)


class Sums(NamedTuple):
    billed: Decimal
    expected: Decimal
    difference: Decimal

    @classmethod
    def of(cls, differences: Iterable[Difference]) -> "Sums":
        billed = expected = NO_SOLES
        for each in differences:
            billed, expected = billed + each.billed, expected + each.expected
        return cls(billed, expected, billed - expected)


@dataclass(frozen=True, slots=True)
class Annex:
    """A draft has no `number`. `receipts` gives each submission's time of receipt and certificate code."""

    number: str | None
    issued_at: datetime
    oficio: Oficio
    supplier: str
    supplier_name: str | None
    differences: Sequence[Difference]
    receipts: Mapping[str, tuple[datetime, str]]
    point_names: Mapping[str, str]
    catalog_version: str
    operator_name: str | None
    support_email: str | None
    portal_url: str | None
    demo: bool

    @property
    def title(self) -> str:
        return f"Anexo del caso {self.number}" if self.number else "Borrador de anexo"

    @property
    def as_of(self) -> str:
        return period_of(clock.lima_date(self.issued_at))

    def interest(self, line: Difference) -> Interest | None:
        return interest_on(line.key.charge, line.key.period, line.difference, self.as_of)

    def total_interest(self) -> Iterator[tuple[str, Decimal]]:
        """Its label and its amount, if any charge bears interest."""
        if earned := [interest.soles for interest in map(self.interest, self.differences) if interest]:
            label = f"Interés del peaje secundario facturado de más, a {in_words(self.as_of)}"
            yield label, sum(earned, NO_SOLES)

    def steps(self, line: Difference) -> Trace:
        interest = self.interest(line)
        return (*line.trace, interest.step) if interest else line.trace

    def warnings(self) -> Iterator[str]:
        if self.demo:
            yield "DEMOSTRACIÓN: los datos son ficticios y este anexo no tiene valor."
        if self.number is None:
            yield "BORRADOR: el caso aún no se ha abierto. No lo envíe."

    def facts(self) -> Iterator[tuple[str, str]]:
        yield "Acompaña a", self.oficio.reference
        yield (
            "Empresa suministradora",
            f"{self.supplier_name} ({self.supplier})" if self.supplier_name else self.supplier,
        )
        yield "Emisión", f"{formats.moment(self.issued_at)} (hora de Lima)"
        yield "Plazo para responder", f"Hasta el final del {formats.day(self.oficio.reply_by)}"
        yield "Catálogos y tarifas", f"Versión {self.catalog_version}"

    def totals(self) -> Iterator[tuple[str, int, Decimal]]:
        """The parts of the total, each with its number of charges. Empty ones are left out."""
        for side, is_over in (("de más", True), ("de menos", False)):
            for certainty, has_doubts in (("firme", False), ("provisional", True)):
                part = [
                    d for d in self.differences if (d.difference > 0, bool(d.doubts)) == (is_over, has_doubts)
                ]
                if part:
                    yield f"Facturado {side}, con resultado {certainty}", len(part), Sums.of(part).difference

    def by_month(self) -> Iterator[tuple[str, Sums]]:
        for period in sorted({each.key.period for each in self.differences}):
            yield period, Sums.of(each for each in self.differences if each.key.period == period)

    def invoice_source(self, line: Difference) -> str:
        if line.submission is None or line.submission not in self.receipts:
            return "Tabla 5 del histórico publicado"
        received_at, certificate = self.receipts[line.submission]
        return f"Tabla 5 recibida el {formats.moment(received_at)}, constancia {certificate}"

    def point(self, code: str) -> str:
        return f"{code} · {self.point_names[code]}" if code in self.point_names else code

    def how_to_read(self) -> Sequence[str]:
        return _HOW_TO_READ

    def how_to_reply(self) -> str:
        where = f", {self.portal_url}/cases" if self.portal_url else ""
        support = f" Consultas: {self.support_email}." if self.support_email else ""
        return (
            f"Responda en la sección «Casos» del portal SICLI{where}. Puede adjuntar documentos en PDF, "
            "como una nota de crédito. Si corrige una factura, presente de nuevo su fila de la Tabla 5."
            f"{support}"
        )


def certainty(line: Difference) -> str:
    return "Provisional" if line.doubts else "Firme"


def remarks(line: Difference) -> Iterator[str]:
    """What the reader must know before the arithmetic."""
    if line.withheld:
        yield _WITHHELD
    if line.is_ceiling:
        yield (
            "Falta un dato, y se toma como importe esperado el máximo posible: la diferencia es al menos "
            "la indicada."
        )
    if line.practice:
        yield f"Lo facturado coincide con otra fórmula en uso: «{line.practice}»."
    for doubt in line.doubts:
        yield f"Duda: {doubt}"


def source(step: Step) -> str:
    basis = step.basis if step.source != CALCULATED else None
    return f"{step.source} · {labels.BASES[basis]}" if basis else step.source
