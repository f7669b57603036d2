"""Where two suppliers' filings for a month contradict each other. Only analysts see these."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import combinations, groupby

from catalogs import formats
from catalogs.periods import days_of
from catalogs.snapshot import Catalogs
from sicli.charges.metering.curve_checks import billed_kwh
from sicli.charges.metering.same_readings import same_readings
from sicli.charges.month import Key, MonthOnFile
from sicli.common.exact import rounded
from validators.model.contracts import Coverage, coverage
from validators.model.layouts import INVOICES
from validators.model.records import Contract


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
    contracts: defaultdict[str, list[Contract]] = defaultdict(list)
    for keys in month.filers.values():
        filers[keys[0].supply] += keys
    for contract in month.contracts:
        contracts[contract.supply].append(contract)
    found: list[Conflict] = []
    for supply in sorted(filers.keys() | contracts.keys()):
        if len({key.supplier for key in filers[supply]} | {each.supplier for each in contracts[supply]}) > 1:
            covered = coverage(contracts[supply], month.period, catalogs)
            found += _same_readings(month, filers[supply])
            found += _two_rucs(month, supply, filers[supply], covered)
            found += _no_contract(filers[supply], covered)
            found += _unserved(month.period, contracts[supply], covered)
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
        message = f"{one.supplier} y {other.supplier} declaran las mismas lecturas en {days}: {mwh:,f} MWh."
        soles = None
        if len(invoices) == len(pair):
            soles = rounded(
                min(b.required(INVOICES.total) * same.kwh / max(billed_kwh(b), same.kwh) for b in invoices), 2
            )
            message += f" Si no se reparten el medidor por igual, unos S/ {soles:,f} se facturan dos veces."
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
    month: MonthOnFile, supply: str, filers: Sequence[Key], covered: Coverage
) -> Iterator[Conflict]:
    present = {(key.supplier, key.point) for key in filers} | {
        (each.supplier, each.point) for each in covered.contracts
    }
    rucs = {supplier: ruc for supplier, _ in sorted(present) if (ruc := month.ruc_of(supplier, supply))}
    if len(set(rucs.values())) > 1:
        points = {point for _, point in present}
        claims = "; ".join(f"{ruc} según {supplier}" for supplier, ruc in rucs.items())
        message = f"El suministro figura con más de un RUC: {claims}."
        yield Conflict(
            ConflictKind.TWO_RUCS, supply, points.pop() if len(points) == 1 else None, tuple(rucs), message
        )


def _no_contract(filers: Sequence[Key], covered: Coverage) -> Iterator[Conflict]:
    holders = sorted({contract.supplier for contract in covered.contracts})
    for supplier, supply, point in filers:
        if holders and supplier not in holders:
            message = f"{supplier} lo declara sin un contrato en el mes. Lo tiene {' y '.join(holders)}."
            yield Conflict(ConflictKind.NO_CONTRACT, supply, point, (supplier, *holders), message)


def _unserved(period: str, contracts: Sequence[Contract], covered: Coverage) -> Iterator[Conflict]:
    served = covered.days
    for is_served, run in groupby(days_of(period), served.__contains__):
        days = list(run)
        # The last contract to have begun is the one that ended, whatever an earlier addendum said.
        before = max((c for c in contracts if c.starts_on < days[0]), key=_start, default=None)
        after = min((c for c in contracts if c.starts_on > days[-1]), key=_start, default=None)
        if not is_served and before and after and before.supplier != after.supplier:
            message = (
                f"Ningún contrato cubre {formats.counted(len(days), 'día', 'días')}, "
                f"del {formats.day(days[0])} al {formats.day(days[-1])}, "
                f"entre el de {before.supplier} y el de {after.supplier}."
            )
            yield Conflict(
                ConflictKind.UNSERVED, after.supply, after.point, (before.supplier, after.supplier), message
            )


def _start(contract: Contract) -> tuple[date, int]:
    return contract.starts_on, contract.addendum
