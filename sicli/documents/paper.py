"""Recording the contract copies that were delivered on paper. Clause 1.2.6 allows it; 1.2.7 does not."""

from collections.abc import Collection
from datetime import date, datetime, time

from sqlalchemy.orm import Session

from catalogs import formats
from catalogs.periods import LIMA
from sicli.common import clock
from sicli.common.errors import ConflictError, InputError
from sicli.documents import missing
from sicli.documents.fulfilment import fulfil
from sicli.documents.missing import MissingDocument
from sicli.documents.names import by_name
from sicli.portal import Portal
from sicli.store import documents
from sicli.store.accounts import Account
from sicli.store.database import lock
from sicli.store.documents import Document, DocumentKind

LONGEST_REFERENCE = 100


def owed_copies(session: Session, supplier: str) -> dict[str, MissingDocument]:
    """By their expected file names, in the order of their supplies."""
    owed = missing.listed(session, supplier=supplier, kind=DocumentKind.CONTRACT)
    return by_name(sorted(owed, key=lambda copy: copy.supply))


def record(
    portal: Portal,
    analyst: Account,
    *,
    supplier: str,
    names: Collection[str],
    delivered_on: date,
    reference: str,
) -> list[Document]:
    """Records all the named copies, or none. `reference` says where the paper is: its registry number."""
    if not (supplier := supplier.strip().upper()) or not names:
        raise InputError("Indique la empresa y al menos una de sus copias por presentar.")
    if not (reference := reference.strip()):
        raise InputError("Escriba el número de registro o de expediente con el que se recibió.")
    if delivered_on > clock.today():
        raise InputError(f"La fecha de entrega, el {formats.day(delivered_on)}, aún no llega.")
    received_at = datetime.combine(delivered_on, time.min, LIMA)
    with portal.db.write() as session:
        lock(session, "documents")
        owed, recorded = owed_copies(session, supplier), []
        for name in dict.fromkeys(names):
            if (copy := owed.get(name)) is None:
                raise ConflictError(
                    f"«{name}» no es una copia que {supplier} deba hoy. No se registró ninguna."
                )
            if copy.effective_on and delivered_on < copy.effective_on:
                raise InputError(
                    f"La copia de {copy.supply} se firmó el {formats.day(copy.effective_on)}, después de la "
                    "fecha de entrega. No se registró ninguna."
                )
            recorded.append(fulfil(session, copy, analyst, received_at, reference, pdf=None))
        return documents.reloaded(session, recorded)
