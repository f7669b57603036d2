"""A contract's prices at the offer point, month after month (Anexo 1)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from catalogs.periods import in_words, months_from, period_of, shift
from sicli.calculators.messages import worded
from sicli.common.exact import rounded
from sicli.common.trace import Basis, Step, Trace, Traced
from sicli.tariffs.months import Months
from sicli.tariffs.updates import effective_day, has_moved
from sicli.tenders.citations import cite
from sicli.tenders.indexation.contract import ENERGY_TERMS, POWER_TERMS, Contract, MonthlyIndices, Prices
from sicli.tenders.indexation.defaults import base_prices, with_power_coefficients
from sicli.tenders.indexation.factors import factor

_TRIGGER = Decimal("0.05")
_QUARTER = 3
_ONE = Decimal("1.0000")


class Decision(StrEnum):
    """Whether a month's factors were applied."""

    UPDATED = "updated"
    UNCHANGED = "unchanged"
    TOO_SOON = "too_soon"


@dataclass(frozen=True, kw_only=True)
class MonthlyDecision:
    """The month's factors, whether they were applied, and the prices in force from day 4."""

    contract: str
    period: str
    factor_p: Decimal
    factor_e: Decimal
    decision: Decision
    reason: str
    prices: Prices


@dataclass(frozen=True)
class History:
    """A contract's opening prices and each month's decision."""

    opening: Prices
    decisions: Sequence[MonthlyDecision]
    missing_months: Months
    warnings: Sequence[str]
    trace: Trace

    def on(self, day: date) -> Prices:
        past = [review.prices for review in self.decisions if effective_day(review.period) <= day]
        return past[-1] if past else self.opening


@dataclass(frozen=True)
class _AppliedFactors:
    period: str | None
    factor_p: Decimal
    factor_e: Decimal


def history(contract: Contract, indices: Sequence[MonthlyIndices], until: str) -> History:
    """Replays the monthly updates up to `until`. Each one starts again from the base prices."""
    complete, base = with_power_coefficients(contract), base_prices(contract)
    applied = _AppliedFactors(
        contract.last_update, contract.last_factor_p or _ONE, contract.last_factor_e or _ONE
    )
    opening = current = _updated(contract, base.value, applied)
    steps, decisions = [*base.trace, *complete.trace, *opening.trace], []
    due = list(months_from(shift(contract.last_update or period_of(contract.call_date), 1), until))
    by_period = {month.period: month for month in indices}
    for month in (by_period[period] for period in due if period in by_period):
        power = factor("Factor_p", POWER_TERMS, complete.value, month)
        energy = factor("Factor_e", ENERGY_TERMS, contract, month)
        steps += power.trace + energy.trace
        candidate = _AppliedFactors(month.period, power.value, energy.value)
        decision, reason = _decide(applied, candidate, month.period)
        if decision is Decision.UPDATED:
            applied, current = candidate, _updated(contract, base.value, candidate)
            steps += current.trace
        decisions.append(
            MonthlyDecision(
                contract=contract.id,
                period=month.period,
                factor_p=power.value,
                factor_e=energy.value,
                decision=decision,
                reason=reason,
                prices=current.value,
            )
        )
    missing = Months(period for period in due if period not in by_period)
    return History(opening.value, decisions, missing, list(_warnings(contract, missing)), tuple(steps))


def _decide(last: _AppliedFactors, now: _AppliedFactors, period: str) -> tuple[Decision, str]:
    pairs = {"Factor_p": (last.factor_p, now.factor_p), "Factor_e": (last.factor_e, now.factor_e)}
    moved = [
        f"{name} pasa de {old} a {new}" for name, (old, new) in pairs.items() if has_moved(new, old, _TRIGGER)
    ]
    if not moved:
        return Decision.UNCHANGED, f"Ningún factor se aparta más de 5 % de {last.factor_p} y {last.factor_e}."
    cause = f"{' y '.join(moved)}, más de 5 %"
    if last.period and period < shift(last.period, _QUARTER):
        return Decision.TOO_SOON, f"{cause}, pero no han pasado tres meses desde {in_words(last.period)}."
    return Decision.UPDATED, worded("{}: rigen nuevos precios desde el {}.", cause, effective_day(period))


def _updated(contract: Contract, base: Prices, applied: _AppliedFactors) -> Traced[Prices]:
    terms = {
        "potencia": (base.power, applied.factor_p),
        "energía en punta": (base.peak, applied.factor_e),
        "energía fuera de punta": (base.off_peak, applied.factor_e),
    }
    prices = {what: rounded(price * by, 2) for what, (price, by) in terms.items()}
    where = f"{contract.id}, {applied.period or 'al inicio'}"
    steps = (
        Step(f"{where}: precio de {what} = {price} × {by}", prices[what], cite("Anexo 1"), Basis.INDEXED)
        for what, (price, by) in terms.items()
    )
    return Traced(Prices(*prices.values()), tuple(steps))


def _warnings(contract: Contract, missing: Months) -> Iterator[str]:
    total = sum(contract.coefficients.get(name, 0) for name in ENERGY_TERMS)
    if total < 1:
        yield (
            f"Contrato {contract.id}: d + e + f + g + cb suman {total}. La fórmula no tiene término "
            f"constante, así que Factor_e vale {total} aunque ningún índice cambie."
        )
    if missing:
        yield (
            f"Contrato {contract.id}: faltan los índices de {missing}. Sin ellos no se evalúa el reajuste, "
            "así que los precios posteriores son provisionales."
        )
