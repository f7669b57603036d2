"""The inputs of a charge: each is a value with the steps that led to it, or the names of what is missing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from sicli.charges.doubts import Doubt, Doubts, Lack, Place
from sicli.common.exact import plain, rounded, trimmed
from sicli.common.trace import Basis, Step, Trace
from sicli.tariffs.monthly import weighted_by_days

CALCULATED = "Cálculo"
PER_KW_PLACES = 2
UNROUNDED_PLACES = 12  # for a mean by days, which may never end

_BEST_BASIS_FIRST = list(Basis)


@dataclass(frozen=True, slots=True)
class Figure:
    """A rate or a quantity. Only a rate has a `basis`, and it `varies` if it changes within the month."""

    value: Decimal
    trace: Trace
    doubts: Doubts = ()
    basis: Basis | None = None
    varies: bool = False

    def doubted(self, *doubts: Doubt) -> "Figure":
        return replace(self, doubts=self.doubts + doubts) if doubts else self


@dataclass(frozen=True, slots=True)
class Missing:
    """What stands for a figure that could not be had."""

    lacks: tuple[Lack, ...]

    def __str__(self) -> str:
        return "; ".join(lack.what for lack in self.lacks)


Input = Figure | Missing


def missing(what: str, mended_in: Place | None = None) -> Missing:
    return Missing((Lack(what, mended_in),))


def money(value: Decimal) -> Decimal:
    """Two decimals, unless the filed figure has more."""
    cents = rounded(value, 2)
    return cents if cents == value else value


def rate_figure(name: str, value: Decimal, source: str, basis: Basis, *doubts: Doubt) -> Figure:
    return Figure(value, (Step(name, value, source, basis),), doubts, basis)


def published(name: str, value: Decimal, source: str) -> Figure:
    return rate_figure(name, value, source, Basis.PUBLISHED)


def all_missing(*inputs: Input) -> Missing:
    lacks = (lack for each in inputs if isinstance(each, Missing) for lack in each.lacks)
    return Missing(tuple(dict.fromkeys(lacks)))


def combined(step: str, rates: Sequence[Input], formula: Callable[[list[Decimal]], Decimal]) -> Input:
    known = [rate for rate in rates if isinstance(rate, Figure)]
    if len(known) < len(rates):
        return all_missing(*rates)
    return _derived(step, formula([rate.value for rate in known]), known)


def mean_by_days(name: str, spans: Sequence[tuple[int, Figure]], places: int) -> Figure:
    """The mean of rates that each held for some days, from (days, rate) pairs."""
    if len(spans) == 1:
        return spans[0][1]
    terms = " + ".join(f"{plain(rate.value)} × {days}" for days, rate in spans)
    step = f"{name}, del mes = ({terms}) / {sum(days for days, _ in spans)} días"
    mean = weighted_by_days(((days, rate.value) for days, rate in spans), places)
    derived = _derived(step, mean if places == PER_KW_PLACES else trimmed(mean), [rate for _, rate in spans])
    return replace(derived, varies=derived.varies or len({rate.value for _, rate in spans}) > 1)


def _derived(step: str, value: Decimal, rates: Sequence[Figure]) -> Figure:
    """A rate made of others has the weakest of their bases, and all of their doubts."""
    basis = max((rate.basis for rate in rates if rate.basis), key=_BEST_BASIS_FIRST.index)
    steps = (*(earlier for rate in rates for earlier in rate.trace), Step(step, value, CALCULATED, basis))
    doubts = tuple(doubt for rate in rates for doubt in rate.doubts)
    return Figure(value, steps, doubts, basis, any(rate.varies for rate in rates))
