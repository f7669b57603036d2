"""The amounts in a passed dry run that differ from their recomputation, and the edits that change them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy.orm import Session

from sicli.analysis.charges import trial
from sicli.analysis.charges.month_summary import Line
from sicli.charges import Verdict
from sicli.charges.formulas import CHARGES
from sicli.charges.month import key_of
from sicli.filing import fixes
from sicli.filing.receipt import StoredFile
from sicli.portal import Portal
from sicli.store.submissions import Submission
from validators.mending.edits import Edit
from validators.model.layouts import INVOICES, Field
from validators.report.policy import Policy

_MOST_AMOUNTS = fixes.MOST_EDITS // 2  # each may take two edits


@dataclass(frozen=True, slots=True)
class WrongAmount:
    """A `charge` that is billed in `field` of an invoice whose total is `total`."""

    charge: Line
    field: Field
    billed: Decimal
    expected: Decimal
    total: Decimal

    @property
    def expected_total(self) -> Decimal:
        return self.total - self.billed + self.expected


def of(session: Session, submission: Submission, policy: Policy) -> list[WrongAmount]:
    """The most money at stake first. An invoice that is in force, and not in the dry run, is left out."""
    if not (tried := trial.of(session, submission, policy)):
        return []
    fields = {charge.id: charge.billed_in for charge in CHARGES}
    totals = {
        key_of(filed.invoice): filed.invoice.row[INVOICES.total]
        for filed in tried.month.invoices
        if filed.submission == submission.id
    }
    return [
        WrongAmount(line, fields[line.charge], line.billed, line.expected, Decimal(total))
        for line in tried.lines()
        if line.verdict in (Verdict.OVER, Verdict.UNDER)
        if line.billed is not None and line.expected is not None
        if (total := totals.get(line.key))
    ][:_MOST_AMOUNTS]


def edits(portal: Portal, submission: Submission, amounts: Mapping[WrongAmount, Decimal]) -> list[Edit]:
    """Edits that give each charge its new amount, and move its invoice's total by as much."""
    if not amounts:
        return []
    reported = submission.report["files"] if submission.report else []
    digests = {file["sha256"] for file in reported if file["table"] == INVOICES.number}
    files = [StoredFile.of(file.name, file.blob) for file in submission.files if file.blob.sha256 in digests]
    invoices = {(b.supply, b.point): b for b in fixes.contents(portal, files) if b.table == INVOICES.number}
    values: defaultdict[tuple[str, str], dict[Field, Decimal]] = defaultdict(dict)
    for wrong, amount in amounts.items():
        new = values[wrong.charge.supply, wrong.charge.point]
        new[wrong.field] = amount
        new[INVOICES.total] = new.get(INVOICES.total, wrong.total) - wrong.billed + amount
    return [
        Edit(invoices[key].file, field.number, f"{new[field]:.4f}", line=invoices[key].line)
        for key, new in values.items()
        for field in sorted(new, key=lambda field: field.number)
    ]
