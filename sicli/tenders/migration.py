"""The power that follows a user between the regulated and the free market (model contract, clause 8.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from catalogs.periods import add_months, in_words, period_of, shift
from sicli.calculators.messages import worded
from sicli.common.exact import plain, trimmed
from sicli.common.trace import Step, Trace, Traced
from sicli.tariffs.months import Months
from sicli.tenders.citations import DECLARED, cite
from sicli.tenders.rounding import round_table

WINDOW_MONTHS = 12
PEAKS_AVERAGED = 2

_NOTICE_MONTHS = 10
_ANSWER_DAYS = 15
_SOURCE = cite("cláusula 8.2")


class Direction(StrEnum):
    """The cases of clauses 8.2.1, 8.2.2 and 8.2.3."""

    TO_FREE = "to_free"
    TO_THIRD_PARTY = "to_third_party"
    TO_REGULATED = "to_regulated"


@dataclass(frozen=True, kw_only=True)
class PeakDemand:
    """The user's highest demand of a month during the SEIN's peak hours."""

    period: str
    peak_mw: Decimal


@dataclass(frozen=True, kw_only=True)
class GeneratorContract:
    """A contract with the distributor at the user's supply point."""

    id: str
    fixed_mw: Decimal
    allows_migration: bool = True


@dataclass(frozen=True, kw_only=True)
class MigrationRequest:
    """A distributor's notice that a user changes market."""

    direction: Direction
    notice_date: date
    demands: Sequence[PeakDemand]
    contracts: Sequence[GeneratorContract]
    change_date: date | None = None
    title: str | None = None

    @property
    def window(self) -> list[str]:
        """The twelve months that end before the notice, or with the last demand given if that is later."""
        last = max([shift(period_of(self.notice_date), -1), *(demand.period for demand in self.demands)])
        return [shift(last, count) for count in range(1 - WINDOW_MONTHS, 1)]

    @property
    def counted_demands(self) -> list[PeakDemand]:
        window = self.window
        return [demand for demand in self.demands if demand.period in window]


@dataclass(frozen=True, kw_only=True)
class GeneratorShare:
    """The part of the user's power that is moved in one contract."""

    contract: str
    fixed_mw: Decimal
    migrated_mw: Decimal


@dataclass(frozen=True, kw_only=True)
class Migration:
    """The power to move, each generator's share of it, and the dates that the notice allows."""

    title: str | None
    direction: Direction
    migrated_mw: Decimal
    earliest_change_date: date
    notice_in_time: bool | None
    answer_due: date | None
    provisional: bool
    shares: Sequence[GeneratorShare]
    warnings: Sequence[str]
    trace: Trace


def migration(request: MigrationRequest) -> Migration:
    power = _migrated_mw(request)
    shares = _shares(request.contracts, power.value)
    notice, change = request.notice_date, request.change_date
    earliest = add_months(notice, _NOTICE_MONTHS)
    step = worded("Primera fecha posible = aviso ({}) + {} meses", notice, _NOTICE_MONTHS)
    dates = [Step(step, worded("{}", earliest), _SOURCE)]
    answer_due = None
    if request.direction is Direction.TO_THIRD_PARTY:
        answer_due = notice + timedelta(days=_ANSWER_DAYS)
        step = worded("Respuesta de los generadores = aviso ({}) + {} días calendario", notice, _ANSWER_DAYS)
        dates.append(Step(step, worded("{}", answer_due), cite("cláusula 8.2.2")))
    missing = Months(set(request.window) - {demand.period for demand in request.demands})
    return Migration(
        title=request.title,
        direction=request.direction,
        migrated_mw=power.value,
        earliest_change_date=earliest,
        notice_in_time=None if change is None else change >= earliest,
        answer_due=answer_due,
        provisional=bool(missing),
        shares=shares.value,
        warnings=list(_warnings(request, power.value, earliest, missing)),
        trace=(*power.trace, *shares.trace, *dates),
    )


def _migrated_mw(request: MigrationRequest) -> Traced[Decimal]:
    by_size = sorted(
        request.counted_demands, key=lambda demand: (demand.peak_mw, demand.period), reverse=True
    )
    highest = by_size[:PEAKS_AVERAGED]
    mean = trimmed(sum((demand.peak_mw for demand in highest), Decimal(0)) / PEAKS_AVERAGED)
    terms = " + ".join(plain(demand.peak_mw) for demand in highest)
    steps = (
        Step("Últimos doce meses", str(Months(request.window)), _SOURCE),
        *(Step(f"Demanda en punta de {in_words(d.period)}, MW", d.peak_mw, DECLARED) for d in highest),
        Step(f"Potencia que migra = ({terms}) / {PEAKS_AVERAGED}, MW", mean, _SOURCE),
    )
    return Traced(mean, steps)


def _shares(contracts: Sequence[GeneratorContract], mw: Decimal) -> Traced[list[GeneratorShare]]:
    """Each generator's share, rounded so that the shares add up to the power that migrates."""
    contracts = sorted(contracts, key=lambda contract: contract.id)
    total = _fixed_mw(contracts)
    [parts] = round_table(
        [[Fraction(mw) * Fraction(c.fixed_mw) / Fraction(total) * c.allows_migration for c in contracts]],
        places=7,  # the mean of two demands given to the watt can end in half a watt
    )
    shares, steps = [], [Step("Potencia fija de los contratos que permiten la migración, MW", total, _SOURCE)]
    for contract, part in zip(contracts, map(trimmed, parts), strict=True):
        shares.append(GeneratorShare(contract=contract.id, fixed_mw=contract.fixed_mw, migrated_mw=part))
        formula = f"{plain(mw)} × {plain(contract.fixed_mw)} / {plain(total)}"
        step = f"{contract.id}: {formula if contract.allows_migration else 'no permite la migración'}, MW"
        steps.append(Step(step, part, _SOURCE))
    return Traced(shares, tuple(steps))


def _fixed_mw(contracts: Sequence[GeneratorContract]) -> Decimal:
    return sum((contract.fixed_mw for contract in contracts if contract.allows_migration), Decimal(0))


def _warnings(request: MigrationRequest, mw: Decimal, earliest: date, missing: Months) -> Iterator[str]:
    if request.change_date and request.change_date < earliest:
        yield worded(
            "El aviso no tiene diez meses de anticipación: el cambio es el {} y no puede ser antes del {} "
            "(cláusula 8.2).",
            request.change_date,
            earliest,
        )
    if missing:
        yield f"Faltan las demandas de {missing}. El resultado es provisional: la potencia podría ser mayor."
    if older := Months({demand.period for demand in request.demands} - set(request.window)):
        yield f"No se cuentan las demandas de {older}, anteriores a los últimos doce meses."
    if mw > (fixed := _fixed_mw(request.contracts)):
        yield f"La potencia que migra supera la potencia fija de los contratos, {plain(fixed)} MW."
