"""A month's charges without their traces: enough to rank and total them, and small enough to cache."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, TypeVar

from sqlalchemy.orm import Session

from sicli.analysis.cache_keys import Inputs
from sicli.analysis.charges import inputs
from sicli.analysis.comparison import Mismatch, compare
from sicli.charges import (
    Certainty,
    Charge,
    Key,
    RateVerdict,
    SupplyCharges,
    TollOutlier,
    Totals,
    Verdict,
    recompute_each,
    toll_outliers,
)
from sicli.charges.conflicts import Conflict, conflicts
from sicli.charges.formulas import MAIN_TOLL
from sicli.common.origin import Origin
from sicli.common.tuning import without_garbage_collection
from sicli.store import catalogs
from sicli.store.cases import ChargeKey
from validators.model.layouts import INVOICES
from validators.report.policy import Policy

_DIFFERING = frozenset({Verdict.OVER, Verdict.UNDER, Verdict.ALTERNATIVE})


class Line(NamedTuple):
    """One charge of one invoice. It is a tuple because a page loads 13,000 of them to show 50.

    `other_amounts` adds up fields 29, 31 and 32 of the invoice, and `other_amounts_before` those of the
    month before. Only the account's firm differences have them.
    """

    supplier: str
    supply: str
    point: str
    shared: bool
    rate_differs: bool
    user_class: str | None
    declared_toll: Decimal | None
    charge: str
    verdict: str
    certainty: str
    doubts: tuple[str, ...]
    missing: str
    billed: Decimal | None
    expected: Decimal | None
    period: str
    origin: str = Origin.FILING
    other_amounts: Decimal | None = None
    other_amounts_before: Decimal | None = None

    @property
    def key(self) -> Key:
        return Key(self.supplier, self.supply, self.point)

    @property
    def series(self) -> tuple[str, str, str, str]:
        """What the same charge has in common from month to month."""
        return self.supplier, self.supply, self.point, self.charge

    @property
    def charge_key(self) -> ChargeKey:
        return ChargeKey(self.period, self.supply, self.point, self.charge)

    @property
    def differs(self) -> bool:
        return self.verdict in _DIFFERING

    @property
    def is_firm_difference(self) -> bool:
        return self.certainty == Certainty.FIRM and self.verdict in (Verdict.OVER, Verdict.UNDER)

    @property
    def provisional(self) -> bool:
        return self.certainty != Certainty.FIRM

    @property
    def difference(self) -> Decimal | None:
        billed, expected = self.billed, self.expected
        return None if billed is None or expected is None else billed - expected

    @property
    def at_stake(self) -> Decimal:
        """The size of the difference, unless it is within the tolerance."""
        return abs(self.difference or Decimal(0)) if self.verdict != Verdict.OK else Decimal(0)


@dataclass(frozen=True)
class MonthSummary:
    """The charges of a month, and what disagrees in its filings.

    `lines` has the four charges of each invoice, the most money at stake first. A supplier's summary has no
    `conflicts`. `acceptances` counts each supplier's accepted submissions, to tell later who has filed since.
    """

    period: str
    acceptances: Mapping[str, int]
    lines: Sequence[Line]
    surcharges: Sequence[Line]
    mismatches: Sequence[Mismatch]
    conflicts: Sequence[Conflict]

    @cached_property
    def outliers(self) -> Mapping[Key, TollOutlier]:
        """The invoices whose main toll is unlike other suppliers'. A supplier's own summary has none."""
        return toll_outliers(
            (line.key, line.user_class, line.declared_toll)
            for line in self.lines
            if line.charge == MAIN_TOLL.id and line.user_class and line.declared_toll is not None
        )

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.lines)


T = TypeVar("T", Line, Mismatch, Conflict)


@without_garbage_collection()
def work_out(
    session: Session, period: str, viewer: str | None, policy: Policy, earlier: MonthSummary | None = None
) -> MonthSummary:
    """Reuses the results in `earlier` for supplies that no filing has changed.

    `earlier` must be the staff's summary, made under the same catalogs.
    """
    acceptances, known = Inputs(session).filings_by_supplier, catalogs.current(session)
    renewed = _supplies_to_renew(session, earlier, acceptances) if earlier else None
    if renewed is None:
        earlier, month = None, inputs.load_for(session, period, viewer)
    else:
        month = inputs.load(session, period, renewed)

    lines: list[Line] = []
    surcharges: list[Line] = []
    for supply in recompute_each(month, known, policy=policy, viewer=viewer):
        lines += lines_of(supply, supply.charges)
        surcharges += lines_of(supply, supply.surcharges)
    found = _spliced(renewed, [] if viewer else conflicts(month, known), earlier.conflicts if earlier else ())
    mismatches = _spliced(
        renewed, compare(session, month, policy, viewer), earlier.mismatches if earlier else ()
    )
    return MonthSummary(
        period=period,
        acceptances=acceptances,
        lines=ranked(_spliced(renewed, lines, earlier.lines if earlier else ())),
        surcharges=ranked(_spliced(renewed, surcharges, earlier.surcharges if earlier else ())),
        mismatches=sorted(mismatches, key=lambda each: (each.supplier, each.supply, each.point)),
        conflicts=sorted(found, key=lambda each: (-(each.soles or 0), each.supply)),
    )


def lines_of(supply: SupplyCharges, charges: Sequence[Charge]) -> Iterator[Line]:
    rate_differs = any(rate.verdict is RateVerdict.DIFFERS for rate in supply.rates)
    declared_toll = supply.rate(INVOICES.main_toll_rate).declared
    for each in charges:
        yield Line(
            *supply.key,
            shared=supply.shared,
            rate_differs=rate_differs,
            user_class=supply.user_class,
            declared_toll=declared_toll,
            charge=each.charge,
            verdict=each.verdict,
            certainty=each.certainty,
            doubts=tuple(doubt.id for doubt in each.doubts),
            missing="; ".join(each.missing),
            billed=each.billed,
            expected=each.expected,
            period=supply.period,
            origin=supply.origin,
        )


def _spliced(renewed: Collection[str] | None, fresh: Sequence[T], old: Sequence[T]) -> list[T]:
    """The `fresh` results of the renewed supplies, and the `old` results of all the others."""
    if renewed is None:
        return list(fresh)
    return [each for each in old if each.supply not in renewed] + [e for e in fresh if e.supply in renewed]


def _supplies_to_renew(
    session: Session, earlier: MonthSummary, acceptances: Mapping[str, int]
) -> Collection[str] | None:
    """The supplies that later filings may have changed, or None if they are too many to name."""
    changed = [code for code, count in acceptances.items() if count != earlier.acceptances.get(code, 0)]
    supplies = inputs.supplies_affected_by(session, changed)
    return supplies if len(supplies) <= inputs.MOST_NAMED else None


def ranked(lines: Sequence[Line]) -> list[Line]:
    return sorted(lines, key=lambda line: (-line.at_stake, line.verdict == Verdict.OK, line.key, line.period))
