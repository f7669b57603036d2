"""What a load of catalogs would do to the verdicts, worked out before it is made."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from sqlalchemy.orm import Session

from catalogs import tables
from catalogs.building import build
from catalogs.date_ranges import spans
from catalogs.entries import Entry
from catalogs.merging import Merged
from catalogs.periods import Days, in_words, month_days
from catalogs.snapshot import Catalogs
from catalogs.surprises import surprises
from catalogs.tables import CatalogTable
from sicli.analysis import cache
from sicli.analysis.charges import inputs
from sicli.analysis.charges.in_force import MonthCharges
from sicli.charges import Totals, labels, recompute_each
from sicli.charges.proposals.survey import valued
from sicli.charges.rates.book import RateBook
from sicli.charges.rates.other_rates import MOST_MOVED_DAYS
from sicli.portal import Portal
from sicli.store import months

_MOST_INVOICES = 5000  # about two national months, which take some seconds
_NO_BEARING = (tables.UBIGEO, tables.CIIU, tables.CLOSED_DAYS)
_OF_ONE_MONTH = (tables.SYSTEM_PEAKS, tables.ADOPTED_RATES)
# An index moves every later rate. A merger or a cycle changes the past demand that later months bill on.
_LASTING = (tables.INDICES, tables.SUPPLIERS, tables.SUPPLIES, tables.RENEWALS)
# A cycle and the days by which its ends may move. From December, it also reaches next January's UIT.
_REACH = timedelta(days=31 + MOST_MOVED_DAYS)


@dataclass(frozen=True, slots=True)
class MonthImpact:
    """How many charges change verdict or certainty, and how far their expected amounts move."""

    period: str
    verdicts: int
    soles: Decimal
    overbilled_before: Decimal
    overbilled_after: Decimal

    @property
    def changes(self) -> bool:
        return bool(self.verdicts or self.soles) or self.overbilled_before != self.overbilled_after


@dataclass(frozen=True, slots=True)
class Impact:
    """The effect on each month. `unexamined` months may change too. `questions` query odd values."""

    months: Sequence[MonthImpact]
    unexamined: Sequence[str]
    questions: Sequence[str]


def of_load(portal: Portal, session: Session, merged: Merged) -> Impact:
    """Examines the months that the load may change, until it has seen enough invoices.

    Those within the dates of its rows come first, and the newest among them.
    """
    dated = list(_dates_changed(merged))
    periods = [p for p in months.invoiced(session) if any(_may_change(p, *each) for each in dated)]
    periods.sort(key=lambda period: not any(days & month_days(period) for _, days in dated))
    after, examined, invoices = build(merged.rows, "preview"), [], 0
    asked = questions(merged)
    while periods and invoices < _MOST_INVOICES:
        month = MonthCharges(portal, periods.pop(0))
        asked += _far_from_the_filings(month, after)
        impact, count = _on_month(month, after)
        examined.append(impact)
        invoices += count
    return Impact(
        sorted(examined, key=lambda each: each.period, reverse=True), sorted(periods, reverse=True), asked
    )


def questions(merged: Merged) -> list[str]:
    """A question for each loaded value that is far from the one before it."""
    asked = []
    for surprise in surprises(merged):
        table, row, column = surprise.table, surprise.row, surprise.column
        which = ", ".join(
            labels.USER_CLASSES.get(row[name], row[name]) for name in table.key if row.get(name)
        )
        asked.append(
            f"{table.title} ({which}): «{column.label}» pasa de {surprise.previous} a {row[column.name]}."
        )
    return asked


def _dates_changed(merged: Merged) -> Iterator[tuple[CatalogTable[Entry], Days]]:
    """The dates of the rows that the load touches, in the catalogs that bear on verdicts."""
    for name, changes in merged.changes.items():
        table = tables.TABLES[name]
        rows = [
            *changes.added,
            *changes.retracted,
            *(r for c in changes.changed for r in (c.before, c.after)),
        ]
        if table is tables.BARS:
            rows = [row for row in rows if row["kv"]]
        if table not in _NO_BEARING:
            yield from ((table, span.days) for span in spans(rows))


def _may_change(period: str, table: CatalogTable[Entry], days: Days) -> bool:
    month = month_days(period)
    if table in _OF_ONE_MONTH:
        return bool(days & month)
    return bool(days & Days(date.min if table in _LASTING else month.first - _REACH, month.last + _REACH))


def _far_from_the_filings(month: MonthCharges, after: Catalogs) -> Iterator[str]:
    book = RateBook(after, month.period)
    for before in (month.rates.last() or month.rates.current()).value.rates:
        rate = valued(before, after, book)
        if rate.value and rate.value != before.value and rate.proposal and rate.is_suspect:
            loaded, billed = (rate.key.value_in_words(text) for text in (rate.value, rate.proposal.value))
            yield (
                f"{rate.key.published_heading}: en {in_words(month.period)} quedaría en {loaded}, y "
                f"{rate.proposal.suppliers} empresas facturan con {billed}."
            )


def _on_month(month: MonthCharges, after: Catalogs) -> tuple[MonthImpact, int]:
    """The impact on one month, and the number of invoices in that month."""
    period = month.period
    with month.summary.opened() as (entry, session):
        on_file = inputs.load(session, period, known=after)
    summary = entry.value
    before = {(line.key, line.charge): line for line in (*summary.lines, *summary.surcharges)}
    verdicts, soles, totals = 0, Decimal("0.00"), Totals()
    with cache.in_turn(month.portal.db):
        for supply in recompute_each(on_file, after, policy=month.portal.settings.policy):
            totals.add(supply.charges)
            for charge in supply.charges + supply.surcharges:
                old = before[supply.key, charge.charge]
                verdicts += (old.verdict, old.certainty) != (charge.verdict, charge.certainty)
                if old.expected is not None and charge.expected is not None:
                    soles += abs(charge.expected - old.expected)
    impact = MonthImpact(period, verdicts, soles, summary.totals.overbilled, totals.overbilled)
    return impact, len(on_file.invoices)
