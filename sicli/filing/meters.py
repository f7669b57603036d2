"""Remembers which supply each of a supplier's meters measures."""

from collections.abc import Mapping

from sqlalchemy.orm import Session

from sicli.common.errors import NotFoundError
from sicli.store import audit, meters
from sicli.store.accounts import Account
from sicli.store.database import Database, lock
from sicli.store.meters import Meter
from sicli.store.paging import batched
from validators.meters.quarter_hours import CurveKey

_METERS_A_TRANSACTION = 50  # SQLite has one writer, which others' uploads wait for


def remembered(session: Session, supplier: str) -> dict[str, CurveKey]:
    return {m.meter: CurveKey(supplier, m.supply, m.point) for m in meters.of_supplier(session, supplier)}


def remember(db: Database, account: Account, assigned: Mapping[str, CurveKey]) -> None:
    with db.read() as session:
        known = remembered(session, str(account.supplier))
    changed = ((meter, key) for meter, key in assigned.items() if known.get(meter) != key)
    for batch in batched(changed, _METERS_A_TRANSACTION):
        with db.write() as session:
            lock(session, f"meters {account.supplier}")
            for meter, key in batch:
                session.merge(Meter(meter=meter, **key._asdict()))
                audit.record(
                    session, account.email, "meter.assigned", meter, supplier=key.supplier, supply=key.supply
                )


def forget(db: Database, account: Account, meter: str) -> None:
    with db.write() as session:
        lock(session, f"meters {account.supplier}")
        if (known := session.get(Meter, (account.supplier, meter))) is None:
            raise NotFoundError("El portal no tiene ese medidor asignado.")
        session.delete(known)
        audit.record(session, account.email, "meter.forgotten", meter, supplier=account.supplier)
