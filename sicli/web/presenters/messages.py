"""Rewrites the figures in a validator's message for people. Reports and the API keep the files' notation."""

import re
from decimal import Decimal

from catalogs import formats, kinds
from catalogs.formats import figure

# Other rules' messages may show how to write a value, and so must keep the files' notation.
_RULES_THAT_STATE_FIGURES = frozenset({
    "contract-mismatch", "demand-energy", "demand-mismatch", "distribution-billed", "energy-mismatch",
    "excess-unfounded", "generation-amount", "interval-gap", "interval-labelling", "invoice-total",
    "load-flat", "load-implausible", "month-incomplete", "outside-contract", "price-mismatch",
})  # fmt: skip
_FIGURES = re.compile(
    r"«[^»]*»|(?<![\w.,])(?:(?P<amount>[0-9]+\.[0-9]{4}|(?<=S/ )[0-9]+\.[0-9]{2})|(?P<stamp>[0-9]{12}))(?!\w)"
)


def readable(message: str, rule: str | None = None) -> str:
    """`3419002.0800` becomes `3,419,002.08`, and `202611150015` a date and time. Quoted values stay."""
    if rule is not None and rule not in _RULES_THAT_STATE_FIGURES:
        return message
    return _FIGURES.sub(_rewritten, message)


def _rewritten(found: re.Match[str]) -> str:
    if found["amount"]:
        whole, point, fraction = figure(Decimal(found["amount"])).partition(".")
        return f"{whole}.{fraction:0<2}" if point else whole
    if found["stamp"] and kinds.STAMP.spell(found["stamp"]):
        return formats.stamp(kinds.parse_stamp(found["stamp"]))
    return found[0]
