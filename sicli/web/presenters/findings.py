"""Groups a report's findings for the result page: one item per rule, over all files."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sicli.store.base import Json
from validators.model.layouts import LAYOUTS, CodeList, Field
from validators.report.message import MessageKind, kind_of
from validators.report.report import stored_message
from validators.rules import RULES

CATALOG_OF = {
    CodeList.SUPPLIERS: "suppliers",
    CodeList.SUPPLIES: "supplies",
    CodeList.BARS: "bars",
    CodeList.RENEWALS: "renewals",
    CodeList.UBIGEO: "ubigeo",
}

_SHORT_LINE = 9
_LONGEST_LINE = 40
_SHORT_REPORT = 8
_SAMPLES = 3


@dataclass(frozen=True, slots=True)
class QuotedCell:
    """One field of the line that an example quotes."""

    number: int
    name: str
    value: str
    marked: bool


@dataclass(frozen=True, slots=True)
class ShownExample:
    """One occurrence of a finding. `stored` is its entry in the report."""

    file: str
    table: int | None
    stored: Json

    @property
    def message(self) -> str:
        return stored_message(self.stored)

    @property
    def field(self) -> Field | None:
        return self._field(self.stored["field"])

    @property
    def cells(self) -> list[QuotedCell]:
        values = (self.stored.get("cells") or ())[:_LONGEST_LINE]
        return [
            QuotedCell(number, self._name(number), value, number == self.stored["field"])
            for number, value in enumerate(values, 1)
        ]

    @property
    def key_cells(self) -> list[QuotedCell]:
        """The cells to show first. A long line shows only its key, the marked cell and its neighbours."""
        cells, marked = self.cells, self.stored["field"]
        if len(cells) <= _SHORT_LINE or not (self.table and marked):
            return cells[:_SHORT_LINE]
        return [c for c in cells if c.number in LAYOUTS[self.table].key or abs(c.number - marked) <= 1]

    @property
    def is_abridged(self) -> bool:
        return len(self.key_cells) < len(self.cells)

    def _field(self, number: int | None) -> Field | None:
        fields = LAYOUTS[self.table].fields if self.table else ()
        return fields[number - 1] if number and number <= len(fields) else None

    def _name(self, number: int) -> str:
        field = self._field(number)
        return field.header if field else "(sobra)" if self.table else ""


@dataclass(frozen=True, slots=True)
class RuleFindings:
    """The findings of one rule, one per file."""

    findings: Sequence[Json]
    max_samples: int

    @property
    def first(self) -> Json:
        """Any finding gives what they all share: rule, severity, title and remedy."""
        return self.findings[0]

    @property
    def is_error(self) -> bool:
        return bool(self.first["severity"] == "error")

    @property
    def count(self) -> int:
        return sum(finding["count"] for finding in self.findings)

    @property
    def examples(self) -> list[ShownExample]:
        return [
            ShownExample(f["file"], f["table"], example) for f in self.findings for example in f["examples"]
        ]

    @property
    def samples(self) -> list[ShownExample]:
        """A few distinct examples: the same bad value in the same field is shown once."""
        distinct: dict[object, ShownExample] = {}
        for each in self.examples:
            example = each.stored
            distinct.setdefault((each.table, example["field"], example["value"] or example["message"]), each)
        return list(distinct.values())[: self.max_samples]

    @property
    def coded_fields(self) -> list[Field]:
        """For a rule about an unlisted code: one of the fields at fault for each catalog involved."""
        rule = RULES.get(self.first["rule"])
        if not (rule and rule.is_about_catalog):
            return []
        fields = (each.field for each in self.examples)
        return list({field.code_list: field for field in fields if field and field.code_list}.values())

    @property
    def needs_supply_code(self) -> bool:
        return any(field.code_list is CodeList.SUPPLIES for field in self.coded_fields)

    @property
    def has_meter_export(self) -> bool:
        return any(kind_of(example.message) is MessageKind.METER_EXPORT for example in self.examples)


def by_rule(report: Json | None) -> dict[str, RuleFindings]:
    """The findings of each rule, in the report's order, which has the errors first."""
    grouped: defaultdict[str, list[Json]] = defaultdict(list)
    for finding in report["findings"] if report else ():
        grouped[finding["rule"]].append(finding)
    max_samples = _SAMPLES if len(grouped) <= _SHORT_REPORT else 1
    return {rule: RuleFindings(findings, max_samples) for rule, findings in grouped.items()}
