"""Rules on a row's key: the filer's own code, the submission's month, and no duplicates."""

from catalogs.periods import in_words, last_day
from validators.context.batch_check import BatchCheck
from validators.context.findings import Origin
from validators.context.parsed_rows import ParsedRow
from validators.context.rule_context import MONTHLY, RuleContext
from validators.model.layouts import INVOICES, LAYOUTS, LOAD
from validators.model.layouts.shared import SUPPLIER
from validators.reading.values.parsing import Remark
from validators.report import Example, Severity
from validators.report.rule import Rule

SUPPLIER_MISMATCH = Rule(
    id="supplier-mismatch",
    severity=Severity.ERROR,
    suggests_code=True,
    mended_by_value_in=LAYOUTS,
    clause="1.3",
    title="Fila de otra empresa",
    explanation="El código de empresa no es el de quien remite. Fuera del portal, remite la empresa que más "
    "filas tiene.",
    remedy="Use el código de su empresa en todas las filas, y quite las que sean de otra.",
)
DUPLICATE = Rule(
    id="duplicate",
    severity=Severity.ERROR,
    clause="1.3",
    title="Fila repetida",
    explanation="Dos filas del envío tienen la misma clave.",
    remedy="Deje una sola. En la Tabla 5, sume en una fila las facturas del mes de cada suministro y punto.",
)
PERIOD_MISMATCH = Rule(
    id="period-mismatch",
    severity=Severity.ERROR,
    clause="1.4.5",
    title="Fila de otro mes",
    explanation="El mes facturado no es el del envío. Si no se indica uno, es el de la mayoría de las filas.",
    remedy="Envíe cada mes por separado. Una refacturación se envía como corrección del mes original.",
)
PERIOD_FUTURE = Rule(
    id="period-future",
    severity=Severity.ERROR,
    waivable=True,
    clause="1.2.4",
    title="El mes aún no termina",
    explanation="Las Tablas 4 y 5 se remiten después de concluido el mes, en hora de Lima.",
    remedy="Revise el año y el mes, o espere a que el mes termine.",
)

_MONTH_FIELDS = {4: LOAD.stamp, 5: INVOICES.period}


def check(batch_check: BatchCheck, context: RuleContext) -> None:
    if filer := context.options.filer:
        supplier = batch_check.column(SUPPLIER)
        remark = Remark(
            SUPPLIER_MISMATCH, "Dice «{value}» y quien remite es {format}. Corrija o quite la fila.", filer
        )
        batch_check.flag(supplier, supplier.rows_where(supplier.values != filer), remark)
    if batch_check.layout.number == 5 and (period := context.options.period):
        month = batch_check.column(INVOICES.period)
        remark = Remark(
            PERIOD_MISMATCH, "Dice {value} y el envío es de {format}. Envíe ese mes aparte.", period
        )
        batch_check.flag(month, month.rows_where(month.values != period), remark)


def is_future(context: RuleContext) -> bool:
    return context.options.period is not None and last_day(context.options.period) >= context.options.today


def check_month_ended(context: RuleContext, first_lines: dict[Origin, int]) -> None:
    if not (period := context.options.period) or not is_future(context):
        return
    message = f"El envío es de {in_words(period)}, que aún no termina. Revise el mes o espere a su cierre."
    for table in MONTHLY:
        for origin in context.sent.get(table, ()):
            example = Example(
                first_lines[origin], _MONTH_FIELDS[table].number, period, "un mes concluido", message
            )
            context.findings.add(origin, PERIOD_FUTURE, example)


def check_duplicates(context: RuleContext, table: int) -> None:
    layout = LAYOUTS[table]
    firsts: dict[tuple[str, ...], ParsedRow] = {}
    for parsed in context.usable_rows(table):
        key = layout.key_of(parsed.row)
        if any(field in parsed.invalid and not parsed[field] for field in layout.KEY):
            continue
        if (first := firsts.setdefault(key, parsed)) is not parsed:
            where = f"la línea {first.line}" + (f" de {first.origin.name}" * (first.origin != parsed.origin))
            message = f"La clave {'|'.join(key)} ya está en {where}. Deje una sola fila."
            example = Example(parsed.line, None, "|".join(key), "una clave única", message, parsed.row)
            context.findings.add(parsed.origin, DUPLICATE, example)
            parsed.is_duplicate = True
            parsed.is_exact_copy = parsed.row == first.row
