"""Reads from the store what a recomputation needs. Only the curves of shared meters are unpacked."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from operator import index

from sqlalchemy import ColumnElement, select, true
from sqlalchemy.orm import Session

from catalogs.snapshot import Catalogs
from sicli.charges import FiledInvoice, Key, MonthOnFile, history_periods, system_peak
from sicli.charges.month import key_of
from sicli.common.origin import Origin
from sicli.store import catalogs, curves, months, versions
from sicli.store.paging import batched
from sicli.store.submissions import Submission
from sicli.store.versions import ACCEPTED, IN_FORCE, NO_PERIOD, Version, in_table
from validators.model.curves import Curve, CurveSummary
from validators.model.layouts import SUPPLIES, Row
from validators.model.records import Contract, Invoice

MOST_NAMED = 2000  # past this many supplies, reading all is as quick as naming them
_CURVES_AT_ONCE = 200
_RUC = Version.cells[index(SUPPLIES.ruc)].as_string()  # Table 3 has it in the same place
_REGISTERS = Version.table_number.in_((2, 3)) & (Version.period == NO_PERIOD)


def load(
    session: Session, period: str, supplies: Collection[str] | None = None, known: Catalogs | None = None
) -> MonthOnFile:
    """Reads every supplier's filings for the month, since a meter or a user may be shared.

    With `supplies`, it reads only the rows that bear on those supplies. `known` stands for the
    catalogs in force, to preview a change in them.
    """
    chosen: ColumnElement[bool] = true()
    registered = chosen
    if supplies is not None and len(supplies) <= MOST_NAMED:
        chosen = Version.supply.in_(supplies)
        registered = Version.supply.in_({*supplies, *_of_the_same_users(session, chosen & IN_FORCE)})

    invoices = (
        select(Version.row, Submission.id)
        .outerjoin(Submission, Submission.seq == Version.submission_seq)
        .where(in_table(5, period, None), IN_FORCE, chosen)
    )
    past = (Version.period.in_(history_periods(period)), IN_FORCE, chosen)
    metered = (in_table(4, period, None), IN_FORCE, chosen)
    registrations, contracts = (
        list(versions.rows(session, in_table(table, None, None), IN_FORCE, registered)) for table in (2, 3)
    )
    peak, summaries = (
        system_peak(known or catalogs.current(session), period),
        curves.summaries(session, *metered),
    )
    readings = curves.readings_at(session, peak, *metered) if peak else {}
    filed = [FiledInvoice(Invoice(row), id_ or Origin.HISTORY) for row, id_ in session.execute(invoices)]
    earlier = map(Invoice, versions.rows(session, Version.table_number == 5, *past))
    return MonthOnFile(
        period=period,
        invoices=[each for each in filed if not each.invoice.missing_quantities],
        incomplete=[each for each in filed if each.invoice.missing_quantities],
        past_invoices=[invoice for invoice in earlier if not invoice.missing_quantities],
        contracts=Contract.from_rows(contracts),
        rucs=rucs_of(registrations),
        curves=summaries,
        peak_readings={Key(*key): units for key, units in readings.items()},
        past_curves=curves.summaries(session, Version.table_number == 4, *past),
        whole_curves=_of_shared_meters(session, period, summaries),
    )


def load_for(session: Session, period: str, viewer: str | None) -> MonthOnFile:
    return load(session, period, months.supplies(session, period, viewer) if viewer else None)


def rucs_of(registrations: Iterable[Row]) -> dict[tuple[str, str], str]:
    """The user's RUC for each supplier and supply in these rows of Table 2."""
    return {(row[SUPPLIES.supplier], row[SUPPLIES.supply]): row[SUPPLIES.ruc] for row in registrations}


def every_curve(session: Session, period: str) -> Iterator[Curve]:
    for ids in batched(versions.ids(session, in_table(4, period, None), IN_FORCE), _CURVES_AT_ONCE):
        yield from curves.whole(session, Version.id.in_(ids))


def supplies_affected_by(session: Session, suppliers: Collection[str]) -> set[str]:
    """The supplies whose charges may depend on anything that these suppliers have ever filed."""
    theirs = Version.supplier.in_(suppliers) & ACCEPTED
    own = set(filter(None, session.scalars(select(Version.supply).where(theirs).distinct())))
    return own | _of_the_same_users(session, theirs)


def _of_the_same_users(session: Session, chosen: ColumnElement[bool]) -> set[str]:
    """Every supply of the chosen rows' users, since a user's class comes from all its contracts."""
    rucs = session.scalars(select(_RUC).where(_REGISTERS, chosen).distinct()).all()
    query = select(Version.supply).where(_REGISTERS, IN_FORCE, _RUC.in_(rucs))
    return set(filter(None, session.scalars(query)))


def _of_shared_meters(session: Session, period: str, summaries: Collection[CurveSummary]) -> dict[Key, Curve]:
    counts = Counter((summary.supply, summary.point) for summary in summaries)
    shared = {supply for (supply, _), count in counts.items() if count > 1}
    return {
        key_of(curve.summary): curve
        for some in batched(shared, _CURVES_AT_ONCE)
        for curve in curves.whole(session, in_table(4, period, None), IN_FORCE, Version.supply.in_(some))
    }
