"""Invoices that declare another main toll than most suppliers do. It is national, so they should agree."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from sicli.charges.month import Key
from sicli.charges.rates.invoice_rates import TOLERANCE


@dataclass(frozen=True, slots=True)
class TollOutlier:
    """A declared toll, beside the `usual` one of its class and how many other suppliers declare that."""

    user_class: str
    declared: Decimal
    usual: Decimal
    suppliers: int


def toll_outliers(tolls: Iterable[tuple[Key, str, Decimal]]) -> dict[Key, TollOutlier]:
    """Takes each invoice's key, user class and declared toll. A supplier has one vote for a value."""
    declared = list(tolls)
    votes: defaultdict[str, set[tuple[str, Decimal]]] = defaultdict(set)
    for (supplier, _, _), user_class, toll in declared:
        votes[user_class].add((supplier, toll))

    @cache
    def usual_among_others(user_class: str, supplier: str) -> tuple[Decimal, int] | None:
        ranked = Counter(toll for voter, toll in votes[user_class] if voter != supplier).most_common(2)
        is_tied = len(ranked) == 2 and ranked[0][1] == ranked[1][1]
        return ranked[0] if ranked and not is_tied else None

    return {
        key: TollOutlier(user_class, toll, *usual)
        for key, user_class, toll in declared
        if (usual := usual_among_others(user_class, key[0])) and abs(toll - usual[0]) > TOLERANCE
    }
