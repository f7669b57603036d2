"""What a rule is given: the options, the rows that were sent and the data on file."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from catalogs.snapshot import Catalogs
from validators.context.findings import Findings, Origin, Suggest
from validators.context.on_file import OnFile
from validators.context.parsed_rows import ParsedRow
from validators.model.curves import CurveSummary
from validators.model.layouts import Field, Row
from validators.report import Example, NotRun
from validators.report.policy import Policy
from validators.report.rule import Rule

MONTHLY = (4, 5)


@dataclass(frozen=True, slots=True)
class ValidationOptions:
    """The inputs of a validation besides its files. `period` and `filer` are None while unknown."""

    catalogs: Catalogs
    policy: Policy
    today: date
    period: str | None
    filer: str | None
    on_file: OnFile | None
    replace: bool


@dataclass(eq=False)
class RuleContext:
    """The state that the rules share during one pass.

    `sent` gives each table's files. `unread` has the table of each file that was refused, or None.
    """

    options: ValidationOptions
    findings: Findings
    sent: dict[int, list[Origin]]
    unread: set[int | None]
    rows: defaultdict[int, list[ParsedRow]] = field(default_factory=lambda: defaultdict(list))
    _skipped: dict[Rule, dict[str, None]] = field(default_factory=dict)

    @property
    def catalogs(self) -> Catalogs:
        return self.options.catalogs

    def tolerance(self, rule: Rule) -> Decimal:
        return rule.tolerance_under(self.options.policy)

    def invalidates_value(self, rule: Rule) -> bool:
        return rule.invalidates_value(self.options.policy)

    def usable_rows(self, table: int) -> Iterator[ParsedRow]:
        return (
            parsed for parsed in self.rows[table] if not (parsed.wrong_field_count or parsed.is_duplicate)
        )

    def flag(
        self,
        parsed: ParsedRow,
        rule: Rule,
        field: Field | None,
        message: str,
        expected: str | None = None,
        suggest: Suggest | None = None,
    ) -> None:
        if field is not None:
            if field in (parsed.invalid if self.invalidates_value(rule) else parsed.flagged):
                return
            parsed.flagged |= {field}
            if self.invalidates_value(rule):
                parsed.invalid |= {field}
        number, value = (field.number, parsed[field]) if field else (None, None)
        example = Example(parsed.line, number, value, expected, message, parsed.row)
        self.findings.add(parsed.origin, rule, example, suggest)

    def rows_on_file(self, table: int) -> list[Row]:
        on_file, period = self.options.on_file, self.options.period if table in MONTHLY else None
        return list(on_file.rows(table, period)) if on_file and self._consults_file(table) else []

    def inherited_rows(self, table: int) -> list[Row]:
        on_file = self.options.on_file
        return list(on_file.inherited_rows(table, self.catalogs)) if on_file else []

    def curves_on_file(self) -> list[CurveSummary]:
        on_file, period = self.options.on_file, self.options.period
        return list(on_file.curves(period)) if on_file and period and self._consults_file(4) else []

    def _consults_file(self, table: int) -> bool:
        replaced = self.options.replace and table in self.sent
        return table not in MONTHLY or not (replaced or self.options.period is None)

    def why_unavailable(self, table: int) -> str | None:
        """Why a rule cannot rely on knowing that whole table, if it cannot."""
        if table in self.unread or (None in self.unread and table not in self.sent):
            return f"No se pudo leer un archivo, que puede ser la Tabla {table}."
        if table not in self.sent and self.options.on_file is None:
            return f"No se entregó la Tabla {table}."
        return None

    def skip(self, rule: Rule, reason: str) -> None:
        self._skipped.setdefault(rule, {})[reason] = None

    @property
    def not_run(self) -> tuple[NotRun, ...]:
        return tuple(NotRun(rule.id, " ".join(reasons)) for rule, reasons in self._skipped.items())
