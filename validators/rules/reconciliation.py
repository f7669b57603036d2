"""Rules that compare each invoice (Table 5) with its load curve (Table 4)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from validators.context.findings import Origin
from validators.context.parsed_rows import ParsedRow
from validators.context.rule_context import RuleContext
from validators.context.similarity import unexplained
from validators.model.curves import Blocks, CurveSummary, kw, kwh
from validators.model.layouts import INVOICES, LOAD
from validators.model.records import Invoice
from validators.report import Example, Severity
from validators.report.message import joined, worded
from validators.report.policy import Policy
from validators.report.rule import Rule
from validators.rules.completeness import MONTH_INCOMPLETE
from validators.rules.contracts import ReportedPoint
from validators.rules.invoices import HALF_A_PLACE

ENERGY_MISMATCH = Rule(
    id="energy-mismatch",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="La energía facturada no es la de la curva",
    explanation="El campo 11 o el 12 difiere de la Tabla 4 en más del 0.5 % de la energía del mes. La punta "
    "va de 18:00 a 23:00, con o sin domingos y feriados. Cada lectura que falta explica hasta el doble de "
    "la lectura media. Si faltan más de 3 días, se avisa cuando se factura sobre un 5 % más.",
    remedy="Informe en ambas tablas lo medido en el punto de suministro: kWh en la 4 y MWh en la 5.",
    tolerance=Decimal("0.005"),
    tolerance_unit="fracción de la energía del mes",
)
DEMAND_MISMATCH = Rule(
    id="demand-mismatch",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.5",
    title="La demanda facturada no es la de la curva",
    explanation="El campo 14 o el 15 difiere en más del 1 % del máximo de la Tabla 4 (kWh × 4), con los "
    "mismos bloques que la energía. Las lecturas que faltan no explican una demanda mayor.",
    remedy="Informe la máxima demanda registrada en el punto de suministro, en MW, y no la facturada.",
    tolerance=Decimal("0.01"),
    tolerance_unit="fracción del máximo de la curva",
)
COUNTERPART_MISSING = Rule(
    id="counterpart-missing",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.2.5",
    title="Suministro en solo una de las Tablas 4 y 5",
    explanation="Ambas tablas del mes están presentadas, y un suministro y punto figura solo en una.",
    remedy="Envíe la curva o la factura que falta.",
)

Key = tuple[str, str]  # supply and point

_GAP_MARGIN = 2
_SHORT_CURVE_MARGIN = Decimal("1.05")
_OTHER_TABLE = {4: 5, 5: 4}
_SUPPLY_FIELD = {4: LOAD.supply, 5: INVOICES.supply}
_FIGURES = {
    INVOICES.peak_mwh: ("La energía en punta", "MWh"),
    INVOICES.off_peak_mwh: ("La energía fuera de punta", "MWh"),
    INVOICES.peak_mw: ("La máxima demanda en punta", "MW"),
    INVOICES.off_peak_mw: ("La máxima demanda fuera de punta", "MW"),
}


@dataclass(frozen=True, slots=True)
class Discrepancy:
    """A figure on which an invoice (`value`) and its curve (`expected`) disagree."""

    rule: str
    field: int
    value: str
    expected: str
    message: str


@dataclass(frozen=True, slots=True)
class SentCurves:
    """The curves in the submission. One has no summary where its own faults rule out a comparison.

    `unreliable` has the supply of each group of rows that is no curve, or is None if there are too many.
    """

    curves: Sequence[tuple[ReportedPoint, CurveSummary | None]] = ()
    unreliable: Sequence[str] | None = ()


def discrepancies(invoice: Invoice, summary: CurveSummary, policy: Policy) -> list[Discrepancy]:
    """An invoice may exceed a curve by what its gaps could hold, and by 5% at most if they pass 3 days."""
    is_short = summary.missing > MONTH_INCOMPLETE.tolerance_under(policy)
    if not (is_short and billed_over_curve(invoice, summary)):
        return _by_closer_calendar(invoice, summary, policy)
    hint = f"A la curva le faltan {summary.missing} intervalos."
    as_if_whole = _by_closer_calendar(invoice, replace(summary, missing=0), policy)
    return [
        *(
            replace(d, message=joined(" ", d.message, hint))
            for d in as_if_whole
            if d.rule == ENERGY_MISMATCH.id
        ),
        *(d for d in _by_closer_calendar(invoice, summary, policy) if d.rule == DEMAND_MISMATCH.id),
    ]


def billed_over_curve(invoice: Invoice, summary: CurveSummary) -> Decimal | None:
    """The MWh billed, where they are over 5% more than the curve's."""
    peak, off_peak = (
        invoice.optional(INVOICES.peak_mwh),
        invoice.optional(INVOICES.off_peak_mwh),
    )
    if peak is None or off_peak is None:
        return None
    metered = summary.kwh / 1000
    is_over = peak + off_peak > max(metered * _SHORT_CURVE_MARGIN, metered + 2 * HALF_A_PLACE)
    return peak + off_peak if is_over else None


