"""The months in which each supplier served one supply, and who followed whom."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby, permutations
from typing import NamedTuple

from catalogs.periods import last_day
from catalogs.snapshot import Catalogs
from sicli.analysis.market.months import YEAR, period_at
from validators.model.contracts import MOST_OVERLAP_MONTHS
from validators.model.timeline import Timeline


class Run(NamedTuple):
    """Months under one term or, where `renewed` is None, months that were invoiced."""

    supplier: str
    first: int
    last: int
    renewed: bool | None


class Stint(NamedTuple):
    """One supplier's months at a supply. `has_ended` says that its own contracts or filings show the end."""

    supplier: str
    first: int
    last: int
    has_ended: bool


def stints(runs: Sequence[Run], filed: Mapping[str, Collection[int]], this_month: int) -> list[Stint]:
    """`filed` has each supplier's months. A pause of up to a year in which nobody came is an omission."""
    found = [
        stint
        for supplier, own in groupby(sorted(runs, key=lambda run: run.supplier), lambda run: run.supplier)
        for stint in _unbroken(supplier, list(own), filed.get(supplier, ()), this_month)
    ]
    joined: list[Stint] = []
    for stint in found:
        if joined and (before := joined[-1]).supplier == stint.supplier and stint.first - before.last <= YEAR:
            pause = range(before.last - MOST_OVERLAP_MONTHS, stint.first)
            if not any(each.first in pause and each.supplier != stint.supplier for each in found):
                stint = stint._replace(first=joined.pop().first)
        joined.append(stint)
    return joined


def handovers(served: Sequence[Stint], catalogs: Catalogs) -> Iterator[tuple[Stint, Stint]]:
    """Each stint that stopped, with the one that started nearest to its end. A merger is no handover."""
    timeline = Timeline(catalogs)
    pairs = [(old, new) for old, new in permutations(served, 2) if _follows(new, old)]
    merged = [
        (old, new)
        for old, new in pairs
        if timeline.continues(new.supplier, old.supplier, last_day(period_at(max(new.first, old.last + 1))))
    ]
    for old in set(served) - {old for old, _ in merged}:
        arrivals = {new for each, new in pairs if each == old} - {new for _, new in merged}
        distances = {new: abs(new.first - old.last - 1) for new in arrivals}
        yield from ((old, new) for new in arrivals if distances[new] == min(distances.values()))


def _follows(new: Stint, old: Stint) -> bool:
    """A supplier that is only late with its filing has not left the one that has run beside it."""
    has_stopped = old.has_ended or new.first > old.last
    is_later = old.first < new.first and old.last < new.last
    return old.supplier != new.supplier and has_stopped and is_later and abs(new.first - old.last) <= YEAR


def _unbroken(supplier: str, runs: Sequence[Run], filed: Collection[int], this_month: int) -> Iterator[Stint]:
    """A contract cut short with no addendum shows as a month that was filed without the supply."""
    invoiced, agreed, renewed = (
        {
            month
            for run in runs
            if run.renewed is kind
            for month in range(run.first, min(run.last, this_month + 1) + 1)
        }
        for kind in (None, False, True)
    )
    served, is_serving = [], False
    for month in sorted(invoiced | agreed):
        if is_serving := month in invoiced or month - 1 not in agreed or (is_serving and month not in filed):
            served.append(month)
    for _, run in groupby(enumerate(served), lambda each: each[1] - each[0]):
        consecutive = [month for _, month in run]
        after = consecutive[-1] + 1
        is_uncovered = bool(agreed) and after not in renewed and after <= this_month + 1
        yield Stint(supplier, consecutive[0], after - 1, is_uncovered or any(m >= after for m in filed))
