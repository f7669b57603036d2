"""The mail that a supplier gets about its cases and reminders."""

from sqlalchemy.orm import Session

from catalogs import formats
from catalogs.formats import soles
from sicli.filing.notices import mail_supplier
from sicli.oversight import wording
from sicli.settings import Settings
from sicli.store.cases import Case


def of_message(session: Session, settings: Settings, case: Case, text: str) -> None:
    """An analyst opened the case, or wrote in it."""
    subject = f"{'Nuevo mensaje en el caso' if case.messages[1:] else 'Nuevo caso'} {case.number}"
    reference = f" ({case.reference})" if case.reference else ""
    lead = f"Caso {case.number}{reference}. {wording.title(case)}. El analista escribe:"
    deadline = f" hasta el {formats.day(case.reply_by)}" if case.reply_by and not case.replied else ""
    action = f"Responda en el portal{deadline}."
    annex = "Allí puede descargar el anexo, con el cálculo de cada cargo." if case.charges else ""
    _mail(session, settings, case, subject, lead, text, f"{action} {annex}".strip())


def of_closing(session: Session, settings: Settings, case: Case, text: str) -> None:
    facts = [f"El analista cerró el caso {case.number}. {wording.title(case)}."]
    if case.outcome:
        facts.append(f"Resultado: {wording.OUTCOMES[case.outcome].lower()}.")
    if case.recovered:
        facts.append(f"Importe recuperado: {soles(case.recovered)}.")
    subject = f"Caso {case.number} cerrado"
    _mail(session, settings, case, subject, "\n".join(facts), text)


def _mail(session: Session, settings: Settings, case: Case, subject: str, *paragraphs: str) -> None:
    sent = case.submission
    mail_supplier(
        session,
        settings,
        case.supplier,
        sent.period if sent else case.period,
        subject=subject,
        body="\n\n".join(filter(None, paragraphs)),
        path=f"/submissions/{sent.id}" if sent else f"/cases/{case.id}",
        about=case.id,
    )
