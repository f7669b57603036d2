"""Tables 2 and 3 and the catalogs, as the columns that place a supply and say when it is served."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

import polars as pl

from catalogs.snapshot import Catalogs
from sicli.analysis.market import groupings, months
from validators.model.contracts import Term, agreements, renews
from validators.model.layouts import SUPPLIES, Row
from validators.model.records import Contract
from validators.model.typed import DECIMAL

_TERM_COLUMNS = {
    **dict.fromkeys(("supplier", "supply", "point", "reference", "brg"), pl.String()),
    **dict.fromkeys(("first", "last"), pl.Date()),
    **dict.fromkeys(("first_month", "last_month"), pl.Int64()),
    **dict.fromkeys(("renewed", "expires", "renews"), pl.Boolean()),
    "mw": DECIMAL,
}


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


def terms(rows: Iterable[Row], catalogs: Catalogs) -> pl.DataFrame:
    """A row for each run of days under one addendum. `expires` marks the run that ends its contract."""
    by_contract: defaultdict[tuple[str, ...], list[Term]] = defaultdict(list)
    for term in (t for each in agreements(Contract.from_rows(rows), catalogs) for t in each.terms):
        contract = term.contract
        by_contract[contract.supplier, contract.supply, contract.point, contract.reference].append(term)
    described = [(*key, *each) for key, found in by_contract.items() for each in _described(found, catalogs)]
    return pl.DataFrame(described, _TERM_COLUMNS, orient="row")


def _described(found: list[Term], catalogs: Catalogs) -> Iterator[tuple[object, ...]]:
    agreed = sorted((term for term in found if not term.renewed), key=lambda term: term.days.first)
    # A code may be used again by a new contract, which starts again from addendum 00.
    final = [term for term, then in zip(agreed, [*agreed[1:], None], strict=False) if not _amends(then)]
    for term in found:
        contract, days = term.contract, (term.days.first, term.days.last)
        flags = (term.renewed, term in final, renews(contract, catalogs))
        yield contract.brg, *days, *map(months.containing, days), *flags, contract.contracted_mw


def _amends(term: Term | None) -> bool:
    return term is not None and term.contract.addendum > 0


@lru_cache(maxsize=2)
def connections(catalogs: Catalogs) -> pl.DataFrame:
    """Each supply's level and area from the month `since` on. Its first entry also speaks for the past."""
    rows = [
        (entry.code, months.containing(entry.valid_from) if position else 0, entry.level, entry.demand_area)
        for history in catalogs.supplies.by_key.values()
        for position, entry in enumerate(history)
    ]
    columns = {"supply": pl.String, "since": pl.Int64, "listed_level": pl.String, "listed_area": pl.Int64}
    return pl.DataFrame(rows, columns, orient="row").sort("since", maintain_order=True)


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
