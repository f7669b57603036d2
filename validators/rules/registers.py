"""Rules on references: users and supplies must be in Tables 1 and 2 before others name them."""

from functools import cached_property

import polars as pl

from validators.context.batch_check import BatchCheck
from validators.context.parsed_rows import ParsedRow
from validators.context.rule_context import MONTHLY, RuleContext
from validators.context.similarity import unexplained
from validators.model.layouts import CONTRACTS, INVOICES, LAYOUTS, LOAD, SUPPLIES, USERS
from validators.model.layouts.shared import RUC, SUPPLIER
from validators.reading.values.parsing import Remark
from validators.report import Severity
from validators.report.rule import Rule
from validators.rules.contracts import ContractBook

USER_UNREGISTERED = Rule(
    id="user-unregistered",
    severity=Severity.ERROR,
    waivable=True,
    mended_by_value_in=LAYOUTS,
    clause="1.4.1",
    title="Usuario que no está en la Tabla 1",
    explanation="Un RUC de la Tabla 2 o 3 no está en la Tabla 1 de la empresa, enviada ahora o antes.",
    remedy="Agregue al usuario a la Tabla 1 y envíela junto con las demás, o corrija el RUC.",
)
SUPPLY_UNREGISTERED = Rule(
    id="supply-unregistered",
    severity=Severity.ERROR,
    waivable=True,
    mended_by_value_in=MONTHLY,
    clause="1.4.2",
    title="Suministro que no está en la Tabla 2",
    explanation="Un suministro de la Tabla 3, 4 o 5 no está en la Tabla 2 de la empresa, enviada ahora o "
    "antes, o allí es de otro RUC, sin un contrato posterior de ese RUC. La Tabla 2 tampoco puede, por sí "
    "sola, pasar un suministro a un RUC distinto del de su último contrato.",
    remedy="Agregue el suministro a la Tabla 2 y envíela junto con las demás, o corrija el código o el RUC.",
)

_NO_SUPPLY = "El suministro «{value}» no está en su Tabla 2. Agréguelo o corrija el código."
_REGISTERED = "un suministro de la Tabla 2"


def check_users(context: RuleContext) -> None:
    if not context.sent.keys() & {2, 3}:
        return
    if reason := context.why_unavailable(1):
        context.skip(USER_UNREGISTERED, reason)
        return
    referring = [row for table in (2, 3) for row in context.usable_rows(table) if row.is_valid(SUPPLIER, RUC)]
    known = {user[USERS.ruc] for user in context.rows_on_file(1)}
    known |= {user[USERS.ruc] for user in context.rows[1] if user.is_valid(USERS.ruc)}
    unreliable = [user[USERS.ruc] for user in context.rows[1] if user.is_unreliable(USERS.ruc)]
    missing = unexplained({parsed[RUC] for parsed in referring} - known, unreliable)
    for parsed in referring:
        if parsed[RUC] in missing:
            message = f"El RUC {parsed[RUC]} no está en su Tabla 1. Agréguelo o corrija el número."
            context.flag(parsed, USER_UNREGISTERED, RUC, message, "un RUC de la Tabla 1")


def check_changes_of_user(context: RuleContext, book: ContractBook) -> None:
    """Compares each supply of Table 2 with its latest contract on file. `SupplyCheck` has those sent."""
    if 2 not in context.sent:
        return
    owners = _owners_on_file(context)
    for parsed in context.usable_rows(2):
        supply, ruc = parsed[SUPPLIES.supply], parsed[RUC]
        contracts = book.of_supply(supply)
        if not (contracts and parsed.is_valid(SUPPLIER, RUC, SUPPLIES.supply)) or owners.get(supply) == ruc:
            continue
        latest = max(contracts, key=lambda c: (c.starts_on, c.signed_on, c.addendum))
        if latest.ruc != ruc and not book.sent_row(latest):
            message = (
                f"El último contrato de {supply} es del RUC {latest.ruc} y no del {ruc}. Corrija el "
                "RUC, o envíe también la Tabla 3 con el contrato del nuevo usuario."
            )
            context.flag(parsed, SUPPLY_UNREGISTERED, RUC, message, latest.ruc)


