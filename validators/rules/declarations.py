"""Rules on the two submissions that bring no file: a withdrawal and a nil return."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import date

from catalogs.periods import in_words, last_day
from validators.context.findings import Findings, Origin
from validators.context.on_file import OnFile
from validators.model.layouts import CONTRACTS, INVOICES, LAYOUTS, LOAD, SUPPLIES, USERS, Field, Row
from validators.report import Example, Severity
from validators.report.rule import Rule
from validators.rules.keys import PERIOD_FUTURE

WITHDRAWAL_UNKNOWN = Rule(
    id="withdrawal-unknown",
    severity=Severity.ERROR,
    clause="1.2",
    title="La fila por retirar no está vigente",
    explanation="Un retiro nombra una clave que no figura entre los datos vigentes de la empresa.",
    remedy="Copie la clave de sus datos vigentes. Si la fila ya fue retirada, quítela del retiro.",
)
WITHDRAWAL_DEPENDENTS = Rule(
    id="withdrawal-dependents",
    severity=Severity.ERROR,
    clause="1.2",
    title="Otras filas dependen de la que se retira",
    explanation="Un usuario tiene suministros o contratos vigentes; un suministro tiene contratos, curvas o "
    "facturas; o un contrato tiene adendas que no se retiran con él.",
    remedy="Retire primero las filas que dependen de ella. Si el cliente se fue, no retire nada: informe "
    "en la Tabla 3 la fecha en que terminó su contrato.",
)
NIL_WITH_DATA = Rule(
    id="nil-with-data",
    severity=Severity.ERROR,
    clause="1.2.5",
    title="El mes ya tiene información",
    explanation="Se declara sin usuarios libres un mes que tiene curvas o facturas vigentes.",
    remedy="Revise el mes. Si lo presentado fue un error, repita la declaración con la opción de reemplazar.",
)
NIL_WITH_CONTRACTS = Rule(
    id="nil-with-contracts",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.2.5",
    title="Mes sin usuarios libres, pero con contratos",
    explanation="Se declara sin usuarios libres un mes que cubre algún contrato de la Tabla 3, o su "
    "renovación automática. El mes sigue en la lista de pendientes del analista.",
    remedy="Si atendió esos suministros, presente las Tablas 4 y 5. Si ya no son sus clientes, envíe en la "
    "Tabla 3 la adenda que termina cada contrato.",
)

RowsInForce = Callable[[int], Iterable[Row]]
"""A table's rows of every month. A curve is a row that begins with its supplier, supply, point and month."""

_Fields = tuple[Field, ...]

_CONTRACT = (CONTRACTS.supply, CONTRACTS.reference, CONTRACTS.point)
# For each table: its fields that others refer to, and the fields by which each of those refers to them.
_REFERENCES: dict[int, tuple[_Fields, dict[int, _Fields]]] = {
    1: ((USERS.ruc,), {2: (SUPPLIES.ruc,), 3: (CONTRACTS.ruc,)}),
    2: ((SUPPLIES.supply,), {3: (CONTRACTS.supply,), 4: (LOAD.supply,), 5: (INVOICES.supply,)}),
    3: (_CONTRACT, {3: _CONTRACT}),
}
_FIRST_CONTRACT = "00"


def check_nil(
    findings: Findings, period: str, today: date, on_file: OnFile, contracted: Iterable[str], *, replace: bool
) -> None:
    """`contracted` has the supplies that a contract makes due in the month."""
    origin, month = Origin((0, 0), "Declaración", None), in_words(period)
    if last_day(period) >= today:
        message = f"La declaración es de {month}, que aún no termina. Revise el mes o espere a su cierre."
        findings.add(origin, PERIOD_FUTURE, Example(None, None, period, "un mes concluido", message))
    if not replace and (any(on_file.curves(period)) or any(on_file.rows(5, period))):
        message = f"Su empresa tiene curvas o facturas vigentes de {month}. Revise el mes."
        findings.add(origin, NIL_WITH_DATA, Example(None, None, period, "un mes sin datos", message))
        return
    for supply in contracted:
        message = f"Un contrato de {supply} cubre {month}. Presente su mes, o informe el fin del contrato."
        findings.add(origin, NIL_WITH_CONTRACTS, Example(None, None, supply, None, message))


def check_withdrawal(
    findings: Findings, supplier: str, table: int, keys: Sequence[Sequence[str]], in_force: RowsInForce
) -> list[Row]:
    """The rows that the keys name. A key may leave out the supplier. A finding's line is its position."""
    layout, origin = LAYOUTS[table], Origin((0, 0), "Retiro", table)
    by_key = {layout.key_of(row): row for row in in_force(table)}
    named: dict[Row, int] = {}
    for position, given in enumerate(keys, 1):
        key = tuple(part.strip() for part in ([supplier, *given] if len(given) < len(layout.key) else given))
        if row := by_key.get(key) or by_key.get(tuple(part.upper() for part in key)):
            named.setdefault(row, position)
        else:
            message = f"La clave {'|'.join(given)} no está entre sus filas vigentes de la Tabla {table}."
            findings.add(
                origin,
                WITHDRAWAL_UNKNOWN,
                Example(position, None, "|".join(given), _key_form(table), message),
            )
    if table in _REFERENCES:
        _check_dependents(findings, origin, table, named, in_force)
    return list(named)


def _check_dependents(
    findings: Findings, origin: Origin, table: int, named: dict[Row, int], in_force: RowsInForce
) -> None:
    own_fields, referring = _REFERENCES[table]
    counts = {
        other: Counter(_fields(row, fields) for row in in_force(other) if row not in named)
        for other, fields in referring.items()
    }
    for row, position in named.items():
        if table == 3 and row[CONTRACTS.addendum] != _FIRST_CONTRACT:
            continue
        target, key = _fields(row, own_fields), "|".join(LAYOUTS[table].key_of(row))
        if dependents := [
            f"{count[target]} de la Tabla {other}" for other, count in counts.items() if count[target]
        ]:
            codes = ", ".join(LAYOUTS[table].key_of(row)[1:])
            message = f"De {codes} dependen filas vigentes: {', '.join(dependents)}. Retírelas primero."
            findings.add(origin, WITHDRAWAL_DEPENDENTS, Example(position, None, key, None, message))


def _fields(row: Row, fields: _Fields) -> Row:
    return tuple(row[field] for field in fields)


def _key_form(table: int) -> str:
    names = [field.header for field in LAYOUTS[table].KEY]
    return "|".join([*names[:-1], "MES"] if table == 4 else names)
