"""Where two suppliers' filings for a month contradict each other. Only analysts see these."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from itertools import combinations

from catalogs import formats
from catalogs.periods import Days
from catalogs.snapshot import Catalogs
from sicli.charges.metering.same_readings import same_readings
from sicli.charges.month import Key, MonthOnFile
from sicli.common.exact import rounded
from validators.model.layouts import INVOICES
from validators.model.records import Contract
from validators.model.timeline import Timeline, cycle


class ConflictKind(StrEnum):
    SAME_READINGS = "same-readings"
    TWO_RUCS = "two-rucs"
    NO_CONTRACT = "no-contract"
    UNSERVED = "unserved"


@dataclass(frozen=True, slots=True)
class Conflict:
    """`mwh` and `soles` are what may have been billed twice, for `same-readings`."""

    kind: ConflictKind
    supply: str
    point: str | None
    suppliers: Sequence[str]
    message: str
    mwh: Decimal | None = None
    soles: Decimal | None = None


def conflicts(month: MonthOnFile, catalogs: Catalogs) -> list[Conflict]:
    filers: defaultdict[str, list[Key]] = defaultdict(list)
    for keys in month.filers.values():
        filers[keys[0].supply] += keys
    timeline, found = Timeline(catalogs, month.contracts, month.rucs), list[Conflict]()
    for supply in sorted({*filers, *timeline.contracted_supplies}):
        if (
            len(
                {key.supplier for key in filers[supply]}
                | {row.supplier for row in timeline.contracts(supply)}
            )
            > 1
        ):
            days = cycle(catalogs, supply, month.period)
            in_force = [term.contract for term in timeline.terms(supply, days)]
            found += _same_readings(month, filers[supply])
            found += _two_rucs(timeline, month.period, supply, filers[supply], in_force)
            found += _no_contract(filers[supply], in_force)
            found += _unserved(timeline, supply, days)
    return found


def _same_readings(month: MonthOnFile, filers: Sequence[Key]) -> Iterator[Conflict]:
    for pair in combinations(filers, 2):
        one, other = pair
        same = one.point == other.point and same_readings(
            month.whole_curves.get(one), month.whole_curves.get(other)
        )
        if not same:
            continue
        mwh, invoices = rounded(same.kwh / 1000, 4), [bill for bill in map(month.invoice, pair) if bill]
        invoices = [bill for bill in invoices if bill.optional(INVOICES.total) is not None]
        days = formats.counted(same.days, "día", "días")
        message = (
            f"{one.supplier} y {other.supplier} declaran las mismas lecturas en {days}: "
            f"{formats.number(mwh)} MWh."
        )
        soles = None
        if len(invoices) == len(pair):
            soles = rounded(
                min(b.required(INVOICES.total) * same.kwh / max(b.mwh * 1000, same.kwh) for b in invoices), 2
            )
            message += (
                " Si no se reparten el medidor por igual, "
                f"unos S/ {formats.number(soles)} se facturan dos veces."
            )
        yield Conflict(
            ConflictKind.SAME_READINGS,
            one.supply,
            one.point,
            (one.supplier, other.supplier),
            message,
            mwh,
            soles,
        )


def _two_rucs(
    timeline: Timeline, period: str, supply: str, filers: Sequence[Key], in_force: Sequence[Contract]
) -> Iterator[Conflict]:
    present = {(key.supplier, key.point) for key in filers} | {
        (each.supplier, each.point) for each in in_force
    }
    rucs = {
        supplier: ruc
        for supplier, point in sorted(present)
        if (ruc := timeline.ruc(supplier, supply, period, point))
    }
    if len(set(rucs.values())) > 1:
        points = {point for _, point in present}
        claims = "; ".join(f"{ruc} según {supplier}" for supplier, ruc in rucs.items())
        message = f"El suministro figura con más de un RUC: {claims}."
        yield Conflict(
            ConflictKind.TWO_RUCS, supply, points.pop() if len(points) == 1 else None, tuple(rucs), message
        )


def _no_contract(filers: Sequence[Key], in_force: Sequence[Contract]) -> Iterator[Conflict]:
    holders = sorted({contract.supplier for contract in in_force})
    for supplier, supply, point in filers:
        if holders and supplier not in holders:
            message = f"{supplier} lo declara sin un contrato en el mes. Lo tiene {' y '.join(holders)}."
            yield Conflict(ConflictKind.NO_CONTRACT, supply, point, (supplier, *holders), message)


def _unserved(timeline: Timeline, supply: str, days: Days) -> Iterator[Conflict]:
    for before, gap, after in timeline.gaps(supply):
        old, new = before.contract.supplier, after.contract.supplier
        if (unserved := gap & days) and not timeline.continues(new, old):
            message = (
                f"Ningún contrato cubre {formats.counted(len(unserved), 'día', 'días')}, "
                f"del {formats.day(unserved.first)} al {formats.day(unserved.last)}, "
                f"entre el de {old} y el de {new}."
            )
            yield Conflict(ConflictKind.UNSERVED, supply, after.contract.point, (old, new), message)