def _owners_on_file(context: RuleContext) -> dict[str, str | None]:
    return {row[SUPPLIES.supply]: row[RUC] for row in context.rows_on_file(2)}


class SupplyCheck:
    """Checks that supplies are in Table 2: those of Tables 3 and 5 on creation, then each batch's."""

    def __init__(self, context: RuleContext) -> None:
        self._context = context
        self._accepted_codes: pl.Series | None = None
        if not context.sent.keys() & {3, 4, 5}:
            return
        if reason := context.why_unavailable(2):
            context.skip(SUPPLY_UNREGISTERED, reason)
            return
        code = SUPPLIES.supply
        owners = _owners_on_file(context) | {
            parsed[code]: parsed[RUC] if parsed.is_valid(SUPPLIER, RUC) else None
            for parsed in context.usable_rows(2)
            if parsed.is_valid(code)
        }
        # A row with the wrong count of fields may still name its supply plainly.
        legible = {row[code] for row in context.rows[2] if row.wrong_field_count and code not in row.invalid}
        owners |= dict.fromkeys(legible)
        referring = [
            (parsed, layout.supply)
            for layout in (CONTRACTS, INVOICES)
            for parsed in context.usable_rows(layout.number)
            if parsed.is_valid(SUPPLIER, layout.supply)
        ]
        absent = {parsed[field] for parsed, field in referring} - owners.keys()
        unreliable = [
            parsed[code]
            for parsed in context.rows[2]
            if parsed.is_unreliable(code) and not (parsed.wrong_field_count and parsed[code] in legible)
        ]
        missing = unexplained(absent, unreliable)
        owners |= dict.fromkeys(owners.keys() & unreliable)
        for parsed, field in referring:
            supply, owner = parsed[field], owners.get(parsed[field])
            if supply in missing:
                context.flag(parsed, SUPPLY_UNREGISTERED, field, _NO_SUPPLY.format(value=supply), _REGISTERED)
            elif field is CONTRACTS.supply and owner and self._is_of_another_user(parsed, owner):
                message = (
                    f"En su Tabla 2, {supply} es del RUC {owner} y no del {parsed[RUC]}. Corrija el RUC "
                    "en la tabla que esté equivocada."
                )
                context.flag(parsed, SUPPLY_UNREGISTERED, field, message, owner)
        if len(unreliable) <= len(absent):
            self._accepted_codes = pl.Series([*owners, *(absent - missing)], dtype=pl.String)
        elif 4 in context.sent:
            context.skip(
                SUPPLY_UNREGISTERED, "La Tabla 4 no se cotejó: la Tabla 2 tiene suministros con errores."
            )

    def _is_of_another_user(self, contract: ParsedRow, owner: str) -> bool:
        """A contract from before the plant was sold keeps the RUC of its time."""
        if not contract.is_valid(RUC) or contract[RUC] == owner:
            return False
        return self._last_starts.get((contract[CONTRACTS.supply], owner), "") <= contract[CONTRACTS.starts_on]

    @cached_property
    def _last_starts(self) -> dict[tuple[str, str], str]:
        """By supply and RUC, the start of the latest contract or addendum, sent or on file."""
        sent = (parsed.row for parsed in self._context.usable_rows(3) if parsed.is_valid(CONTRACTS.starts_on))
        rows = {CONTRACTS.key_of(row): row for row in (*self._context.rows_on_file(3), *sent)}.values()
        return {
            (row[CONTRACTS.supply], row[RUC]): row[CONTRACTS.starts_on]
            for row in sorted(rows, key=lambda row: row[CONTRACTS.starts_on])
        }

    def check_load(self, batch_check: BatchCheck) -> None:
        if self._accepted_codes is not None:
            supply = batch_check.column(LOAD.supply)
            rows = supply.rows_where(~supply.values.is_in(self._accepted_codes.implode()))
            remark = Remark(SUPPLY_UNREGISTERED, _NO_SUPPLY, _REGISTERED)
            batch_check.flag(supply, rows[~batch_check.invalid[LOAD.supplier][rows]], remark)
