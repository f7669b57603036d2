"""The data in force, as one viewer may see it and in the shape that the statistics need."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, lru_cache
from typing import TypeVar

import polars as pl
from sqlalchemy import ColumnElement
from sqlalchemy.orm import Session

from catalogs.periods import DAY, last_day
from catalogs.snapshot import Catalogs
from sicli.analysis import cache
from sicli.analysis.cache import Cached
from sicli.analysis.cache_keys import CacheKey, Inputs
from sicli.analysis.market import completeness, groupings, invoices, months, registers
from sicli.analysis.market.groupings import UNKNOWN
from sicli.common import clock
from sicli.common.errors import InputError
from sicli.store import catalogs, timelines, versions
from sicli.store.database import Database
from sicli.store.months import invoiced
from sicli.store.summaries import Place, Subject
from sicli.store.versions import FILED_HERE, FROM_HISTORY, IN_FORCE, in_table
from validators.model.layouts import Row
from validators.model.records import Contract
from validators.model.timeline import Timeline, rucs_of

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class _Contracts:
    """Table 3. It is hashed by identity, since the cache decodes the same content to the same object."""

    rows: tuple[Contract, ...]


class MarketData:
    """The market as one session sees it. With a `supplier`, no rival's filing bears on a result.

    If it `accepts_older`, it also reads frames that lack the latest filings, and `as_of` dates the oldest.
    """

    def __init__(
        self, db: Database, session: Session, supplier: str | None = None, *, accepts_older: bool = False
    ) -> None:
        self.db, self.session, self.supplier = db, session, supplier
        self.catalogs = catalogs.current(session)
        self.inputs, self._accepts_older = Inputs(session), accepts_older
        self.as_of: datetime | None = None

    @cached_property
    def periods(self) -> Sequence[str]:
        """The months with invoices, newest first."""
        return invoiced(self.session, self.supplier)

    @property
    def latest_period(self) -> str:
        return next(iter(self.periods), clock.last_closed_period())

    def span(self, first: str, last: str) -> range:
        """The months from `first` to `last`, less any before the first invoice or still to come."""
        require_order(first, last)
        if not self.periods:
            return range(0)
        first, last = (
            max(first, self.periods[-1]),
            min(last, max(self.periods[0], clock.last_closed_period())),
        )
        return range(months.number_of(first), months.number_of(last) + 1) or range(0)

    def sales(self, span: range) -> pl.DataFrame:
        """A row for each invoice, and one with `missing` and no amounts for each that is due and lacking."""
        filed, selling = self.invoices(span), registers.selling_months(self.catalogs)
        lacking = completeness.missing_invoices(span, filed, self.terms, self.billed, selling)
        rows = (filed.with_columns(missing=False), lacking.with_columns(missing=True))
        return pl.concat(rows, how="diagonal")

    def placed(self, sales: pl.DataFrame) -> pl.DataFrame:
        """The sales with a column for every grouping, which is never null."""
        point_level = pl.col("point").replace_strict(
            registers.bar_levels(self.catalogs), default=None, return_dtype=pl.String
        )
        keys = {
            "level": _one_of(pl.coalesce("listed_level", point_level), groupings.LEVELS),
            "activity": _one_of(pl.col("activity"), groupings.ACTIVITIES),
            "department": _one_of(pl.col("department"), groupings.departments(self.catalogs)),
            "area": pl.when("missing").then("listed_area").otherwise("area").cast(pl.String),
            "brg": pl.col("brg").replace("", None),
        }
        return (
            self._with_listed(sales)
            .join(self.supplies.lazy().drop("name"), on=["supplier", "supply"], how="left")
            .with_columns(**{name: key.fill_null(UNKNOWN) for name, key in keys.items()})
            .drop("listed_level", "listed_area")
            .collect()
        )

    def _with_listed(self, sales: pl.DataFrame) -> pl.LazyFrame:
        """Adds the catalog's level and area: the month's or, where they differ, those of the days served."""
        listed = self._levels_and_areas
        of_months, of_days = listed.filter(pl.col("supplier").is_null()), listed.drop_nulls("supplier")
        rows = sales.sort("month").join_asof(
            of_months.drop("supplier"), on="month", by="supply", check_sortedness=False
        )
        differs = pl.col("supply").is_in(of_days["supply"].implode())
        exact = rows.filter(differs).update(of_days, on=["supplier", "supply", "month"], include_nulls=True)
        return pl.concat([rows.remove(differs), exact]).lazy()

    def invoices(self, span: range) -> pl.DataFrame:
        frames = self.read([self._invoices_of(p) for p in self.periods if months.number_of(p) in span])
        return self._visible(
            pl.concat(frames, rechunk=True) if frames else invoices.frame(self.latest_period, ())
        )

    @cached_property
    def supplies(self) -> pl.DataFrame:
        return self._visible(*self.read([self._supplies]))

    @cached_property
    def terms(self) -> pl.DataFrame:
        return self._visible(*self.read([self._terms]))

    @cached_property
    def billed(self) -> pl.DataFrame:
        return self._visible(*self.read([self._billed]))

    @cached_property
    def filed_months(self) -> dict[str, set[int]]:
        """By supplier, the months that have some invoice or a nil return."""
        filed = completeness.filed_months(self.billed).group_by("supplier").all()
        return {supplier: set(found) for supplier, found in filed.rows()}

    @cached_property
    def last_invoiced(self) -> dict[tuple[str, str], int]:
        runs = self.billed["supplier", "supply", "last_month"].rows()
        return {(supplier, supply): month for supplier, supply, month in runs}

    @cached_property
    def timeline(self) -> Timeline:
        """Every supplier's contracts, whoever the viewer is."""
        return _timeline_of(self.catalogs, *self.read([self._contracts]))

    @cached_property
    def _levels_and_areas(self) -> pl.DataFrame:
        return self.read([self._connections])[0]

    def read(self, frames: Sequence[Cached[T]]) -> list[T]:
        entries = cache.read(self.inputs, frames, accepts_older=self._accepts_older)
        for entry in entries:
            if not entry.is_current:
                self.as_of = min(entry.built_at, self.as_of or entry.built_at)
        return [entry.value for entry in entries]

    def refresh(self) -> None:
        """Brings the cache up to date, before anyone asks."""
        shared = (self._supplies, self._contracts, self._terms, self._connections, self._billed)
        cache.renew(self.inputs, [*shared, *map(self._invoices_of, self.periods)])

    def supplier_name(self, code: str) -> str:
        return groupings.Grouping.SUPPLIER.name_of(code, self.catalogs)

    def supply_name(self, supplier: str, supply: str) -> str | None:
        """The supply's name as that supplier registered it, or else as the catalog has it."""
        entry = self.catalogs.supplies.latest(supply)
        return self._supply_names.get((supplier, supply)) or (entry.name if entry else None)

    @cached_property
    def _supply_names(self) -> dict[tuple[str, str], str]:
        return {
            (filer, code): name for filer, code, name in self.supplies["supplier", "supply", "name"].rows()
        }

    def _invoices_of(self, period: str) -> Cached[pl.DataFrame]:
        def key(now: Inputs) -> CacheKey:
            return CacheKey(now.monthly_filings([period]), now.history)

        def build(session: Session) -> pl.DataFrame:
            return pl.concat(
                invoices.frame(period, _rows(session, 5, period, origin), from_history=from_history)
                for origin, from_history in ((FILED_HERE, False), (FROM_HISTORY, True))
            )

        return Cached(self.db, Place(Subject.MARKET_INVOICES, period), pl.DataFrame, key, build)

    @property
    def _billed(self) -> Cached[pl.DataFrame]:
        return Cached(
            self.db,
            Place(Subject.MARKET_BILLED),
            pl.DataFrame,
            key=lambda now: CacheKey(now.filings_by_supplier.total(), now.history),
            build=lambda session: completeness.billed_runs(timelines.months_by_supply(session)),
        )

    @property
    def _supplies(self) -> Cached[pl.DataFrame]:
        return self._of_registers(
            Subject.MARKET_SUPPLIES, pl.DataFrame, lambda session: registers.supplies(_rows(session, 2))
        )

    @property
    def _contracts(self) -> Cached[_Contracts]:
        def build(session: Session) -> _Contracts:
            return _Contracts(tuple(Contract.from_rows(_rows(session, 3))))

        return self._of_registers(Subject.MARKET_CONTRACTS, _Contracts, build)

    @property
    def _terms(self) -> Cached[pl.DataFrame]:
        def build(session: Session) -> pl.DataFrame:
            filed_here = rucs_of(_rows(session, 2, None, FILED_HERE))
            published = timelines.last_of_history(session)
            since = last_day(published) + DAY if published else date.min
            return registers.terms(timelines.load(session, None), filed_here, since)

        return self._of_registers(Subject.MARKET_TERMS, pl.DataFrame, build)

    @property
    def _connections(self) -> Cached[pl.DataFrame]:
        def build(session: Session) -> pl.DataFrame:
            return registers.levels_and_areas(timelines.load(session, None))

        return self._of_registers(Subject.MARKET_CONNECTIONS, pl.DataFrame, build)

    def _of_registers(self, subject: Subject, kind: type[T], build: Callable[[Session], T]) -> Cached[T]:
        """A result built from Tables 2 and 3, and from the catalogs' renewals, mergers and billing days."""

        def key(now: Inputs) -> CacheKey:
            return CacheKey(now.register_filings, now.history, now.catalogs)

        return Cached(self.db, Place(subject), kind, key, build)

    def _visible(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame.filter(supplier=self.supplier) if self.supplier else frame


def require_order(first: str, last: str) -> None:
    if first > last:
        raise InputError(f"El mes inicial ({first}) es posterior al final ({last}).")


@lru_cache(maxsize=1)
def _timeline_of(known: Catalogs, contracts: _Contracts) -> Timeline:
    """Kept between requests, since it remembers each supply's agreements."""
    return Timeline(known, contracts.rows)


def _rows(
    session: Session, table: int, period: str | None = None, *conditions: ColumnElement[bool]
) -> Iterator[Row]:
    return versions.rows(session, in_table(table, period, None), IN_FORCE, *conditions)


def _one_of(key: pl.Expr, names: dict[str, str]) -> pl.Expr:
    return pl.when(key.is_in(list(names))).then(key)
