"""A supplier withdraws a document, or an analyst refuses it. It stays on record, and meets no obligation."""

from catalogs import formats
from sicli.common import clock
from sicli.common.errors import ConflictError, InputError
from sicli.filing.notices import mail_supplier
from sicli.portal import Portal
from sicli.store import audit, documents
from sicli.store.accounts import Account
from sicli.store.database import lock
from sicli.store.documents import Document, DocumentStatus, Medium


def annul(portal: Portal, account: Account, document_id: str, reason: str) -> Document:
    """Withdraws the document if the account is its supplier's, and otherwise refuses it."""
    status = DocumentStatus.WITHDRAWN if account.supplier else DocumentStatus.REFUSED
    with portal.db.write() as session:
        lock(session, "documents")
        document = documents.get(session, account, document_id)
        if not (reason := reason.strip()):
            raise InputError("Escriba el motivo.")
        if document.annulled_at:
            raise ConflictError("El documento ya fue retirado o rechazado.")
        if account.supplier and document.medium is Medium.PAPER:
            raise ConflictError(
                "OSINERGMIN registró esa entrega en papel, y solo un analista puede anularla."
            )
        document.stored_status, document.annulled_at, document.reason = status, clock.now(), reason
        audit.record(
            session, account.email, f"document.{status}", document.id, supply=document.supply, reason=reason
        )
        if status is DocumentStatus.REFUSED:
            body = (
                f"OSINERGMIN rechazó «{document.name}» ({document.kind.label.lower()} del suministro "
                f"{document.supply}, del {formats.day(document.effective_on)}), que ya no cuenta como "
                f"presentado. Motivo: {reason}"
            )
            path = f"/documents/{document.id}/record"
            mail_supplier(
                session,
                portal.settings,
                document.supplier,
                None,
                subject="Documento rechazado",
                body=body,
                path=path,
            )
    return document
