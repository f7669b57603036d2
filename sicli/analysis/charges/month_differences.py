"""What the account reads of a month: its differences one by one, and all other charges added up.

A national month has 13,000 charges, of which few differ. So a year of these is quicker to read than one
month's summary.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy import true
from sqlalchemy.orm import Session

from catalogs.periods import shift
from sicli.analysis import cache
from sicli.analysis.cache import Cached
from sicli.analysis.cache_keys import Inputs
from sicli.analysis.charges import inputs
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.charges.month_summary import Line, lines_of
from sicli.charges import Key, recompute_each
from sicli.charges.month import key_of
from sicli.charges.totalling import Group
from sicli.store import catalogs, versions
from sicli.store.summaries import Subject
from sicli.store.versions import IN_FORCE, Version, in_table
from validators.model.layouts import INVOICES
from validators.model.records import Invoice

_OTHER_AMOUNTS = (INVOICES.excess_power, INVOICES.other_taxed, INVOICES.other_untaxed)


@dataclass(frozen=True)
class MonthDifferences:
    """Each of the four charges of each invoice is either in `lines` or counted in one of the `groups`."""

    lines: Sequence[Line]
    groups: Sequence[Group] = ()


def cached(month: MonthCharges) -> Cached[MonthDifferences]:
    """Building it renews the month's summary too."""
    summary = month.summary

    def build(session: Session) -> MonthDifferences:
        (entry,) = cache.read(Inputs(session), [summary])
        lines = entry.value.lines
        differing = _with_other_amounts(session, month, [line for line in lines if line.differs])
        return MonthDifferences(differing, list(_grouped(line for line in lines if not line.differs)))

    place = summary.place._replace(subject=Subject.DIFFERENCES)
    return Cached(summary.db, place, MonthDifferences, summary.key, build)


def of_supplies(month: MonthCharges, supplies: Collection[str]) -> MonthDifferences:
    """Every charge of a few supplies, recomputed now, so that their pages wait for no whole month."""
    with month.portal.db.read() as session:
        on_file, policy = inputs.load(session, month.period, supplies), month.portal.settings.policy
        invoices = recompute_each(on_file, catalogs.current(session), policy=policy, viewer=month.viewer)
        lines = [line for invoice in invoices for line in lines_of(invoice, invoice.charges)]
        return MonthDifferences(_with_other_amounts(session, month, lines))


def _with_other_amounts(session: Session, month: MonthCharges, lines: Sequence[Line]) -> list[Line]:
    supplies = {line.supply for line in lines if line.is_firm_difference}
    if not supplies:
        return list(lines)
    chosen = Version.supply.in_(supplies) if len(supplies) <= inputs.MOST_NAMED else true()

    def amounts(period: str) -> dict[Key, Decimal]:
        rows = versions.rows(session, in_table(5, period, month.viewer), IN_FORCE, chosen)
        return {
            key_of(invoice): sum(
                (invoice.optional(field) or Decimal(0) for field in _OTHER_AMOUNTS), Decimal(0)
            )
            for invoice in map(Invoice, rows)
        }

    now, before = amounts(month.period), amounts(shift(month.period, -1))
    return [
        line._replace(other_amounts=now[line.key], other_amounts_before=before.get(line.key))
        if line.is_firm_difference
        else line
        for line in lines
    ]


def _grouped(lines: Iterable[Line]) -> Iterator[Group]:
    groups: defaultdict[tuple[str, str, str, str], list[Line]] = defaultdict(list)
    for line in lines:
        groups[line.supplier, line.charge, line.verdict, line.certainty].append(line)
    return (Group.of(supplier, charge, alike) for (supplier, charge, *_), alike in groups.items())
