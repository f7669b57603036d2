"""FISE and FOSE. The form has no field for them, so they are looked for among the invoice's other items."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from catalogs import formats
from sicli.charges.doubts import Doubt, DoubtId, Doubts, Lack
from sicli.charges.figures import Figure, Input, all_missing, money
from sicli.charges.formulas.calculation import Amount, Calculation, matches
from sicli.charges.rates.invoice_rates import InvoiceRates
from sicli.charges.rates.keys import FOSE_FACTOR
from sicli.charges.results import Charge, Verdict
from sicli.common.exact import plain, rounded
from sicli.common.trace import Step
from validators.model.layouts import INVOICES, Field


@dataclass(frozen=True, slots=True)
class Surcharge:
    """A share of the bill that is due from a month on, and that most suppliers put in `usual_field`."""

    id: str
    label: str
    usual_field: Field
    due_from: str
    source: str


FISE = Surcharge(
    "fise",
    "Recargo FISE",
    INVOICES.other_untaxed,
    "201207",
    "Ley 29852, Art. 4.1; D.S. 021-2012-EM, Art. 7.1",
)
FOSE = Surcharge(
    "fose",
    "Recargo FOSE",
    INVOICES.other_taxed,
    "202211",
    "Ley 27510, Art. 2, modificado por las Leyes 31429 y 31598; la base es la de un sistema de facturación",
)
SURCHARGES = (FISE, FOSE)

_BASE = (INVOICES.generation, INVOICES.main_toll, INVOICES.secondary_toll, INVOICES.distribution)
_OTHER_ITEMS = (INVOICES.other_taxed, INVOICES.other_untaxed)
_INFERRED = Doubt(
    DoubtId.INFERRED_FIELD,
    "El formulario no tiene un campo para este recargo: se busca en los campos 31 y 32, que también llevan "
    "otros conceptos.",
)


def due_in(period: str) -> list[Surcharge]:
    return [surcharge for surcharge in SURCHARGES if period >= surcharge.due_from]


def base_of(rates: InvoiceRates) -> Input:
    """The sum of generation, both tolls and distribution, as billed."""
    parts = [rates.billed(field) for field in _BASE]
    values = [part.value for part in parts if isinstance(part, Figure)]
    if len(values) < len(parts):
        return all_missing(*parts)
    total = sum(values, Decimal(0))
    return Figure(
        total, (Step(f"Base (S/) = {' + '.join(map(plain, values))}", total, "Tabla 5, campos 25 a 28"),)
    )


def surcharges(rates: InvoiceRates, meter_doubts: Doubts) -> tuple[Charge, ...]:
    invoice, due = rates.invoice, due_in(rates.invoice.period)
    base, factor = base_of(rates), rates.book.rate(FOSE_FACTOR, rates.days)
    fields = {field: rates.billed(field) for field in _OTHER_ITEMS}

    def judged(surcharge: Surcharge) -> Charge:
        work = Calculation(surcharge.id, invoice, None, surcharge.source)
        work.doubts += (_INFERRED, *meter_doubts)
        rate, soles = work.take_main(factor), work.take(base)
        if work.lacks:
            return work.not_computable()
        arithmetic, value = f"{plain(soles)} × ({plain(rate)} − 1)", rounded(soles * (rate - 1), 2)
        expected = work.show(Amount("Esperado (S/) = base × (F − 1)", arithmetic, value), surcharge.source)
        return _verdict(work, surcharge, due, fields, expected)

    return tuple(map(judged, due))


def _verdict(
    work: Calculation,
    surcharge: Surcharge,
    due: Sequence[Surcharge],
    fields: Mapping[Field, Input],
    expected: Decimal,
) -> Charge:
    filled = {field: amount for field, amount in fields.items() if isinstance(amount, Figure)}
    # Both surcharges have the same amount, so a field that matches is evidence of only one of them.
    matching = [field for field, amount in filled.items() if matches(amount.value, expected)]
    own = surcharge.usual_field
    if found := [own] if own in matching else matching if len(due) == 1 else []:
        work.billed = filled[found[0]]
        return work.result(Verdict.OK, expected)
    if len(filled) < len(fields):
        work.take(all_missing(*fields.values()))
        return work.not_computable()

    together, owed = sum((amount.value for amount in filled.values()), Decimal(0)), expected * len(due)
    has_credit = any(amount.value < 0 for amount in filled.values())  # it may hide any surcharge
    if together < owed and not matches(together, owed) and not has_credit:
        work.billed = filled[own]
        if not matching and any(amount.value > expected for amount in filled.values()):
            half = money(together / len(due))
            work.billed = Figure(
                half, (Step("Facturado (S/), a partes iguales", half, "Tabla 5, campos 31 y 32"),)
            )
        return work.result(Verdict.UNDER, expected)
    work.lacks.append(
        Lack(
            f"el detalle de los campos 31 y 32: suman S/ {formats.number(together)}, "
            f"los recargos dan S/ {formats.number(owed)} "
            f"y quedan S/ {formats.number(together - owed)} sin explicar"
        )
    )
    return work.not_computable()
