"""Rules on the days that contracts cover: none twice, and all on which energy was drawn."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np

from catalogs import formats
from validators.context.load.grid import CurveBuffer, Grid
from validators.context.rule_context import RuleContext
from validators.model.contracts import Term
from validators.model.layouts import CONTRACTS, LOAD
from validators.model.timeline import Service, Timeline
from validators.report import Example, Severity
from validators.report.message import worded
from validators.report.rule import Rule
from validators.rules.contracts import ContractBook

CONTRACT_OVERLAP = Rule(
    id="contract-overlap",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.3",
    title="Dos contratos a la vez",
    explanation="Dos contratos de la empresa, con distinto código interno, cubren el mismo suministro y "
    "punto en un mismo día. Sus potencias se suman, y eso puede cambiar la clase del usuario.",
    remedy="Si uno reemplazó al otro, envíe la adenda que termina el anterior. Si es una adenda, use el "
    "código interno de su contrato y el correlativo que sigue.",
)
OUTSIDE_CONTRACT = Rule(
    id="outside-contract",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.4",
    title="Consumo fuera de las fechas del contrato",
    explanation="El contrato cubre solo parte del mes, y en los otros días la curva tiene 96 o más lecturas "
    "(un día) distintas de cero.",
    remedy="Quite las lecturas de los días que no atendió, o envíe en la Tabla 3 el contrato que los cubre.",
    tolerance=Decimal(96),
    tolerance_unit="lecturas fuera del contrato",
)


def check_overlaps(context: RuleContext, book: ContractBook) -> None:
    """Reports on the later contract or, if that one is only on file, on the earlier."""
    for supply in dict.fromkeys(parsed[CONTRACTS.supply] for parsed in context.usable_rows(3)):
        contracts = book.of_supply(supply)
        # An addendum that lacks its contract has a finding of its own.
        originals = {(c.point, c.reference) for c in contracts if not c.addendum}
        if len(originals) < 2:
            continue
        whole = [c for c in contracts if (c.point, c.reference) in originals]
        for earlier, later in _overlapping(Timeline(context.catalogs, whole).terms(supply)):
            if parsed := book.sent_row(later.contract) or book.sent_row(earlier.contract):
                codes = " y ".join(f"«{term.contract.reference}»" for term in (earlier, later))
                message = (
                    f"Los contratos {codes} cubren a la vez {supply} en {later.contract.point} desde el "
                    f"{formats.day(later.days.first)}. Revise sus fechas, o envíe la adenda que termina uno."
                )
                context.flag(parsed, CONTRACT_OVERLAP, CONTRACTS.starts_on, message)


def _overlapping(terms: Iterable[Term]) -> Iterator[tuple[Term, Term]]:
    """The first overlap of each two contracts. The terms of one contract never overlap each other."""
    by_point: defaultdict[str, list[Term]] = defaultdict(list)
    for term in sorted(terms, key=lambda term: term.days.first):
        by_point[term.contract.point].append(term)
    for longest, *others in by_point.values():
        seen = set()
        for term in others:
            pair = frozenset((longest.contract.reference, term.contract.reference))
            if term.days.first <= longest.days.last and pair not in seen:
                seen.add(pair)
                yield longest, term
            if term.days.last > longest.days.last:
                longest = term


def check_readings(buffer: CurveBuffer, contracts: Service, grid: Grid, context: RuleContext) -> None:
    month = buffer.month
    if not contracts or contracts.is_whole:
        return
    drawn = (buffer.active > 0) & ~month.on_days(contracts.days)
    slots = np.flatnonzero(drawn[month.own]) + month.own.start
    if len(slots) >= max(context.tolerance(OUTSIDE_CONTRACT), Decimal(1)):
        first, last = month.text(int(slots[0])), month.text(int(slots[-1]))
        message = worded(
            "{supply} tiene {count} lecturas con consumo, entre {first:stamp} y {last:stamp}, en días que "
            "no cubre ninguno de sus contratos. Quítelas, o envíe el contrato que los cubre.",
            supply=buffer.supply,
            count=len(slots),
            first=first,
            last=last,
        )
        origin, line = grid.line_index.locate(buffer.line_ids[slots[0]])
        context.findings.add(
            origin, OUTSIDE_CONTRACT, Example(line, LOAD.stamp.number, f"{first}-{last}", None, message)
        )
