"""Rules on how a supply is connected: its network, area and voltage must be the catalog's.

A month's rows are compared with what the catalog says of the days served.
"""

from collections.abc import Iterable

from catalogs.entries import Supply
from catalogs.periods import Days
from validators.context.parsed_rows import ParsedRow
from validators.context.rule_context import RuleContext
from validators.model.layouts import CONTRACTS, INVOICES, LOAD
from validators.model.timeline import Service, bar_of_another_level, connections
from validators.report import Example, Severity
from validators.report.rule import Rule
from validators.rules.codes import contract_window
from validators.rules.contracts import ContractBook, ReportedPoint

NETWORK_USE = Rule(
    id="network-use",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="Uso de la red de distribución distinto del cuadro",
    explanation="El campo 7 contradice el cuadro de suministros: uno en MT con distribuidora usa la red de "
    "distribución, y uno en MAT o AT sin distribuidora no la usa. Los cargos se recalculan según el cuadro.",
    remedy="Corrija el campo 7 y lo facturado por distribución. Si el error es del cuadro, avise a "
    "OSINERGMIN.",
)
AREA_MISMATCH = Rule(
    id="area-mismatch",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="Área de demanda distinta de la del cuadro",
    explanation="El campo 6 no es el área de demanda que el cuadro de suministros da a ese suministro.",
    remedy="Corrija el campo 6, y revise el peaje secundario facturado. Si el error es del cuadro, avise a "
    "OSINERGMIN.",
)
LEVEL_MISMATCH = Rule(
    id="level-mismatch",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.3",
    title="Punto de suministro de otro nivel de tensión",
    explanation="La tensión de la barra no es del nivel que el cuadro da al suministro. MT es menos de "
    "30 kV; AT, de 30 a 100 kV; y MAT, más de 100 kV.",
    remedy="Indique la barra en la que se entrega la energía. Revise si la intercambió con la BRG.",
)

_NOT_IN_CATALOG = "El cuadro Suministro Usuarios Libres no da {} de algún suministro del envío."


def uses_distribution(context: RuleContext, book: ContractBook, invoice: ParsedRow) -> bool | None:
    """What the catalog says of the days served. None if it is silent, or changes within them."""
    answers = {entry.uses_distribution for entry in _of_invoice(context, book, invoice)}
    return answers.pop() if len(answers) == 1 else None


def check_invoices(context: RuleContext, book: ContractBook) -> None:
    for invoice in context.usable_rows(5):
        if invoice.is_valid(INVOICES.supplier, INVOICES.period, INVOICES.supply):
            _check_network(context, invoice, uses_distribution(context, book, invoice))
            _check_area(context, invoice, _of_invoice(context, book, invoice))


def check_levels(context: RuleContext, book: ContractBook, curves: Iterable[ReportedPoint]) -> None:
    """A curve gets no finding where its contract or its invoice, with the same point, has one."""
    reported = set()
    for layout in (CONTRACTS, INVOICES):
        for parsed in context.usable_rows(layout.number):
            if not parsed.is_valid(layout.supplier, layout.supply, layout.point):
                continue
            supply, point = parsed[layout.supply], parsed[layout.point]
            if (
                message := _contract_level(context, parsed)
                if layout is CONTRACTS
                else _month_level(context, book, supply, point)
            ):
                context.flag(parsed, LEVEL_MISMATCH, layout.point, message)
                reported.add((supply, point))
    for curve in curves:
        if not curve.point or (curve.supply, curve.point) in reported:
            continue
        if message := _month_level(context, book, curve.supply, curve.point):
            example = Example(curve.line, LOAD.point.number, curve.point, None, message)
            context.findings.add(curve.origin, LEVEL_MISMATCH, example)


def _contract_level(context: RuleContext, contract: ParsedRow) -> str | None:
    supply, window = contract[CONTRACTS.supply], contract_window(contract)
    entries = context.catalogs.supplies.during(supply, *window)
    return _level_mismatch(context, supply, contract[CONTRACTS.point], entries, Days(*window))


def _month_level(context: RuleContext, book: ContractBook, supply: str, point: str) -> str | None:
    if context.options.period is None:
        return None
    service = book.covering(supply, point, context.options.period)
    return _level_mismatch(context, supply, point, _entries(context, supply, service), service.cycle)


def _entries(context: RuleContext, supply: str, service: Service) -> list[Supply]:
    return [entry for _, entry in connections(context.catalogs, supply, service.expected_days)]


def _of_invoice(context: RuleContext, book: ContractBook, invoice: ParsedRow) -> list[Supply]:
    supply, period = invoice[INVOICES.supply], context.options.period
    if not (period and invoice.is_valid(INVOICES.supply)):
        return []
    return _entries(context, supply, book.covering(supply, invoice[INVOICES.point], period))


def _check_network(context: RuleContext, invoice: ParsedRow, uses: bool | None) -> None:
    if uses is None:
        context.skip(NETWORK_USE, _NOT_IN_CATALOG.format("el uso de la red de distribución"))
        return
    said, supply, expected = (
        invoice[INVOICES.uses_distribution],
        invoice[INVOICES.supply],
        "S" if uses else "N",
    )
    if said not in ("", expected):
        message = (
            f"Dice {said}, pero según el cuadro {supply} {'usa' if uses else 'no usa'} la red de "
            f"distribución. Escriba {expected}, y revise los campos 18, 19, 22, 23 y 28."
        )
        context.flag(invoice, NETWORK_USE, INVOICES.uses_distribution, message, expected)


def _check_area(context: RuleContext, invoice: ParsedRow, entries: Iterable[Supply]) -> None:
    areas = [str(entry.demand_area) for entry in entries if entry.demand_area]
    if not areas:
        context.skip(AREA_MISMATCH, _NOT_IN_CATALOG.format("el área de demanda"))
    elif (said := invoice[INVOICES.demand_area]) not in areas:
        message = f"Dice {said}, pero según el cuadro {invoice[INVOICES.supply]} está en el área {areas[-1]}."
        context.flag(invoice, AREA_MISMATCH, INVOICES.demand_area, message, areas[-1])


def _level_mismatch(
    context: RuleContext, supply: str, point: str, entries: Iterable[Supply], days: Days
) -> str | None:
    """The finding's message, if there is one."""
    catalogs = context.catalogs
    listed = [entry for entry in entries if entry.level]
    if not listed:
        context.skip(LEVEL_MISMATCH, _NOT_IN_CATALOG.format("el nivel de tensión"))
    elif not any(bar.level for bar in catalogs.bars.during(point, days.first, days.last)):
        context.skip(LEVEL_MISMATCH, "El cuadro Barra no da la tensión de algún punto del envío.")
    elif bar := bar_of_another_level(catalogs, point, listed, days):
        return (
            f"La barra {point} es de {bar.kv} kV ({bar.level}), y según el cuadro "
            f"{supply} está en {listed[-1].level}. Revise el punto de suministro."
        )
    return None
