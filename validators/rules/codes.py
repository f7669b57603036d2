"""Rules on codes: each must be in the regulator's catalog on that date."""

from dataclasses import replace
from datetime import date
from functools import cache, partial

import polars as pl

from catalogs.entries import Code
from catalogs.periods import first_day, last_day
from catalogs.snapshot import Catalog, Catalogs
from validators.context.batch_check import BatchCheck
from validators.context.parsed_rows import ParsedRow
from validators.context.rule_context import MONTHLY, RuleContext
from validators.context.similarity import nearest
from validators.model.layouts import CONTRACTS, INVOICES, LAYOUTS, CodeList, Field
from validators.model.timeline import listed_cycles
from validators.reading.values.columns import ParsedColumn
from validators.reading.values.numbers import LENGTH
from validators.reading.values.parsing import Remark
from validators.report import Example, Severity
from validators.report.rule import Rule

CODE_UNKNOWN = Rule(
    id="code-unknown",
    severity=Severity.ERROR,
    waivable=True,
    is_about_catalog=True,
    suggests_code=True,
    mended_by_value_in=LAYOUTS,
    clause="1.3",
    title="Código desconocido",
    explanation="La empresa, el suministro, la barra, la renovación o el ubigeo no figura en su cuadro en "
    "esa fecha, o el área de demanda no está entre 1 y 15.",
    remedy="Tome el código del cuadro vigente. Si el suministro es nuevo, solicite su código a OSINERGMIN.",
)
BAR_NOT_REFERENCE = Rule(
    id="bar-not-reference",
    severity=Severity.ERROR,
    waivable=True,
    is_about_catalog=True,
    mended_by_value_in=LAYOUTS,
    clause="1.1",
    title="La barra no es de referencia de generación",
    explanation="El campo de la BRG nombra una barra que existe, pero que no es una BRG.",
    remedy="Indique la BRG del contrato. Revise si la intercambió con el punto de suministro.",
)

Window = tuple[date, date]

_ALWAYS: Window = (date.min, date.max)
_BRG_FIELDS = {3: CONTRACTS.brg, 5: INVOICES.brg}
_AREAS = [str(area) for area in range(1, 16)]
_UNKNOWN = "«{value}» no figura en el cuadro {list} vigente. Tome el código de ese cuadro."
_NO_AREA = Remark(CODE_UNKNOWN, "No existe el área de demanda {value}. Indique una de 1 a 15.", "1 a 15")
_NO_BRG = Remark(BAR_NOT_REFERENCE, "La barra «{value}» no es una BRG. Indique la del contrato.", "una BRG")


def catalog_of(catalogs: Catalogs, code_list: CodeList) -> Catalog[Code]:
    lists: dict[CodeList, Catalog[Code]] = {
        CodeList.SUPPLIERS: catalogs.suppliers,
        CodeList.SUPPLIES: catalogs.supplies,
        CodeList.BARS: catalogs.bars,
        CodeList.RENEWALS: catalogs.renewals,
        CodeList.UBIGEO: catalogs.ubigeo,
    }
    return lists[code_list]


