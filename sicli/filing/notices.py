"""Mail to suppliers. It goes to the outbox, so no filing waits for a mail server."""

from sqlalchemy.orm import Session

from catalogs import formats
from catalogs.periods import in_words
from sicli.settings import Settings
from sicli.store import accounts
from sicli.store.outbox import Letter
from sicli.store.submissions import Status, Submission

_RESULTS = {
    Status.ACCEPTED: ("Envío aceptado", "fue aceptado. Descargue su constancia de conformidad en el portal."),
    Status.REJECTED: (
        "Envío rechazado",
        "fue rechazado. Revise los errores en el portal y vuelva a enviarlo.",
    ),
    Status.FAILED: (
        "Envío sin procesar",
        "no pudo procesarse por una falla del portal. Conserva su hora de recepción y puede reintentarlo.",
    ),
}


def of_result(session: Session, settings: Settings, submission: Submission) -> None:
    subject, outcome = _RESULTS[submission.status]
    mail_supplier(
        session,
        settings,
        submission.supplier,
        submission.period,
        subject=subject,
        body=f"Su envío recibido el {formats.moment(submission.received_at)} (hora de Lima) {outcome}",
        path=f"/submissions/{submission.id}",
    )


def mail_supplier(
    session: Session,
    settings: Settings,
    supplier: str,
    period: str | None,
    *,
    subject: str,
    body: str,
    path: str,
    about: str | None = None,
) -> int:
    """Queues a letter to each of its active accounts, with a link to the page at `path`. Returns how many."""
    recipients = accounts.emails_of(session, supplier) if settings.smtp_url else ()
    month = f", {in_words(period)}" if period else ""
    link = f"\n{settings.public_url}{path}\n" if settings.public_url else ""
    session.add_all(
        Letter(
            recipient=email,
            subject=f"SICLI: {subject} ({supplier}{month})",
            body=f"{body}\n{link}",
            about=about,
        )
        for email in recipients
    )
    return len(recipients)
