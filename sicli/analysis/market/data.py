"""The data in force, as one viewer may see it and in the shape that the statistics need."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property

import polars as pl
from sqlalchemy import ColumnElement
from sqlalchemy.orm import Session

from sicli.analysis import cache
from sicli.analysis.cache import Cached
from sicli.analysis.cache_keys import CacheKey, Inputs
from sicli.analysis.market import completeness, groupings, invoices, months, registers
from sicli.analysis.market.groupings import UNKNOWN
from sicli.common import clock
from sicli.common.errors import InputError
from sicli.store import catalogs, versions
from sicli.store.database import Database
from sicli.store.months import invoiced
from sicli.store.summaries import Place, Subject
from sicli.store.versions import FILED_HERE, FROM_HISTORY, IN_FORCE, in_table
from validators.model.layouts import Row


class MarketData:
    """The market as one session sees it. With a `supplier`, no other supplier's filing bears on a result.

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
        filed = self.invoices(range(span.start - 1, span.stop))
        selling = registers.selling_months(self.catalogs)
        lacking = completeness.missing_invoices(span, filed, self.supplies, self.terms, selling)
        rows = (
            filed.filter(pl.col("month") >= span.start).with_columns(missing=False, agreed=False),
            lacking.with_columns(missing=True),
        )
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
            sales.lazy()
            .sort("month")
            .join_asof(
                registers.connections(self.catalogs).lazy(),
                left_on="month",
                right_on="since",
                by="supply",
                check_sortedness=False,
            )
            .join(self.supplies.lazy().drop("name"), on=["supplier", "supply"], how="left")
            .with_columns(**{name: key.fill_null(UNKNOWN) for name, key in keys.items()})
            .drop("since", "listed_level", "listed_area")
            .collect()
        )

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

    def read(self, frames: Sequence[Cached[pl.DataFrame]]) -> list[pl.DataFrame]:
        entries = cache.read(self.inputs, frames, accepts_older=self._accepts_older)
        for entry in entries:
            if not entry.is_current:
                self.as_of = min(entry.built_at, self.as_of or entry.built_at)
        return [entry.value for entry in entries]

    def refresh(self) -> None:
        """Brings the cache up to date, before anyone asks."""
        cache.renew(self.inputs, [self._supplies, self._terms, *map(self._invoices_of, self.periods)])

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
    def _supplies(self) -> Cached[pl.DataFrame]:
        return Cached(
            self.db,
            Place(Subject.MARKET_SUPPLIES),
            pl.DataFrame,
            key=lambda now: CacheKey(now.register_filings, now.history),
            build=lambda session: registers.supplies(_rows(session, 2)),
        )

    @property
    def _terms(self) -> Cached[pl.DataFrame]:
        """The terms also rest on the catalogs, which say whether a contract renews itself."""
        return Cached(
            self.db,
            Place(Subject.MARKET_TERMS),
            pl.DataFrame,
            key=lambda now: CacheKey(now.register_filings, now.history, now.catalogs),
            build=lambda session: registers.terms(_rows(session, 3), catalogs.current(session)),
        )

    def _visible(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame.filter(supplier=self.supplier) if self.supplier else frame


def require_order(first: str, last: str) -> None:
    if first > last:
        raise InputError(f"El mes inicial ({first}) es posterior al final ({last}).")


def _rows(
    session: Session, table: int, period: str | None = None, *conditions: ColumnElement[bool]
) -> Iterator[Row]:
    return versions.rows(session, in_table(table, period, None), IN_FORCE, *conditions)


def _one_of(key: pl.Expr, names: dict[str, str]) -> pl.Expr:
    return pl.when(key.is_in(list(names))).then(key)
