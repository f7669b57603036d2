"""The data in force, as one viewer may see it and in the shape that the statistics need."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import polars as pl
from sqlalchemy import ColumnElement
from sqlalchemy.orm import Session

from sicli.analysis.market import completeness, groupings, invoices, months, registers
from sicli.analysis.market.cache import FrameCache, Frames
from sicli.analysis.market.groupings import UNKNOWN
from sicli.common import clock
from sicli.common.errors import InputError
from sicli.store import catalogs, versions
from sicli.store.database import Database
from sicli.store.months import invoiced
from sicli.store.summaries import EVERY_SUPPLIER, Subject
from sicli.store.versions import FILED_HERE, FROM_HISTORY, IN_FORCE, NO_PERIOD, in_table
from validators.model.layouts import Row

_WHOLE = (NO_PERIOD, EVERY_SUPPLIER)


class MarketData:
    """With a `supplier`, nothing that another filed bears on any result."""

    def __init__(
        self, db: Database, session: Session, supplier: str | None = None, *, accepts_older: bool = False
    ) -> None:
        self.session, self.supplier = session, supplier
        self.catalogs = catalogs.current(session)
        self.cache = FrameCache(db, session, accepts_older=accepts_older)

    @cached_property
    def periods(self) -> Sequence[str]:
        """The months with invoices, newest first."""
        return invoiced(self.session, self.supplier)

    @property
    def latest_period(self) -> str:
        return next(iter(self.periods), clock.last_closed_period())

    def span(self, first: str, last: str) -> range:
        """Those months, less any before the first invoice or still to come."""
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
        """With a column for every grouping, which is never null."""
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
        frames = self.cache.read(self._invoice_frames(p for p in self.periods if months.number_of(p) in span))
        return self._visible(
            pl.concat(frames, rechunk=True) if frames else invoices.frame(self.latest_period, ())
        )

    @cached_property
    def supplies(self) -> pl.DataFrame:
        return self._visible(*self.cache.read(self._supply_frames))

    @cached_property
    def terms(self) -> pl.DataFrame:
        return self._visible(*self.cache.read(self._term_frames))

    def refresh(self) -> None:
        """Brings the cache up to date, before anyone asks."""
        for frames in (self._supply_frames, self._term_frames, self._invoice_frames(self.periods)):
            self.cache.refresh(frames)

    def supply_name(self, supplier: str, supply: str) -> str | None:
        """As that supplier registered it, or else as the catalog has it."""
        entry = self.catalogs.supplies.latest(supply)
        return self._supply_names.get((supplier, supply)) or (entry.name if entry else None)

    @cached_property
    def _supply_names(self) -> dict[tuple[str, str], str]:
        return {
            (filer, code): name for filer, code, name in self.supplies["supplier", "supply", "name"].rows()
        }

    def _invoice_frames(self, periods: Iterable[str]) -> Frames:
        def build(period: str, _: str) -> pl.DataFrame:
            return pl.concat(
                invoices.frame(period, self._rows(5, period, origin), from_history=from_history)
                for origin, from_history in ((FILED_HERE, False), (FROM_HISTORY, True))
            )

        keys = {(period, EVERY_SUPPLIER): self.cache.invoices_key(period) for period in periods}
        return Frames(Subject.MARKET_INVOICES, keys, build)

    @property
    def _supply_frames(self) -> Frames:
        keys = {_WHOLE: self.cache.registers_key()}
        return Frames(Subject.MARKET_SUPPLIES, keys, lambda *_: registers.supplies(self._rows(2)))

    @property
    def _term_frames(self) -> Frames:
        keys = {_WHOLE: self.cache.registers_key()}
        return Frames(Subject.MARKET_TERMS, keys, lambda *_: registers.terms(self._rows(3), self.catalogs))

    def _rows(self, table: int, period: str | None = None, *conditions: ColumnElement[bool]) -> Iterator[Row]:
        return versions.rows(self.session, in_table(table, period, None), IN_FORCE, *conditions)

    def _visible(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame.filter(supplier=self.supplier) if self.supplier else frame


def require_order(first: str, last: str) -> None:
    if first > last:
        raise InputError(f"El mes inicial ({first}) es posterior al final ({last}).")


def _one_of(key: pl.Expr, names: dict[str, str]) -> pl.Expr:
    return pl.when(key.is_in(list(names))).then(key)
