"""Stores the document that meets an obligation, whether it came in a batch or on paper."""

from datetime import datetime

from sqlalchemy.orm import Session

from sicli.documents.missing import MissingDocument
from sicli.filing import deadlines
from sicli.store import audit
from sicli.store.accounts import Account
from sicli.store.base import new_id
from sicli.store.blobs import Blob
from sicli.store.documents import Document


def fulfil(
    session: Session, owed: MissingDocument, by: Account, received_at: datetime, name: str, pdf: Blob | None
) -> Document:
    """The caller holds the lock on the documents, and has checked that this one is still owed."""
    document = Document(
        id=new_id(),
        supplier=owed.supplier,
        account_id=by.id,
        kind=owed.kind,
        supply=owed.supply,
        point=owed.point,
        effective_on=owed.effective_on,
        received_at=received_at,
        due_on=owed.due_on,
        late=owed.due_on is not None and deadlines.missed(owed.due_on, received_at),
        name=name,
        blob=pdf,
    )
    session.add(document)
    action = "document.filed" if pdf else "document.recorded"
    audit.record(session, by.email, action, document.id, kind=owed.kind, supply=owed.supply)
    return document
