"""Compares the curves (Table 4) and the invoices (Table 5) in force, whichever was corrected last."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from sqlalchemy.orm import Session

from sicli.charges.month import Key, MonthOnFile, key_of
from sicli.store import months
from validators.report.message import readable
from validators.report.policy import Policy
from validators.rules.reconciliation import COUNTERPART_MISSING, discrepancies


@dataclass(frozen=True, slots=True)
class Mismatch:
    """A disagreement between the tables. `value` is the invoice's figure and `expected` the curve's."""

    supplier: str
    supply: str
    point: str
    rule: str
    message: str
    readable_message: str
    """The message as pages show it. A cached summary keeps only plain texts."""
    field: int | None = None
    value: str | None = None
    expected: str | None = None


def compare(session: Session, month: MonthOnFile, policy: Policy, supplier: str | None) -> list[Mismatch]:
    """A missing counterpart counts only once its supplier has filed both tables."""
    filed_both = {*months.filers(session, 4, month.period)} & {*months.filers(session, 5, month.period)}
    return list(_mismatches(month, policy, filed_both & {supplier} if supplier else filed_both))


def _mismatches(month: MonthOnFile, policy: Policy, suppliers: Collection[str]) -> Iterator[Mismatch]:
    invoices = {key_of(filed.invoice): filed.invoice for filed in month.invoices}
    incomplete = {key_of(filed.invoice) for filed in month.incomplete}
    curves = {key_of(curve): curve for curve in month.curves if key_of(curve) not in incomplete}
    for key in sorted(invoices.keys() | curves.keys()):
        supplier, _, _ = key
        if supplier not in suppliers:
            continue
        if key in invoices and key in curves:
            for found in discrepancies(invoices[key], curves[key], policy):
                yield Mismatch(
                    *key,
                    found.rule,
                    found.message,
                    readable(found.message),
                    found.field,
                    found.value,
                    found.expected,
                )
        elif key in invoices:
            yield _alone(key, table=5, other=4)
        else:
            yield _alone(key, table=4, other=5)


def _alone(key: Key, table: int, other: int) -> Mismatch:
    _, supply, point = key
    message = f"{supply} figura en {point} en la Tabla {table}, pero falta en la Tabla {other}."
    return Mismatch(*key, COUNTERPART_MISSING.id, message, message)
