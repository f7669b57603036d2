"""What one supplier had to file for a month, supply by supply, and what it filed (1.2.4 and 1.2.5)."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy.orm import Session

from catalogs.periods import first_day, last_day
from catalogs.snapshot import Catalogs
from sicli.filing import deadlines
from sicli.store import months, timelines, versions
from sicli.store.months import Arrival
from sicli.store.versions import FILED_HERE, IN_FORCE, MONTHLY_TABLES, in_table
from validators.model.layouts import SUPPLIES


@dataclass(frozen=True, slots=True)
class TableDue:
    """The state of one monthly table for one supply.

    `received_at` is the first receipt: corrections do not change it. The table is also `missing` when it
    lacks a point that the other table has.
    """

    table: int
    missing: bool
    received_at: datetime | None
    late: bool


@dataclass(frozen=True, slots=True)
class SupplyDue:
    """A supply expected in the month, with the state of each table that it needs."""

    supply: str
    name: str | None
    has_contract: bool
    tables: Sequence[TableDue]

    @property
    def missing(self) -> bool:
        return any(table.missing for table in self.tables)

    @property
    def late(self) -> bool:
        return any(table.late for table in self.tables)


class Obligations:
    """One supplier's expected supplies, month by month, as the timeline gives them."""

    def __init__(self, session: Session, supplier: str, periods: Collection[str]) -> None:
        self._supplier = supplier
        self._timeline = timelines.load(session, supplier, FILED_HERE)  # published history obliges nobody
        registered = versions.rows(session, in_table(2, None, supplier), IN_FORCE, FILED_HERE)
        self._names = {row[SUPPLIES.supply]: row[SUPPLIES.name] for row in registered}
        self._arrivals: defaultdict[str, dict[str, list[Arrival]]] = defaultdict(dict)
        for each in months.arrivals(session, [supplier], periods):
            self._arrivals[each.period].setdefault(str(each.supply), []).append(each)

    def of(self, period: str) -> list[SupplyDue]:
        """The month's supplies: first those with something missing, then those filed late."""
        supplier, timeline, names, arrivals = (
            self._supplier,
            self._timeline,
            self._names,
            self._arrivals[period],
        )
        filed = {supply for supply, received in arrivals.items() if any(each.in_force for each in received)}
        expected = {supply for supply in names.keys() - filed if timeline.is_owed(supplier, supply, period)}
        owed = tables_owed(timeline.catalogs, supplier, period)
        due_on = deadlines.for_month(period, timeline.catalogs)
        supplies = (
            SupplyDue(
                supply,
                names.get(supply),
                bool(timeline.contracts(supply, supplier)),
                [_table_due(table, arrivals.get(supply, ()), due_on) for table in owed],
            )
            for supply in filed | expected
        )
        return sorted(supplies, key=lambda due: (not due.missing, not due.late, due.supply))


def tables_owed(catalogs: Catalogs, supplier: str, period: str) -> Sequence[int]:
    """A large user buys for itself, so it has no sales to report."""
    entries = catalogs.suppliers.during(supplier, first_day(period), last_day(period))
    return (4,) if entries and entries[-1].kind == "large_user" else MONTHLY_TABLES


def _table_due(table: int, arrivals: Sequence[Arrival], due_on: date) -> TableDue:
    points = {each.point for each in arrivals if each.in_force}
    own_points = {each.point for each in arrivals if each.in_force and each.table == table}
    if not own_points:
        return TableDue(table, missing=True, received_at=None, late=False)
    first = min(each.received_at for each in arrivals if each.table == table)
    return TableDue(table, own_points < points, first, deadlines.missed(due_on, first))
