"""Rules that compare what an invoice charges with what its contract allows."""

import re
from collections.abc import Sequence
from decimal import Decimal

from validators.context.parsed_rows import ParsedRow
from validators.context.rule_context import RuleContext
from validators.model.contracts import Coverage
from validators.model.layouts import Row
from validators.report import Severity
from validators.report.rule import Rule
from validators.rules.contracts import ContractBook

PRICE_MISMATCH = Rule(
    id="price-mismatch",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="Precio distinto del contratado",
    explanation="El campo 8, 9 o 10 difiere en más del 1 % del precio de un contrato en soles y sin fórmula "
    "de reajuste. Un precio escrito como fórmula no se compara.",
    remedy="Revise el precio facturado. Si el contrato se reajusta o cambió, corríjalo en la Tabla 3.",
    tolerance=Decimal("0.01"),
    tolerance_unit="fracción del precio del contrato",
)
EXCESS_UNFOUNDED = Rule(
    id="excess-unfounded",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="Exceso de potencia sin sustento",
    explanation="Se factura el campo 29, pero las demandas no superan las potencias contratadas, o el "
    "contrato no penaliza el exceso.",
    remedy="Pase el importe al concepto que le corresponde, o corrija el contrato en la Tabla 3.",
)

_CONTRACT_PRICE_FIELD = {8: 14, 9: 15, 10: 12}  # by field of Table 5
_CURRENCY, _IS_ADJUSTED, _HAS_PENALTY = 11, 21, 22
_PLAIN_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")


def check(context: RuleContext, book: ContractBook) -> None:
    if 5 not in context.sent:
        return
    if reason := context.why_unavailable(3):
        context.skip(PRICE_MISMATCH, reason)
        context.skip(EXCESS_UNFOUNDED, reason)
        return
    for invoice in context.usable_rows(5):
        if invoice.is_valid(1, 2, 3) and (contracts := book.covering(invoice[3], invoice[5])):
            rows = [book.row_of(contract) for contract in contracts.contracts]
            _check_prices(context, invoice, rows)
            if (invoice.number(29) or 0) > 0:
                _check_excess(context, invoice, rows, contracts if book.knows_power(invoice[3]) else None)


def _check_prices(context: RuleContext, invoice: ParsedRow, contracts: Sequence[Row]) -> None:
    """Under several contracts or addenda in the month, any price between theirs may be their mean."""
    if any(row[_CURRENCY - 1] != "S" or row[_IS_ADJUSTED - 1] != "N" for row in contracts):
        return
    margin = context.tolerance(PRICE_MISMATCH)
    for field, contract_field in _CONTRACT_PRICE_FIELD.items():
        billed, agreed = invoice.number(field), [row[contract_field - 1] for row in contracts]
        if billed is None or not all(map(_PLAIN_NUMBER.fullmatch, agreed)):
            continue
        low, high = min(map(Decimal, agreed)), max(map(Decimal, agreed))
        if not low * (1 - margin) <= billed <= high * (1 + margin):
            price = str(low) if low == high else f"{low} a {high}"
            message = (
                f"El precio es {billed} y el contrato de {invoice[3]}, que no se reajusta, dice {price} "
                f"(Tabla 3, campo {contract_field}). Corrija la tabla que corresponda."
            )
            context.flag(invoice, PRICE_MISMATCH, field, message, price)


def _check_excess(
    context: RuleContext, invoice: ParsedRow, contracts: Sequence[Row], powers: Coverage | None
) -> None:
    if all(row[_HAS_PENALTY - 1] == "N" for row in contracts):
        cause = "su contrato no penaliza el exceso (Tabla 3, campo 22)"
    elif powers and invoice.is_valid(14, 15):
        peak, off_peak = _least_powers(powers)
        if Decimal(invoice[14]) > peak or Decimal(invoice[15]) > off_peak:
            return
        cause = (
            f"sus demandas, de {invoice[14]} MW en punta y {invoice[15]} MW fuera de punta, no superan los "
            f"{peak} y {off_peak} MW contratados"
        )
    else:
        return
    message = f"A {invoice[3]} se le facturan S/ {invoice[29]} por exceso de potencia, pero {cause}."
    context.flag(invoice, EXCESS_UNFOUNDED, 29, message)


def _least_powers(contracts: Coverage) -> tuple[Decimal, Decimal]:
    """The month's least contracted MW, in and out of peak hours. Contracts in force together add up."""
    daily = [[t.contract for t in contracts.terms if t.first <= day <= t.last] for day in contracts.days]
    return (
        min(sum((c.peak_mw for c in together), Decimal(0)) for together in daily),
        min(sum((c.off_peak_mw for c in together), Decimal(0)) for together in daily),
    )