class CodeCheck:
    """Checks codes against the catalogs, and suggests the nearest to an unknown one."""

    def __init__(self, context: RuleContext) -> None:
        self._context = context
        self._known = cache(self._codes_in_force)
        self._nearest = cache(lambda text, *where: nearest(text, self._known(*where).to_list()))

    def check(self, batch_check: BatchCheck) -> None:
        table = batch_check.layout.number
        # A contract's codes are judged row by row, on its own dates.
        window = _ALWAYS if table == 3 else self._window(table)
        for column in batch_check.batch.columns:
            if code_list := column.field.code_list:
                days = self._with_cycles(window) if code_list is CodeList.SUPPLIERS else window
                self._check_listed(batch_check, column, code_list, days)
            elif column.field is INVOICES.demand_area:
                batch_check.flag(column, column.rows_where(~column.values.is_in(_AREAS)), _NO_AREA)
            if column.field.code_list or column.field is INVOICES.demand_area:
                _check_length(batch_check, column, self._context)
        if table in _BRG_FIELDS:
            self._check_reference(batch_check, batch_check.column(_BRG_FIELDS[table]), window)

    def check_contracts(self) -> None:
        """A code passes if it is in force now, or was during the contract."""
        for field in CONTRACTS.fields:
            if not (code_list := field.code_list):
                continue
            catalog = catalog_of(self._context.catalogs, code_list)
            retired = {code for code in catalog.by_key if not catalog.during(code, *self._window(3))}
            for parsed in self._context.usable_rows(3) if retired else ():
                code = parsed[field]
                if code in retired and not catalog.during(code, *contract_window(parsed)):
                    message = _UNKNOWN.format(value=code, list=code_list)
                    self._context.flag(parsed, CODE_UNKNOWN, field, message, field.format)

    def _window(self, table: int) -> Window:
        period, today = self._context.options.period, self._context.options.today
        if table in MONTHLY:
            return (first_day(period), last_day(period)) if period else _ALWAYS
        return (min(first_day(period), today) if period else today), today

    def _with_cycles(self, window: Window) -> Window:
        """A supplier that ceased after a cycle had opened still files that cycle's month."""
        period = self._context.options.period
        cycles = listed_cycles(self._context.catalogs, period).values() if period else ()
        return min([window[0], *(days.first for days in cycles)]), window[1]

    def _codes_in_force(self, code_list: CodeList, window: Window) -> pl.Series:
        catalog = catalog_of(self._context.catalogs, code_list)
        return pl.Series([code for code in catalog.by_key if catalog.during(code, *window)], dtype=pl.String)

    def _check_listed(
        self, batch_check: BatchCheck, column: ParsedColumn, code_list: CodeList, window: Window
    ) -> None:
        remark = Remark(CODE_UNKNOWN, _UNKNOWN.replace("{list}", code_list))
        if catalog_of(self._context.catalogs, code_list):
            rows = column.rows_where(~column.values.is_in(self._known(code_list, window).implode()))
            batch_check.flag(column, rows, remark, partial(self._suggest, code_list, window))
        else:
            self._context.skip(CODE_UNKNOWN, f"No se cuenta con el cuadro {code_list}.")
            batch_check.flag(
                column, column.rows_where(_too_long(column)), _too_long_remark(CODE_UNKNOWN, column.field)
            )

    def _suggest(self, code_list: CodeList, window: Window, example: Example) -> Example:
        code = self._nearest((example.value or "").upper(), code_list, window)
        if code is None:
            return example
        return replace(example, expected=code, message=f"{example.message} El más parecido es {code}.")

    def _check_reference(self, batch_check: BatchCheck, column: ParsedColumn, window: Window) -> None:
        bars = self._context.catalogs.bars
        if all(bar.reference is None for bar in bars):
            self._context.skip(
                BAR_NOT_REFERENCE, "No se cuenta con un cuadro Barra que indique cuáles son BRG."
            )
            return
        in_force = {code: found for code in bars.by_key if (found := bars.during(code, *window))}
        others = [code for code, entries in in_force.items() if not any(bar.reference for bar in entries)]
        batch_check.flag(column, column.rows_where(column.values.is_in(others)), _NO_BRG)


def contract_window(contract: ParsedRow) -> Window:
    start, end = contract[CONTRACTS.starts_on], contract[CONTRACTS.ends_on]
    if not contract.is_valid(CONTRACTS.starts_on, CONTRACTS.ends_on) or end < start:
        return _ALWAYS
    return date.fromisoformat(start), date.fromisoformat(end)


def _too_long(column: ParsedColumn) -> pl.Series:
    return column.values.str.len_chars() > column.field.length


def _too_long_remark(rule: Rule, field: Field) -> Remark:
    return Remark(
        rule, f"«{{value}}» tiene más de {field.length} caracteres; se espera: {{format}}. Corríjalo."
    )


def _check_length(batch_check: BatchCheck, column: ParsedColumn, context: RuleContext) -> None:
    """An unknown code that is let through must still fit its field."""
    if not context.invalidates_value(CODE_UNKNOWN):
        rows = column.rows_where(_too_long(column))
        rows = rows[batch_check.flagged[column.field][rows]]
        batch_check.flag(column, rows, _too_long_remark(LENGTH, column.field))
