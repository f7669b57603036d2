"""Checks a submission against the norm. `RULES` has every rule, by its id.

Each rule is defined beside its check, in the module for its subject, here or in `validators.reading`.
"""

from collections.abc import Mapping
from decimal import Decimal

from validators.reading import conventions, notes, units
from validators.reading.containers import workbooks
from validators.reading.structure import shape
from validators.reading.text import encodings
from validators.reading.values import columns, dates, numbers, texts
from validators.report import Severity
from validators.report.policy import Policy
from validators.report.rule import Rule
from validators.rules import (
    codes,
    completeness,
    connection,
    contract_days,
    contract_prices,
    contracts,
    declarations,
    fields,
    intervals,
    invoices,
    keys,
    load,
    reconciliation,
    registers,
)

__all__ = ["RULES", "RULES_VERSION", "Rule", "check_policy"]

RULES_VERSION = "3"
"""Certificates cite it: raise it whenever a rule judges anything differently."""

_SUBJECTS = (
    notes, shape, encodings, workbooks, conventions, units, columns, numbers, dates, texts,
    fields, codes, keys, registers, contracts, contract_days, intervals, completeness, load,
    invoices, connection, contract_prices, reconciliation, declarations,
)  # fmt: skip

RULES: Mapping[str, Rule] = {
    rule.id: rule for subject in _SUBJECTS for rule in vars(subject).values() if isinstance(rule, Rule)
}


def check_policy(policy: Policy) -> None:
    """Raises ValueError, in Spanish, where the policy asks for what no rule allows."""
    if unknown := {*policy.severities, *policy.tolerances, *policy.waived} - RULES.keys():
        raise ValueError(f"No existen estas reglas: {', '.join(sorted(unknown))}.")
    lowered = {rule for rule, severity in policy.severities.items() if severity == Severity.WARNING}
    if binding := sorted(rule for rule in lowered | policy.waived if not RULES[rule].waivable):
        raise ValueError(
            f"Estas reglas no pueden dispensarse ni pasar a advertencia: {', '.join(binding)}. "
            "Los datos que las incumplen no pueden guardarse tal como llegan."
        )
    for rule, tolerance in policy.tolerances.items():
        _check_tolerance(RULES[rule], tolerance)


def _check_tolerance(rule: Rule, tolerance: Decimal) -> None:
    if rule.tolerance is None:
        raise ValueError(f"La regla {rule.id} no tiene tolerancia.")
    if not tolerance.is_finite() or not 0 <= tolerance <= rule.max_tolerance:
        raise ValueError(f"La tolerancia de {rule.id} debe estar entre 0 y {rule.max_tolerance}.")
