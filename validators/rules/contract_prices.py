"""Rules that compare what an invoice charges with what its contract allows."""

import re
from collections.abc import Sequence
from decimal import Decimal

from validators.context.parsed_rows import ParsedRow
from validators.context.rule_context import RuleContext
from validators.model.layouts import CONTRACTS, INVOICES, Row
from validators.model.timeline import Service
from validators.report import Severity
from validators.report.message import joined, worded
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

_CONTRACT_PRICE_FIELD = {
    INVOICES.peak_energy_price: CONTRACTS.peak_energy_price,
    INVOICES.off_peak_energy_price: CONTRACTS.off_peak_energy_price,
    INVOICES.power_price: CONTRACTS.peak_power_price,
}
_PLAIN_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")


def check(context: RuleContext, book: ContractBook) -> None:
    if 5 not in context.sent:
        return
    if reason := context.why_unavailable(3):
        context.skip(PRICE_MISMATCH, reason)
        context.skip(EXCESS_UNFOUNDED, reason)
        return
    for invoice in context.usable_rows(5):
        if not invoice.is_valid(INVOICES.supplier, INVOICES.period, INVOICES.supply):
            continue
        supply = invoice[INVOICES.supply]
        if contracts := book.covering(supply, invoice[INVOICES.point], invoice[INVOICES.period]):
            rows = [book.row_of(contract) for contract in contracts.contracts]
            _check_prices(context, invoice, rows)
            if (invoice.number(INVOICES.excess_power) or 0) > 0:
                _check_excess(context, invoice, rows, contracts if book.knows_power(supply) else None)


def _check_prices(context: RuleContext, invoice: ParsedRow, contracts: Sequence[Row]) -> None:
    """Under several contracts or addenda in the month, any price between theirs may be their mean."""
    if any(row[CONTRACTS.currency] != "S" or row[CONTRACTS.has_indexation] != "N" for row in contracts):
        return
    margin = context.tolerance(PRICE_MISMATCH)
    for field, contract_field in _CONTRACT_PRICE_FIELD.items():
        billed, agreed = invoice.number(field), [row[contract_field] for row in contracts]
        if billed is None or not all(map(_PLAIN_NUMBER.fullmatch, agreed)):
            continue
        low, high = min(map(Decimal, agreed)), max(map(Decimal, agreed))
        if not low * (1 - margin) <= billed <= high * (1 + margin):
            price = worded(
                "{low:figure}" if low == high else "{low:figure} a {high:figure}", low=low, high=high
            )
            opening = worded(
                "El precio es {billed:figure} y el contrato de {supply}, que no se reajusta, dice",
                billed=billed,
                supply=invoice[INVOICES.supply],
            )
            ending = f"(Tabla 3, campo {contract_field.number}). Corrija la tabla que corresponda."
            message = joined(" ", opening, price, ending)
            context.flag(invoice, PRICE_MISMATCH, field, message, str(price))


def _check_excess(
    context: RuleContext, invoice: ParsedRow, contracts: Sequence[Row], powers: Service | None
) -> None:
    if all(row[CONTRACTS.penalizes_excess] == "N" for row in contracts):
        cause = "su contrato no penaliza el exceso (Tabla 3, campo 22)."
    elif powers and invoice.is_valid(INVOICES.peak_mw, INVOICES.off_peak_mw):
        peak, off_peak = _least_powers(powers)
        if Decimal(invoice[INVOICES.peak_mw]) > peak or Decimal(invoice[INVOICES.off_peak_mw]) > off_peak:
            return
        cause = worded(
            "sus demandas, de {peak:figure} MW en punta y {off_peak:figure} MW fuera de punta, no superan "
            "los {agreed_peak:figure} y {agreed_off_peak:figure} MW contratados.",
            peak=invoice[INVOICES.peak_mw],
            off_peak=invoice[INVOICES.off_peak_mw],
            agreed_peak=peak,
            agreed_off_peak=off_peak,
        )
    else:
        return
    opening = worded(
        "A {supply} se le facturan S/ {billed:figure} por exceso de potencia, pero",
        supply=invoice[INVOICES.supply],
        billed=invoice[INVOICES.excess_power],
    )
    message = joined(" ", opening, cause)
    context.flag(invoice, EXCESS_UNFOUNDED, INVOICES.excess_power, message)


def _least_powers(contracts: Service) -> tuple[Decimal, Decimal]:
    """The month's least contracted MW, in and out of peak hours. Contracts in force together add up."""
    daily = [[t.contract for t in contracts.terms if day in t.days] for day in contracts.days]
    return (
        min(sum((c.peak_mw for c in together), Decimal(0)) for together in daily),
        min(sum((c.off_peak_mw for c in together), Decimal(0)) for together in daily),
    )
