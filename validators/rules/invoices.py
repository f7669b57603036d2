"""Rules on the arithmetic within one invoice, a row of Table 5."""

from decimal import Decimal

from catalogs import igv
from catalogs.periods import first_day
from validators.context.parsed_rows import ParsedRow
from validators.context.rule_context import RuleContext
from validators.model.layouts import INVOICES, Field
from validators.model.timeline import cycle
from validators.report import Severity
from validators.report.message import worded
from validators.report.rule import Rule
from validators.rules import connection
from validators.rules.contracts import ContractBook

INVOICE_TOTAL = Rule(
    id="invoice-total",
    severity=Severity.ERROR,
    waivable=True,
    clause="1.4.5",
    title="El total no es la suma de los importes",
    explanation="El campo 33 difiere en más de S/ 1.00 de la suma de los campos 25 a 32.",
    remedy="Informe todos los importes sin IGV, y el total como su suma.",
    tolerance=Decimal("1.00"),
    tolerance_unit="soles",
)
DISTRIBUTION_FACTORS = Rule(
    id="distribution-factors",
    severity=Severity.ERROR,
    waivable=True,
    clause="1.3.5",
    title="Pérdidas de distribución sin usar esa red",
    explanation="El campo 7 es N, y el campo 22 o el 23 no es 1. Un campo 7 vacío vale como N, salvo que "
    "según el cuadro el suministro use la red.",
    remedy="Informe 1 en ambos factores, o S en el campo 7 si el suministro usa la red de distribución.",
)
DISTRIBUTION_BILLED = Rule(
    id="distribution-billed",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="Distribución facturada sin usar esa red",
    explanation="El campo 7 es N, y el campo 28 no es 0.",
    remedy="Revise el campo 7, o pase el importe al concepto que le corresponde.",
)
LOSS_FACTOR = Rule(
    id="loss-factor",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="Factor de pérdidas poco habitual",
    explanation="Un factor de los campos 20 a 23 no está entre 0.9 y 1.3.",
    remedy="Informe el factor y no el porcentaje: 1.53 % de pérdidas es 1.0153.",
    tolerance=Decimal(0),
    tolerance_unit="margen que se añade a cada lado del rango",
)
DEMAND_ENERGY = Rule(
    id="demand-energy",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="Más energía de la que permite la demanda",
    explanation="La energía del mes supera la que se consumiría con la mayor demanda máxima a toda hora.",
    remedy="Revise las unidades: la energía va en MWh y la demanda en MW.",
    tolerance=Decimal(0),
    tolerance_unit="fracción de la energía posible",
)
GENERATION_AMOUNT = Rule(
    id="generation-amount",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="Facturación por generación fuera de rango",
    explanation="El campo 25 es menor que el 95 % de la energía por su precio, o mayor que el 125 % de eso "
    "más el precio de potencia por la mayor demanda o potencia contratada, con pérdidas.",
    remedy="Revise las unidades: energía en MWh, sus precios en céntimos de sol por kWh e importes en soles.",
    tolerance=Decimal(0),
    tolerance_unit="fracción que se añade a cada lado del rango",
)

HALF_A_PLACE = Decimal("0.00005")  # what rounding to the form's four places may hide

_LOSS_FACTORS = (INVOICES.fpmdp, INVOICES.fpmde, INVOICES.ppmt, INVOICES.pemt)
_USUAL_FACTORS = (Decimal("0.9"), Decimal("1.3"))
_GENERATION = (Decimal("0.95"), Decimal("1.25"))
_CENT = Decimal("0.01")


def check(context: RuleContext, contracts: ContractBook) -> None:
    for parsed in context.usable_rows(5):
        _check_total(context, parsed)
        _check_distribution(context, parsed, contracts)
        _check_factors(context, parsed)
        _check_demand(context, parsed)
        _check_generation(context, parsed, contracts)


def _check_total(context: RuleContext, parsed: ParsedRow) -> None:
    if not parsed.is_valid(*INVOICES.PARTS_OF_TOTAL, INVOICES.total):
        return
    amounts = {field: parsed.number(field) or Decimal(0) for field in INVOICES.PARTS_OF_TOTAL}
    total, added = Decimal(parsed[INVOICES.total]), sum(amounts.values(), Decimal(0))
    if abs(total - added) <= context.tolerance(INVOICE_TOTAL):
        return
    rural, untaxed = amounts[INVOICES.rural], amounts[INVOICES.other_untaxed]
    rate = igv.rate_on(first_day(context.options.period) if context.options.period else context.options.today)
    is_igv = any(
        abs(total - added - (added - exempt) * rate) <= 1 for exempt in (0, untaxed, untaxed + rural)
    )
    advice = "La diferencia es el IGV: informe el total sin IGV." if is_igv else "Revise los importes."
    message = worded(
        "El total es {total:figure} y los campos 25 a 32 suman {added:figure}: difieren en {gap:figure}. "
        "{advice}",
        total=total,
        added=added,
        gap=total - added,
        advice=advice,
    )
    context.flag(parsed, INVOICE_TOTAL, INVOICES.total, message, str(added))