def invoices_of_month(context: RuleContext) -> dict[Key, Invoice]:
    """Those sent, with their invalid fields empty, over those on file."""
    on_file = {(row[INVOICES.supply], row[INVOICES.point]): Invoice(row) for row in context.rows_on_file(5)}
    return on_file | {key: Invoice(row.valid_values) for key, row in _sent_invoices(context).items()}


def _sent_invoices(context: RuleContext) -> dict[Key, ParsedRow]:
    return {
        (row[INVOICES.supply], row[INVOICES.point]): row
        for row in context.usable_rows(5)
        if row.is_valid(*INVOICES.KEY)
    }


def _by_closer_calendar(invoice: Invoice, summary: CurveSummary, policy: Policy) -> list[Discrepancy]:
    """Each rule passes if either calendar fits, and otherwise speaks of the closer one."""
    found: list[Discrepancy] = []
    for rule in (ENERGY_MISMATCH, DEMAND_MISMATCH):
        if by_every_day := list(_compare(invoice, summary, summary.every_day, rule, policy)):
            by_working_days = list(_compare(invoice, summary, summary.working_days, rule, policy))
            found += by_working_days if len(by_working_days) < len(by_every_day) else by_every_day
    return found


def _mwh_in_gaps(summary: CurveSummary) -> Decimal:
    """Each missing reading may explain up to twice the mean reading. None explains a higher demand."""
    return summary.kwh / 1000 * _GAP_MARGIN * summary.missing / max(summary.rows, 1)


def _compare(
    invoice: Invoice, summary: CurveSummary, blocks: Blocks, rule: Rule, policy: Policy
) -> Iterator[Discrepancy]:
    in_gaps = _mwh_in_gaps(summary) if rule is ENERGY_MISMATCH else 0
    if rule is ENERGY_MISMATCH:
        measured = {
            INVOICES.peak_mwh: kwh(blocks.peak_energy) / 1000,
            INVOICES.off_peak_mwh: kwh(blocks.off_peak_energy) / 1000,
        }
    else:
        measured = {
            INVOICES.peak_mw: kw(blocks.peak_max) / 1000,
            INVOICES.off_peak_mw: kw(blocks.off_peak_max) / 1000,
        }
    for field, metered in measured.items():
        billed = invoice.optional(field)
        base = sum(measured.values()) if rule is ENERGY_MISMATCH else metered
        allowed = max(base * rule.tolerance_under(policy), HALF_A_PLACE)
        if billed is not None and max(metered - billed, billed - metered - in_gaps) > allowed:
            what, unit = _FIGURES[field]
            message = worded(
                "{what} de {supply} es {billed:figure} {unit} en la Tabla 5 y {metered:figure} {unit} en la "
                "Tabla 4: difieren en {gap:figure} {unit}. Corrija la tabla que corresponda.",
                what=what,
                supply=invoice.supply,
                unit=unit,
                billed=billed,
                metered=f"{metered:.4f}",
                gap=f"{abs(billed - metered):.4f}",
            )
            yield Discrepancy(rule.id, field.number, str(billed), f"{metered:.4f}", message)


