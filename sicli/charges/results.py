"""The result of a recomputation. `to_json` is the released format."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from sicli.charges.doubts import Certainty, Doubts, Lack, Place
from sicli.charges.month import Key
from sicli.common.exact import plain
from sicli.common.origin import Origin
from sicli.common.trace import Basis, Trace
from validators.model.layouts import Field


class Verdict(StrEnum):
    OK = "ok"
    ALTERNATIVE = "alternative"
    OVER = "over"
    UNDER = "under"
    NOT_COMPUTABLE = "not_computable"


class RateVerdict(StrEnum):
    OK = "ok"
    DIFFERS = "differs"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class RateCheck:
    """A declared rate (fields 16 to 23) against the regulated one.

    `note` says why it is not compared, or names a slip.
    """

    field: int
    declared: Decimal | None
    regulated: Decimal | None
    verdict: RateVerdict
    basis: Basis | None = None
    note: str | None = None

    def to_json(self) -> dict[str, object]:
        return {
            "field": self.field,
            "declared": _text(self.declared),
            "regulated": _text(self.regulated),
            "verdict": self.verdict,
            "basis": self.basis,
            "note": self.note,
        }


@dataclass(frozen=True, slots=True)
class Charge:
    """One billed amount against the expected one. `practice` names what an `alternative` matches."""

    charge: str
    billed: Decimal | None
    expected: Decimal | None
    verdict: Verdict
    basis: Basis | None
    doubts: Doubts
    lacks: tuple[Lack, ...]
    trace: Trace
    practice: str | None = None

    @property
    def missing(self) -> tuple[str, ...]:
        return tuple(lack.what for lack in self.lacks)

    @property
    def mended_in(self) -> list[Place]:
        """Where someone could supply what this charge lacks, or settle its doubts."""
        places = {lack.mended_in for lack in self.lacks} | {doubt.id.mended_in for doubt in self.doubts}
        return [place for place in Place if place in places]

    @property
    def certainty(self) -> Certainty:
        if self.basis is Basis.DECLARED and self.verdict in (Verdict.OK, Verdict.ALTERNATIVE):
            return Certainty.UNVERIFIED
        return Certainty.PROVISIONAL if self.doubts else Certainty.FIRM

    @property
    def provisional(self) -> bool:
        return self.certainty is not Certainty.FIRM

    @property
    def difference(self) -> Decimal | None:
        return None if self.billed is None or self.expected is None else self.billed - self.expected

    def to_json(self) -> dict[str, object]:
        return {
            "charge": self.charge,
            "billed": _text(self.billed),
            "expected": _text(self.expected),
            "difference": _text(self.difference),
            "verdict": self.verdict,
            "practice": self.practice,
            "basis": self.basis,
            "provisional": self.provisional,
            "certainty": self.certainty,
            "doubts": [doubt.to_json() for doubt in self.doubts],
            "missing": list(self.missing),
            "trace": [step.to_json() for step in self.trace],
        }


@dataclass(frozen=True, slots=True)
class SupplyCharges:
    """The charges of one invoice. `user_class` is None where it is unknown or changes in the month."""

    supplier: str
    period: str
    supply: str
    point: str
    submission: str | None
    catalog_version: str
    user_class: str | None
    shared: bool
    rates: tuple[RateCheck, ...]
    charges: tuple[Charge, ...]
    surcharges: tuple[Charge, ...]

    @property
    def key(self) -> Key:
        return Key(self.supplier, self.supply, self.point)

    @property
    def origin(self) -> Origin:
        return Origin.of(self.submission)

    def rate(self, field: Field) -> RateCheck:
        return next(rate for rate in self.rates if rate.field == field.number)

    def charge(self, kind: str) -> Charge:
        return next(charge for charge in self.charges + self.surcharges if charge.charge == kind)

    def to_json(self) -> dict[str, object]:
        return {
            "supplier": self.supplier,
            "period": self.period,
            "supply": self.supply,
            "point": self.point,
            "submission": self.submission,
            "origin": self.origin,
            "catalog_version": self.catalog_version,
            "user_class": self.user_class,
            "shared": self.shared,
            "rates": [rate.to_json() for rate in self.rates],
            "charges": [charge.to_json() for charge in self.charges],
            "surcharges": [charge.to_json() for charge in self.surcharges],
        }


def _text(value: Decimal | None) -> str | None:
    return None if value is None else plain(value)
