"""Replays a resolution's monthly updates. New factors apply from day 4, if one has passed the threshold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from catalogs import formats
from catalogs.periods import first_day, in_words, months_from, period_of, shift
from catalogs.resolutions import Cited, Resolution
from sicli.common.exact import plain, trimmed
from sicli.common.trace import Basis, Step, Trace, Traced
from sicli.tariffs.months import Months
from sicli.tariffs.worksheet import ONE, Outcome, Unavailable, Worksheet

EFFECTIVE_DAY = 4
FACTOR_PLACES = 4
PRICE_PLACES = 2

Factors = Mapping[str, Outcome[Decimal]]


@dataclass(frozen=True)
class CandidateFactors:
    """A month's factors, before it is decided whether they apply.

    Only a `triggering` factor can cause an update. `cause` is any other reason to update, and
    `cause_gaps` are the months without indices that could change whether there is one.
    """

    triggering: Factors
    following: Factors = field(default_factory=dict)
    cause: str | Unavailable | None = None
    cause_gaps: Months = field(default_factory=Months)


@dataclass(frozen=True)
class AppliedFactors:
    """The factors in force.

    `updated` is the last month that changed them, and `reviewed` the last that had indices. `gaps` are the
    months without indices that could have led to other factors.
    """

    factors: Factors = field(default_factory=dict)
    updated: str | None = None
    reviewed: str | None = None
    decisions: Trace = ()
    undecided: Unavailable | None = None
    gaps: Months = field(default_factory=Months)

    @property
    def basis(self) -> Basis:
        return Basis.INDEXED if self.reviewed else Basis.RESOLUTION

    def outcome(self, name: str) -> Outcome[Decimal]:
        return self.undecided or self.factors.get(name, Traced(ONE, ()))

    def factor(self, sheet: Worksheet, name: str) -> Decimal:
        sheet.add(*self.decisions)
        return sheet.take(self.outcome(name))


@dataclass(frozen=True)
class FactorHistory:
    """The factors in force after each month of a resolution."""

    start: AppliedFactors
    by_period: Mapping[str, AppliedFactors]

    def on(self, day: date) -> AppliedFactors:
        return self.by_period.get(effective_period(day), self.start)


def effective_period(day: date) -> str:
    """The last month whose indices have taken effect by that day."""
    return period_of(day) if day.day >= EFFECTIVE_DAY else shift(period_of(day), -1)


def effective_day(period: str) -> date:
    return first_day(period).replace(day=EFFECTIVE_DAY)


def has_moved(factor: Decimal, last_applied: Decimal, threshold: Decimal) -> bool:
    return abs(factor - last_applied) > threshold * last_applied


def replay(
    resolution: Resolution, trigger: Cited, candidate_of: Callable[[str], CandidateFactors | None]
) -> FactorHistory:
    """Decides each month's update in turn. `candidate_of` gives None for a month without indices."""
    base = Step("Actualización", "ninguna: rigen los valores base", trigger.source)
    applied = start = AppliedFactors(decisions=(base,))
    by_period = {}
    for period in months_from(period_of(resolution.valid_from), period_of(resolution.valid_to)):
        if candidate := candidate_of(period):
            gaps = _gaps(applied, candidate)
            applied = replace(_next_state(applied, period, candidate, trigger), reviewed=period, gaps=gaps)
        else:
            applied = replace(applied, gaps=Months([*applied.gaps, period]))
        by_period[period] = applied
    return FactorHistory(start, by_period)


def _gaps(last: AppliedFactors, candidate: CandidateFactors) -> Months:
    """An update that happens whatever came before restarts from the base values, so it closes every gap."""
    if isinstance(candidate.cause, str) and not candidate.cause_gaps:
        return Months()
    return Months([*last.gaps, *candidate.cause_gaps])


def _next_state(
    last: AppliedFactors, period: str, candidate: CandidateFactors, trigger: Cited
) -> AppliedFactors:
    limit = f"{plain(trimmed(trigger.value * 100))} %"
    cause = _cause(last, candidate, trigger.value, limit)
    if isinstance(cause, Unavailable):
        return replace(last, undecided=cause, decisions=())
    if cause is None:
        kept = Step(f"Índices de {in_words(period)}", f"ningún factor varió más de {limit}", trigger.source)
        return replace(last, decisions=(*last.decisions[:1], kept))
    update = Step(f"Actualización del {formats.day(effective_day(period))}", cause, trigger.source)
    return AppliedFactors(
        {**candidate.triggering, **candidate.following}, updated=period, decisions=(update,)
    )


def _cause(
    last: AppliedFactors, candidate: CandidateFactors, threshold: Decimal, limit: str
) -> str | Unavailable | None:
    """Why the month has an update, if it has. One factor that moved is enough; "none" needs them all."""
    unknown = list(candidate.cause.missing) if isinstance(candidate.cause, Unavailable) else []
    for name, now in candidate.triggering.items():
        before = last.outcome(name)
        if isinstance(now, Traced) and isinstance(before, Traced):
            if has_moved(now.value, before.value, threshold):
                return f"{name} pasó de {plain(before.value)} a {plain(now.value)}, más de {limit}"
        else:
            unknown += [gap for one in (before, now) if isinstance(one, Unavailable) for gap in one.missing]
    if isinstance(candidate.cause, str):
        return candidate.cause
    return Unavailable(tuple(dict.fromkeys(unknown))) if unknown else None