def _check_distribution(context: RuleContext, parsed: ParsedRow, contracts: ContractBook) -> None:
    """The catalog fills in an empty field 7, and says which of the fields that disagree is the wrong one."""
    if not parsed.is_valid(INVOICES.uses_distribution) or parsed[INVOICES.uses_distribution] == "S":
        return
    on_network = connection.uses_distribution(context, contracts, parsed)
    if on_network and not parsed[INVOICES.uses_distribution]:
        return
    for field in (INVOICES.ppmt, INVOICES.pemt):
        if parsed.number(field) not in (None, 1):
            message = (
                f"El factor es {parsed[field]}, pero el campo 7 no indica que se use la red de distribución. "
                + _distribution_advice(on_network, "Escriba 1 aquí")
            )
            context.flag(parsed, DISTRIBUTION_FACTORS, field, message, None if on_network else "1.0000")
    if parsed.number(INVOICES.distribution):
        message = worded(
            "Se facturan S/ {billed:figure} por distribución, pero el campo 7 no indica que se use esa red. "
            "{advice}",
            billed=parsed[INVOICES.distribution],
            advice=_distribution_advice(on_network, "Pase el importe a su concepto"),
        )
        context.flag(
            parsed, DISTRIBUTION_BILLED, INVOICES.distribution, message, None if on_network else "0.0000"
        )


def _distribution_advice(on_network: bool | None, otherwise: str) -> str:
    if on_network is None:
        return f"{otherwise}, o escriba S en el campo 7."
    if on_network:
        return "Según el cuadro de suministros sí la usa: escriba S en el campo 7."
    return f"{otherwise}: según el cuadro de suministros tampoco la usa."


def _check_factors(context: RuleContext, parsed: ParsedRow) -> None:
    margin = context.tolerance(LOSS_FACTOR)
    low, high = _USUAL_FACTORS[0] - margin, _USUAL_FACTORS[1] + margin
    for field in _LOSS_FACTORS:
        if (factor := parsed.number(field)) is not None and not low <= factor <= high:
            message = (
                f"El factor es {factor} y suele estar entre {low} y {high}. Revise que no sea un porcentaje."
            )
            context.flag(parsed, LOSS_FACTOR, field, message, f"{low} a {high}")


def _check_demand(context: RuleContext, parsed: ParsedRow) -> None:
    if not parsed.is_valid(INVOICES.period, *INVOICES.QUANTITIES):
        return
    energy = Decimal(parsed[INVOICES.peak_mwh]) + Decimal(parsed[INVOICES.off_peak_mwh])
    demand = max(Decimal(parsed[INVOICES.peak_mw]), Decimal(parsed[INVOICES.off_peak_mw]))
    hours = len(cycle(context.catalogs, parsed[INVOICES.supply], parsed[INVOICES.period])) * 24
    if energy - 2 * HALF_A_PLACE > (demand + HALF_A_PLACE) * hours * (1 + context.tolerance(DEMAND_ENERGY)):
        message = worded(
            "Se informan {energy:figure} MWh, pero {demand:figure} MW durante {hours} horas dan "
            "{most:figure} MWh. Revise las unidades de los campos 11, 12, 14 y 15.",
            energy=energy,
            demand=demand,
            hours=hours,
            most=demand * hours,
        )
        context.flag(parsed, DEMAND_ENERGY, None, message, f"{demand * hours} MWh o menos")


def _check_generation(context: RuleContext, parsed: ParsedRow, contracts: ContractBook) -> None:
    peak_price, off_peak_price = (
        parsed.number(INVOICES.peak_energy_price),
        parsed.number(INVOICES.off_peak_energy_price),
    )
    if peak_price is None or off_peak_price is None:
        return
    if not parsed.is_valid(INVOICES.peak_mwh, INVOICES.off_peak_mwh, INVOICES.generation):
        return
    peak, off_peak = Decimal(parsed[INVOICES.peak_mwh]), Decimal(parsed[INVOICES.off_peak_mwh])
    # Céntimos per kWh times MWh are tens of soles.
    energy = (peak_price * peak + off_peak_price * off_peak) * 10
    billed, margin = Decimal(parsed[INVOICES.generation]), context.tolerance(GENERATION_AMOUNT)
    if billed < (low := energy * (_GENERATION[0] - margin)) - _CENT / 2:
        message = worded(
            "Se facturan S/ {billed:figure} y solo la energía vale S/ {energy:figure}. "
            "Revise precios y unidades.",
            billed=billed,
            energy=f"{energy:.2f}",
        )
        context.flag(parsed, GENERATION_AMOUNT, INVOICES.generation, message, f"{low:.2f} o más")
    most = _most_generation(parsed, energy, contracts)
    if most is not None and billed > (high := most * (_GENERATION[1] + margin)) + _CENT / 2:
        message = worded(
            "Se facturan S/ {billed:figure} y la energía y la potencia valen S/ {most:figure}. "
            "Revise el importe.",
            billed=billed,
            most=f"{most:.2f}",
        )
        context.flag(parsed, GENERATION_AMOUNT, INVOICES.generation, message, f"{high:.2f} o menos")


def _most_generation(parsed: ParsedRow, energy: Decimal, contracts: ContractBook) -> Decimal | None:
    price, supply = parsed.number(INVOICES.power_price), parsed[INVOICES.supply]
    if price is None or not contracts.knows_power(supply):
        return None
    if not parsed.is_valid(INVOICES.period, INVOICES.supply, INVOICES.peak_mw, INVOICES.off_peak_mw):
        return None

    def losses(*fields: Field) -> Decimal:
        first, second = (max(parsed.number(field) or Decimal(1), Decimal(1)) for field in fields)
        return first * second

    service = contracts.covering(supply, parsed[INVOICES.point], parsed[INVOICES.period])
    contracted = [contract.contracted_mw for contract in service.contracts]
    megawatts = max(Decimal(parsed[INVOICES.peak_mw]), Decimal(parsed[INVOICES.off_peak_mw]), *contracted)
    power = price * megawatts * 1000
    return energy * losses(INVOICES.fpmde, INVOICES.pemt) + power * losses(INVOICES.fpmdp, INVOICES.ppmt)