def check(context: RuleContext, load: SentCurves, wrong_point: set[str]) -> None:
    """Supplies in `wrong_point` already have a finding about their point, and get no second one."""
    parsed, invoices = _sent_invoices(context), invoices_of_month(context)
    sent_curves = {(curve.supply, curve.point or ""): curve for curve, _ in load.curves}
    curves: dict[Key, CurveSummary | None] = {(c.supply, c.point): c for c in context.curves_on_file()}
    curves |= {key: summary for key, (_, summary) in zip(sent_curves, load.curves, strict=True)}
    for table, present in ((4, curves), (5, invoices)):
        if not present and table not in context.sent:
            reason = (
                context.why_unavailable(table)
                or f"La Tabla {table} del mes aún no se presenta: se comparará al llegar."
            )
            for rule in (ENERGY_MISMATCH, DEMAND_MISMATCH, COUNTERPART_MISSING):
                context.skip(rule, reason)
            return
    for key, summary in curves.items():
        if summary and key in invoices and (key in parsed or key in sent_curves):
            # A short curve that is sent now has been judged by `month-incomplete`.
            compare = _by_closer_calendar if key in sent_curves else discrepancies
            for found in compare(invoices[key], summary, context.options.policy):
                _report(context, found, parsed.get(key), sent_curves.get(key))
    unreliable_invoices = [
        row[INVOICES.supply] for row in context.rows[5] if row.is_unreliable(*INVOICES.KEY)
    ]
    for key in _without_counterpart(
        context, curves.keys() - invoices.keys(), unreliable_invoices, wrong_point, 5
    ):
        _report_without_counterpart(
            context, key, 4, (sent_curves[key].origin, sent_curves[key].line) if key in sent_curves else None
        )
    for key in _without_counterpart(
        context, invoices.keys() - curves.keys(), load.unreliable, wrong_point, 4
    ):
        _report_without_counterpart(
            context, key, 5, (parsed[key].origin, parsed[key].line) if key in parsed else None
        )


def _report(
    context: RuleContext, found: Discrepancy, parsed: ParsedRow | None, curve: ReportedPoint | None
) -> None:
    rule = ENERGY_MISMATCH if found.rule == ENERGY_MISMATCH.id else DEMAND_MISMATCH
    if parsed:
        context.flag(parsed, rule, INVOICES.field(found.field), found.message, found.expected)
    elif curve:
        context.findings.add(
            curve.origin,
            rule,
            Example(curve.line, LOAD.active.number, found.expected, found.value, found.message),
        )


def _without_counterpart(
    context: RuleContext, keys: set[Key], unreliable: Sequence[str] | None, wrong_point: set[str], other: int
) -> list[Key]:
    if unreliable is None or other in context.unread:
        context.skip(
            COUNTERPART_MISSING, f"No se sabe de qué suministros son muchas filas de la Tabla {other}."
        )
        return []
    supplies = unexplained({supply for supply, _ in keys} - wrong_point, unreliable)
    return sorted(key for key in keys if key[0] in supplies)


def _report_without_counterpart(
    context: RuleContext, key: Key, table: int, where: tuple[Origin, int] | None
) -> None:
    """What is only on file is reported on the table that leaves it out, if that one was sent."""
    other = _OTHER_TABLE[table]
    message = f"{key[0]} en {key[1]} está en la Tabla {table} y no en la Tabla {other}. Envíe lo que falta."
    expected = f"en la Tabla {other}"
    if where:
        example = Example(where[1], _SUPPLY_FIELD[table].number, key[0], expected, message)
        context.findings.add(where[0], COUNTERPART_MISSING, example)
    elif other in context.sent:
        context.findings.add(
            context.sent[other][0], COUNTERPART_MISSING, Example(None, None, key[0], expected, message)
        )
