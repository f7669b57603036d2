"""The definition of a rule, and its severity and tolerance under the operator's policy."""

from collections.abc import Container
from dataclasses import dataclass
from decimal import Decimal

from validators.report.policy import Policy
from validators.report.report import Severity


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Rule:
    """A check, with its texts and everything that the portal needs to know about it."""

    id: str
    severity: Severity
    clause: str
    title: str
    explanation: str
    remedy: str
    waivable: bool = False
    """A breach leaves the data whole, so the rule may be made a warning."""
    is_form: bool = False
    """The value was understood, but is not written as the norm says. `--strict` makes that an error."""
    is_about_catalog: bool = False
    """The result page links to the catalog of the field at fault."""
    suggests_code: bool = False
    """The correction form proposes a code from that catalog."""
    mended_by_value_in: Container[int] = ()
    """The tables in which every row that holds the wrong value has the same fault, and one edit mends all."""
    tolerance: Decimal | None = None
    tolerance_unit: str = ""
    max_tolerance: Decimal = Decimal(1_000_000)

    def severity_under(self, policy: Policy) -> Severity:
        """The rule's severity under the policy, before any waiver."""
        if policy.strict and self.is_form:
            return Severity.ERROR
        return Severity(policy.severities.get(self.id, self.severity))

    def is_waived(self, policy: Policy) -> bool:
        return self.id in policy.waived and self.severity_under(policy) is Severity.ERROR

    def invalidates_value(self, policy: Policy) -> bool:
        """Whether a value that breaks the rule is unfit for any further check."""
        errors = self.severity is Severity.ERROR and self.severity_under(policy) is Severity.ERROR
        return errors and not self.is_waived(policy)

    def tolerance_under(self, policy: Policy) -> Decimal:
        if self.tolerance is None:
            raise ValueError(f"{self.id} has no tolerance")
        return policy.tolerances.get(self.id, self.tolerance)
