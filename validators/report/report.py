"""The result of a validation. `Report.to_json` is the released format."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

from validators.report.message import Message

MAX_EXAMPLES = 50


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class Example:
    """One breach of a rule. `cells` is its line in the norm's field order, cut short if long."""

    line: int | None
    field: int | None
    value: str | None
    expected: str | None
    message: str
    cells: tuple[str, ...] | None = None


@dataclass(frozen=True, slots=True)
class Finding:
    """Every breach of one rule in one file. A `waived` one is an error that an analyst let through."""

    rule: str
    severity: Severity
    table: int | None
    file: str
    count: int
    title: str
    remedy: str
    clause: str
    examples: tuple[Example, ...]
    waived: bool = False


@dataclass(frozen=True, slots=True)
class FileSummary:
    """One table of an upload. `name` is the uploaded file's, then its member or sheet if it has several."""

    name: str
    table: int | None
    period: str | None
    sha256: str
    lines: int
    rows: int
    ignored_lines: int


@dataclass(frozen=True, slots=True)
class FirstRows:
    """How a file's columns were placed: its own name for each field, and its first rows as written."""

    file: str
    table: int
    names: tuple[str, ...]
    lines: tuple[int, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, slots=True)
class NotRun:
    """A rule that could not be checked, and why."""

    rule: str
    reason: str


@dataclass(frozen=True, slots=True)
class Report:
    files: tuple[FileSummary, ...] = ()
    findings: tuple[Finding, ...] = ()
    not_run: tuple[NotRun, ...] = ()
    first_rows: tuple[FirstRows, ...] = ()

    @property
    def accepted(self) -> bool:
        return all(finding.severity is Severity.WARNING for finding in self.findings)

    def to_json(self) -> dict[str, Any]:
        released = {key: value for key, value in asdict(self).items() if key != "first_rows"}
        return {"status": "accepted" if self.accepted else "rejected", **released}

    def to_stored(self) -> dict[str, Any]:
        """The released format, plus `first_rows` and the `wording` of each example that is a `Message`."""
        stored = self.to_json() | {"first_rows": [asdict(each) for each in self.first_rows]}
        for finding, stored_finding in zip(self.findings, stored["findings"], strict=True):
            for example, stored_example in zip(finding.examples, stored_finding["examples"], strict=True):
                if isinstance(example.message, Message):
                    stored_example["wording"] = example.message.to_json()
        return stored


def stored_message(example: Mapping[str, Any]) -> str:
    """The message of an example in a stored report. Releases 1.0.0 and 1.1.0 stored only its text."""
    return Message.from_json(example["wording"]) if "wording" in example else str(example["message"])
