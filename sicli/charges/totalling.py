"""Totals of the differences, kept apart by certainty, and of the soles that were checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, Protocol

from sicli.charges.doubts import Certainty
from sicli.charges.results import SupplyCharges, Verdict
from sicli.common.exact import plain

_NOTHING = Decimal("0.00")
_COVERAGE = (*map(str, Certainty), str(Verdict.NOT_COMPUTABLE))


class Judged(Protocol):
    """As much of a charge as its totals need."""

    @property
    def verdict(self) -> str: ...
    @property
    def certainty(self) -> str: ...
    @property
    def billed(self) -> Decimal | None: ...
    @property
    def difference(self) -> Decimal | None: ...


@dataclass(slots=True)
class Tally:
    """A sum of differences, the positive and the negative apart, so that neither hides the other."""

    count: int = 0
    over: Decimal = _NOTHING
    under: Decimal = _NOTHING
    interest: Decimal = _NOTHING

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.count + other.count,
            self.over + other.over,
            self.under + other.under,
            self.interest + other.interest,
        )

    def add(self, difference: Decimal | None, interest: Decimal | None = None) -> None:
        self.count += 1
        self.interest += interest or 0
        if difference and difference > 0:
            self.over += difference
        elif difference:
            self.under += difference

    @property
    def net(self) -> Decimal:
        return self.over + self.under

    def to_json(self) -> dict[str, object]:
        return {
            "count": self.count,
            "over": plain(self.over),
            "under": plain(self.under),
            "net": plain(self.net),
        }


class Group(NamedTuple):
    """A supplier's charges of one kind, verdict and certainty, added up. None of them is a difference."""

    supplier: str
    charge: str
    verdict: str
    certainty: str
    charges: int
    billed: Decimal
    within_tolerance: Tally

    @classmethod
    def of(cls, supplier: str, charge: str, alike: Sequence[Judged]) -> "Group":
        sums, first = Totals.of(alike), alike[0]
        return cls(
            supplier, charge, first.verdict, first.certainty, len(alike), sums.billed, sums.within_tolerance
        )


@dataclass(slots=True)
class Totals:
    """`firm` and `provisional` hold the `over` and `under` verdicts, and `verdicts` counts every charge.

    `coverage` has the soles billed, by how far they could be checked. Only an account across months knows
    which differences to move to `settled` or `justified`.
    """

    firm: Tally = field(default_factory=Tally)
    provisional: Tally = field(default_factory=Tally)
    alternative: Tally = field(default_factory=Tally)
    within_tolerance: Tally = field(default_factory=Tally)
    settled: Tally = field(default_factory=Tally)
    justified: Tally = field(default_factory=Tally)
    verdicts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(Verdict, 0))
    coverage: dict[str, Decimal] = field(default_factory=lambda: dict.fromkeys(_COVERAGE, _NOTHING))

    @classmethod
    def of(cls, charges: Iterable[Judged]) -> "Totals":
        result = cls()
        result.add(charges)
        return result

    def add(self, charges: Iterable[Judged]) -> None:
        for charge in charges:
            self.add_one(charge)

    def add_one(self, charge: Judged, interest: Decimal | None = None, apart: Tally | None = None) -> None:
        """`apart` takes the charge's difference instead of its usual tally."""
        verdict, certainty, difference = charge.verdict, charge.certainty, charge.difference
        self._count(verdict, certainty, 1, charge.billed)
        if verdict in (Verdict.OVER, Verdict.UNDER):
            usual = self.firm if certainty == Certainty.FIRM else self.provisional
            (apart or usual).add(difference, interest)
        elif verdict == Verdict.ALTERNATIVE:
            (apart or self.alternative).add(difference)
        elif verdict == Verdict.OK and difference:
            self.within_tolerance.add(difference)

    def add_group(self, group: Group) -> None:
        self._count(group.verdict, group.certainty, group.charges, group.billed)
        self.within_tolerance += group.within_tolerance

    def _count(self, verdict: str, certainty: str, charges: int, billed: Decimal | None) -> None:
        self.verdicts[verdict] += charges
        self.coverage[verdict if verdict == Verdict.NOT_COMPUTABLE else certainty] += billed or 0

    @property
    def billed(self) -> Decimal:
        return sum(self.coverage.values(), _NOTHING)

    @property
    def overbilled(self) -> Decimal:
        """Firm or not: for ranking, and never for a claim."""
        return self.firm.over + self.provisional.over

    def percent(self, *kinds: str) -> int:
        """Of the soles billed. Rounded down, so that 100 means all of them."""
        part = sum(self.coverage[kind] for kind in kinds)
        return min(max(int(part * 100 / self.billed), 0), 100) if self.billed > 0 else 0

    def to_json(self) -> dict[str, object]:
        return {
            "firm": self.firm.to_json(),
            "provisional": self.provisional.to_json(),
            "alternative": self.alternative.to_json(),
            "verdicts": dict(self.verdicts),
            "coverage": {kind: plain(soles) for kind, soles in self.coverage.items()},
        }


def totals(supplies: Iterable[SupplyCharges]) -> Totals:
    """Of the four charges. Surcharges stay out."""
    return Totals.of(charge for supply in supplies for charge in supply.charges)
