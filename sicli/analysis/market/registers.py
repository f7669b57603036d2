"""Table 2, the timeline and the catalogs, as the columns that place a supply and say when it is due."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from functools import lru_cache

import polars as pl

from catalogs.periods import Days, period_of
from catalogs.snapshot import Catalogs
from sicli.analysis.market import groupings, months
from validators.model.layouts import SUPPLIES, Row
from validators.model.timeline import Timeline, billing_day, connections, cycle

_CALENDAR = Days(date(1900, 1, 1), date(2099, 12, 31))  # the days that a period can name


def supplies(rows: Iterable[Row]) -> pl.DataFrame:
    """A row for each row of Table 2."""
    columns = dict.fromkeys(("supplier", "supply", "name", "department", "activity"), pl.String)
    described = [
        (
            row[SUPPLIES.supplier],
            row[SUPPLIES.supply],
            row[SUPPLIES.name],
            groupings.department_of(row[SUPPLIES.ubigeo]),
            groupings.activity_of(row[SUPPLIES.ciiu]),
        )
        for row in rows
    ]
    return pl.DataFrame(described, columns, orient="row")


def terms(timeline: Timeline, filed_here: Collection[tuple[str, str]], since: date) -> pl.DataFrame:
    """A row for each run of months in which a supplier must invoice a supply.

    A supply with no contract has null for `renewed`. It is due only if it was registered here, and only
    `since` the end of published history.
    """
    rows: list[tuple[object, ...]] = []
    for supplier, supply in timeline.supplies():
        owed: list[tuple[Days, tuple[object, ...]]] = [
            (term.days, (term.contract.point, term.contract.brg, term.renewed))
            for term in timeline.owed_terms(supplier, supply)
        ]
        if (supplier, supply) in filed_here and not timeline.contracts(supply, supplier):
            owed = [(timeline.days_in_charge(supplier, supply) & Days(since, date.max), (None, None, None))]
        for term_days, facts in owed:
            if days := term_days & _CALENDAR:
                billed = (_billed_in(timeline.catalogs, supply, day) for day in (days.first, days.last))
                rows.append((supplier, supply, *billed, *facts))
    columns = {
        **dict.fromkeys(("supplier", "supply"), pl.String()),
        **dict.fromkeys(("first_month", "last_month"), pl.Int64()),
        **dict.fromkeys(("point", "brg"), pl.String()),
        "renewed": pl.Boolean(),
    }
    return pl.DataFrame(rows, columns, orient="row")


def levels_and_areas(timeline: Timeline) -> pl.DataFrame:
    """Each supply's level and area from a `month` on, by the catalog's entry that covers most of its days.

    A row that has a supplier speaks of that month alone, and of the days that this supplier served.
    """
    rows = []
    for supply in map(str, timeline.catalogs.supplies.by_key):
        for supplier, month, days in _changing_months(timeline, supply):
            found = connections(timeline.catalogs, supply, days)
            entry = max(reversed(found), key=lambda each: each[0])[1] if found else None
            rows.append((supplier, supply, entry and entry.level, entry and entry.demand_area, month))
    columns = {
        **dict.fromkeys(("supplier", "supply", "listed_level"), pl.String()),
        **dict.fromkeys(("listed_area", "month"), pl.Int64()),
    }
    return pl.DataFrame(rows, columns, orient="row").sort("month")


def _changing_months(timeline: Timeline, supply: str) -> Iterator[tuple[str | None, int, Collection[date]]]:
    catalogs = timeline.catalogs
    ends = (day for entry in catalogs.supplies.by_key[supply] for day in (entry.valid_from, entry.valid_to))
    edges = {_billed_in(catalogs, supply, day) for day in ends if day in _CALENDAR}
    yield None, 0, [_CALENDAR.first]
    for month in edges | {edge + 1 for edge in edges}:
        period = months.period_at(month)
        yield None, month, list(cycle(catalogs, supply, period))
        for supplier in {row.supplier for row in timeline.contracts(supply)}:
            if (service := timeline.service(supplier, supply, period)) and not service.is_whole:
                yield supplier, month, service.days


def _billed_in(catalogs: Catalogs, supply: str, day: date) -> int:
    """A day after the supply's billing day is billed in the next month."""
    closing = billing_day(catalogs, supply, period_of(day))
    return months.containing(day) + bool(closing and day.day > closing)


@lru_cache(maxsize=2)
def bar_levels(catalogs: Catalogs) -> dict[str, str]:
    return {bar.code: bar.level for bar in catalogs.bars if bar.level}


@lru_cache(maxsize=2)
def selling_months(catalogs: Catalogs) -> pl.DataFrame:
    """The months in which each listed supplier owes invoices. A large user buys for itself, and owes none."""
    rows = [
        (
            history[0].code,
            months.containing(history[0].valid_from),
            -1 if history[-1].kind == "large_user" else months.containing(history[-1].valid_to),
        )
        for history in catalogs.suppliers.by_key.values()
    ]
    return pl.DataFrame(rows, {"supplier": pl.String, "since": pl.Int64, "until": pl.Int64}, orient="row")
