"""Reads from the store what a recomputation needs. Few curves are unpacked."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime
from operator import index

from sqlalchemy import ColumnElement, select, true
from sqlalchemy.orm import Session

from catalogs.snapshot import Catalogs
from sicli.charges import FiledInvoice, Key, MonthOnFile, history_periods, system_peak
from sicli.charges.month import key_of
from sicli.charges.served import Served
from sicli.common.origin import Origin
from sicli.store import catalogs, curves, months, versions
from sicli.store.paging import batched
from sicli.store.submissions import Submission
from sicli.store.versions import ACCEPTED, IN_FORCE, NO_PERIOD, Version, in_table
from validators.model.curves import Curve
from validators.model.layouts import CONTRACTS, SUPPLIES
from validators.model.records import Contract, Invoice
from validators.model.timeline import rucs_of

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

    known = known or catalogs.current(session)
    registrations = versions.rows(session, in_table(2, None, None), IN_FORCE, registered)
    rucs, (contracts, minimum_filed) = rucs_of(registrations), _contracts(session, registered)
    filed = _invoices(session, known, in_table(5, period, None) & chosen)
    month = MonthOnFile(
        period=period,
        invoices=[each for each in filed if not each.invoice.missing_quantities],
        incomplete=[each for each in filed if each.invoice.missing_quantities],
        contracts=contracts,
        minimum_filed=minimum_filed,
        rucs=rucs,
        curves=curves.summaries(session, in_table(4, period, None), IN_FORCE, chosen),
    )
    return _with_readings(session, month, known, chosen)


def _invoices(session: Session, known: Catalogs, chosen: ColumnElement[bool]) -> list[FiledInvoice]:
    query = select(Version.row, Submission.id, Submission.seq, Submission.received_at).outerjoin(
        Submission, Submission.seq == Version.submission_seq
    )
    found = session.execute(query.where(chosen, IN_FORCE)).all()
    rates_then = catalogs.rates_at(session, {at for *_, at in found if at}, known)
    return [
        FiledInvoice(Invoice(row), id_ or Origin.HISTORY, seq or 0, rates_then.get(at))
        for row, id_, seq, at in found
    ]


def _contracts(session: Session, chosen: ColumnElement[bool]) -> tuple[list[Contract], dict[Contract, int]]:
    """The contracts in force and, for each with a minimum power, the first submission that gave it."""
    query = select(Version.row, Version.submission_seq, IN_FORCE).where(
        in_table(3, None, None), ACCEPTED, chosen
    )
    contracts, first_given, minimum_filed = [], dict[tuple[str, ...], int](), {}
    for row, seq, is_in_force in session.execute(query.order_by(Version.id)):
        first = first_given.setdefault((*CONTRACTS.key_of(row), row[CONTRACTS.minimum_mw]), seq or 0)
        if is_in_force and Contract.is_whole(row):
            contracts.append(contract := Contract.from_row(row))
            if contract.minimum_mw:
                minimum_filed[contract] = first
    return contracts, minimum_filed


def _with_readings(
    session: Session, month: MonthOnFile, known: Catalogs, chosen: ColumnElement[bool]
) -> MonthOnFile:
    """Adds the readings at the system's peak, the curves that must be read whole, and the other months."""
    served, periods = Served(month, known), set(history_periods(month.period))
    readings: dict[Key, int] = {}
    if peak := system_peak(known, month.period):
        period_of = {key: served.period_of_peak(key, peak) for keys in month.filers.values() for key in keys}
        for period in set(period_of.values()):
            found = _readings_at(session, peak, period, chosen)
            readings |= {key: units for key, units in found.items() if period_of.get(key) == period}
            periods.add(period)
    others = (Version.period.in_(periods - {month.period}), IN_FORCE, chosen)
    invoices = map(Invoice, versions.rows(session, Version.table_number == 5, *others))
    return replace(
        month,
        peak_readings=readings,
        whole_curves=_whole(
            session, month.period, set(filter(served.needs_readings, map(key_of, month.curves)))
        ),
        other_invoices=[invoice for invoice in invoices if not invoice.missing_quantities],
        other_curves=curves.summaries(session, Version.table_number == 4, *others),
    )


def _readings_at(
    session: Session, peak: datetime, period: str, chosen: ColumnElement[bool]
) -> dict[Key, int]:
    """SQL cuts the reading out of each curve. Only a zero needs its whole curve, to tell it from a fault."""
    found = curves.readings_at(session, peak, in_table(4, period, None), IN_FORCE, chosen)
    readings = {Key(*key): units for key, units in found.items()}
    at_zero = _whole(session, period, {key for key, units in readings.items() if not units})
    down = {key for key, curve in at_zero.items() if curve.reading_at_peak(peak) is None}
    return {key: units for key, units in readings.items() if key not in down}


def load_for(session: Session, period: str, viewer: str | None) -> MonthOnFile:
    return load(session, period, months.supplies(session, period, viewer) if viewer else None)


def every_curve(session: Session, period: str, supplies: Collection[str] | None = None) -> Iterator[Curve]:
    """The month's curves, or those of some supplies, a few at a time."""
    listed = session.execute(select(Version.id, Version.supply).where(in_table(4, period, None), IN_FORCE))
    wanted = [id_ for id_, supply in listed if supplies is None or supply in supplies]
    for ids in batched(wanted, _CURVES_AT_ONCE):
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


def _whole(session: Session, period: str, keys: Collection[Key]) -> dict[Key, Curve]:
    return {
        key: curve
        for some in batched({key.supply for key in keys}, _CURVES_AT_ONCE)
        for curve in curves.whole(session, in_table(4, period, None), IN_FORCE, Version.supply.in_(some))
        if (key := key_of(curve.summary)) in keys
    }
