"""What a load of catalogs would do to the verdicts, worked out before it is made."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from sqlalchemy.orm import Session

from catalogs import tables
from catalogs.building import build
from catalogs.date_ranges import spans
from catalogs.merging import Merged
from catalogs.periods import first_day, in_words, last_day
from catalogs.snapshot import Catalogs
from catalogs.surprises import surprises
from sicli.analysis import cache
from sicli.analysis.charges import inputs
from sicli.analysis.charges.in_force import MonthCharges
from sicli.charges import Totals, labels, recompute_each
from sicli.charges.proposals.survey import in_force
from sicli.charges.rates.book import RateBook
from sicli.portal import Portal
from sicli.store import months

_MOST_INVOICES = 5000  # about two national months, which take some seconds
_NO_BEARING = {table.name for table in (tables.BARS, tables.UBIGEO, tables.CIIU)}


@dataclass(frozen=True, slots=True)
class MonthImpact:
    """How many charges change verdict or certainty, and how far their expected amounts move."""

    period: str
    verdicts: int
    soles: Decimal
    overbilled_before: Decimal
    overbilled_after: Decimal


@dataclass(frozen=True, slots=True)
class Impact:
    """The effect on each month. `unexamined` months may change too. `questions` query odd values."""

    months: Sequence[MonthImpact]
    unexamined: Sequence[str]
    questions: Sequence[str]


def of_load(portal: Portal, session: Session, merged: Merged) -> Impact:
    """Examines the months that the load may change, newest first, until it has seen enough invoices."""
    periods = [period for period in months.invoiced(session) if _may_change(merged, period)]
    after, examined, invoices = build(merged.rows, "preview"), [], 0
    asked = questions(merged)
    while periods and invoices < _MOST_INVOICES:
        month = MonthCharges(portal, periods.pop(0))
        asked += _far_from_the_filings(month, after)
        impact, count = _on_month(month, after)
        examined.append(impact)
        invoices += count
    return Impact(examined, periods, asked)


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


def _may_change(merged: Merged, period: str) -> bool:
    for name, changes in merged.changes.items():
        rows = [
            *changes.added,
            *changes.retracted,
            *(r for c in changes.changed for r in (c.before, c.after)),
        ]
        for first, last in spans(rows) if name not in _NO_BEARING else ():
            # An index also moves the rates of every later month.
            end = date.max if name == tables.INDICES.name else last or date.max
            if (first or date.min) <= last_day(period) and first_day(period) <= end:
                return True
    return False


def _far_from_the_filings(month: MonthCharges, after: Catalogs) -> Iterator[str]:
    book = RateBook(after, month.period)
    for rate in (month.rates.last() or month.rates.current()).value.rates:
        _, value = in_force(rate.key, after, book, month.period)
        if value and value != rate.value and rate.proposal and replace(rate, value=value).is_suspect:
            loaded, billed = (rate.key.value_in_words(text) for text in (value, rate.proposal.value))
            yield (
                f"{rate.key.heading}: en {in_words(month.period)} quedaría en {loaded}, y "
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
