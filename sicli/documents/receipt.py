"""Filing a contract's copy (1.2.6) or a single-line diagram (1.2.7)."""

from datetime import date

from sqlalchemy.orm import Session

from catalogs.snapshot import Catalogs
from sicli.common import clock
from sicli.common.errors import InputError
from sicli.filing import deadlines
from sicli.filing.attachments import Attachment, is_whole_pdf, require_pdf
from sicli.portal import Portal
from sicli.store import audit, blobs, catalogs, documents, supply_codes, versions
from sicli.store.accounts import Account
from sicli.store.database import lock
from sicli.store.documents import Document, DocumentKind, DocumentStatus
from sicli.store.versions import IN_FORCE, Version, in_table


def file_document(
    portal: Portal,
    account: Account,
    pdf: Attachment,
    *,
    kind: DocumentKind,
    supply: str,
    point: str,
    effective_on: date,
) -> Document:
    """Stores the PDF. Sending the same file with the same details again returns the first document.

    `effective_on` is the day the contract was signed, or the day the diagram changed. A copy may be due
    before its contract is in Table 3, so one that meets no obligation is kept too: its `status` says so.
    """
    arrived_at = clock.now()
    supply, point = supply.strip().upper(), point.strip().upper()
    require_pdf(pdf, portal.settings.document_bytes)
    with portal.db.read() as session:
        known = catalogs.current(session)
        _check_codes(session, known, account, supply, point)
    deadlines.check_effective_on(effective_on, arrived_at)
    due_on = deadlines.for_document(kind, effective_on, known)
    document = Document(
        supplier=account.supplier,
        account_id=account.id,
        kind=kind,
        supply=supply,
        point=point,
        effective_on=effective_on,
        received_at=arrived_at,
        due_on=due_on,
        late=deadlines.missed(due_on, arrived_at),
        name=pdf.name,
        stored_status=DocumentStatus.FILED if is_whole_pdf(pdf) else DocumentStatus.UNREADABLE,
        blob=blobs.write(portal.db, pdf.pieces()),
    )
    with portal.db.write() as session:
        lock(session, "documents")
        if earlier := documents.same_as(session, document):
            return earlier
        session.add(document)
        session.flush()
        audit.record(session, account.email, "document.filed", document.id, kind=kind, supply=supply)
        return documents.reloaded(session, [document])[0]


def _check_codes(session: Session, known: Catalogs, account: Account, supply: str, point: str) -> None:
    """A contract's copy is due before Table 2 is, so a code in the catalog is enough."""
    registered = versions.ids(
        session, in_table(2, None, account.supplier), Version.supply == supply, IN_FORCE
    )
    if not (registered or supply in (known.supplies.by_key or supply_codes.granted(session))):
        raise InputError(f"El suministro «{supply}» no existe. Revise el código, o solicite uno si es nuevo.")
    if not point or (known.bars and not known.bars.latest(point)):
        raise InputError(f"El punto de suministro «{point}» no figura en el cuadro de barras.")
