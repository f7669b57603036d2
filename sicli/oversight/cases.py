"""The life of a case, whatever its subject: it is opened, both sides write, and an analyst closes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from sqlalchemy.orm import Session

from catalogs import formats
from catalogs.periods import first_day, in_words
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.compliance import grid
from sicli.common import clock
from sicli.common.errors import ConflictError, InputError
from sicli.filing.attachments import Attachment, require_pdf
from sicli.oversight import notifications
from sicli.portal import Portal
from sicli.store import audit, blobs, cases, submissions
from sicli.store.accounts import Account
from sicli.store.base import Json
from sicli.store.cases import NO_SOLES, Case, CaseStatus, Message, MessageFile, Outcome, Refund, Subject
from sicli.store.database import lock

LONGEST_TEXT = 4000
LONGEST_REFERENCE = 120
MOST_FILES = 10
DAYS_TO_REPLY = 14
_MOST_SOLES = Decimal(10**12)


@dataclass(frozen=True, slots=True)
class Oficio:
    """The official letter that opens a case: its number, the last day to reply, and what it asks."""

    reference: str
    reply_by: date
    text: str

    def checked(self) -> "Oficio":
        reference = _checked_reference(self.reference, "del oficio")
        _check_reply_by(self.reply_by)
        return Oficio(reference, self.reply_by, checked_text(self.text))


def observe(portal: Portal, analyst: Account, submission_id: str, text: str) -> Case:
    """Opens a case on a submission."""
    text = checked_text(text)
    with portal.db.write() as session:
        submission = submissions.get(session, analyst, submission_id)
        lock(session, "cases")
        case = new_case(session, submission.supplier, Subject.SUBMISSION, clock.now())
        case.submission = submission
        record_opening(portal, session, case, analyst, text)
    return case


def open_on_month(
    portal: Portal, analyst: Account, supplier: str, period: str, oficio: Oficio, about: Json | None = None
) -> Case:
    """Opens a case on what `about` describes, or else on a month that is overdue or doubtfully nil."""
    oficio = oficio.checked()
    with portal.db.read() as session:
        supplier = known_supplier(session, supplier)
        month = grid.supplier_month(portal, session, supplier, period).compliance
    if not (about or month.days_overdue or month.doubtful):
        raise InputError(f"{supplier} no tiene información vencida de {in_words(period)}.")
    with portal.db.write() as session:
        lock(session, "cases")
        earlier = cases.Search(supplier, Subject.MONTH, period=period).query()
        for unclosed in session.scalars(earlier.where(Case.status != CaseStatus.CLOSED)):
            if _matter(unclosed.about) == _matter(about):
                what = "Ese asunto" if about else "Ese mes"
                raise ConflictError(f"{what} ya está en el caso {unclosed.number}, que sigue abierto.")
        case = new_case(session, supplier, Subject.MONTH, clock.now(), oficio)
        case.period, case.about = period, about
        record_opening(portal, session, case, analyst, oficio.text)
    return case


def about_conflict(
    portal: Portal, supplier: str, period: str, kind: str, supply: str, point: str | None = None
) -> Json:
    """Describes one of the supplier's conflicts as it stands now, for a case's `about`."""
    supplier = supplier.strip().upper()
    for found in MonthCharges(portal, period).summary.current().value.conflicts:
        is_named = (found.kind, found.supply) == (kind, supply) and point in (None, found.point)
        if is_named and supplier in found.suppliers:
            place = {"supply": found.supply, "point": found.point}
            return {"source": "conflict", "kind": str(found.kind), **place, "message": found.message}
    raise InputError(f"{supplier} no tiene ese conflicto en {supply} en {in_words(period)}.")


def on_conflicts(session: Session, period: str) -> dict[tuple[str, str, str, str | None], Case]:
    """The month's unclosed cases about a conflict, by their supplier and its kind, supply and point."""
    query = cases.Search(subject=Subject.MONTH, period=period).query().where(Case.status != CaseStatus.CLOSED)
    return {
        (case.supplier, about["kind"], about["supply"], about["point"]): case
        for case in session.scalars(query)
        if (about := case.about)
    }


def reply(
    portal: Portal,
    author: Account,
    case_id: str,
    text: str,
    pdfs: Sequence[Attachment] = (),
    reply_by: date | None = None,
) -> Case:
    """Adds a message, and the case then waits for the other side. An analyst may set a new `reply_by`.

    An analyst who answers the supplier's reply sets one by default, so that the case can fall overdue again.
    """
    text, from_supplier = checked_text(text), author.supplier is not None
    if reply_by:
        if from_supplier:
            raise InputError("Solo un analista cambia el plazo. Pida la ampliación en su mensaje.")
        _check_reply_by(reply_by)
    files = _store_files(portal, author, case_id, pdfs)
    with portal.db.write() as session:
        case = _locked_unclosed(session, author, case_id)
        if case.reply_by and case.replied and not (from_supplier or reply_by):
            reply_by = max(case.reply_by, clock.today() + timedelta(DAYS_TO_REPLY))
        case.messages.append(_message(author, text, files, reply_by))
        case.status = CaseStatus.ANSWERED if from_supplier else CaseStatus.OPEN
        if from_supplier:
            case.replied = True
        elif reply_by:
            case.reply_by, case.replied = reply_by, False
        _audit(session, author, case, "answered", reply_by=reply_by, files=[file.name for file in files])
        if not from_supplier:
            notifications.of_message(session, portal.settings, case, text)
    return case


def record_refund(
    portal: Portal, analyst: Account, case_id: str, amount: Decimal, paid_on: date, reference: str
) -> Case:
    with portal.db.write() as session:
        case = _locked_unclosed(session, analyst, case_id)
        if case.subject is not Subject.CHARGES:
            raise InputError("Este caso no reclama cargos, así que no admite devoluciones.")
        if not (_is_soles(amount) and amount > 0):
            raise InputError(f"El importe devuelto, {amount}, debe ser mayor que cero, en soles y céntimos.")
        if paid_on > clock.today():
            raise InputError(
                f"La fecha de pago, {formats.day(paid_on)}, es futura. Regístrela una vez pagada."
            )
        if paid_on < first_day(billed := min(charge.period for charge in case.charges)):
            raise InputError(
                f"La fecha de pago, {formats.day(paid_on)}, es anterior al mes facturado, {in_words(billed)}."
            )
        amount, reference = amount.quantize(NO_SOLES), _checked_reference(reference, "de la devolución")
        if any((r.amount, r.paid_on, r.reference) == (amount, paid_on, reference) for r in case.refunds):
            raise ConflictError("Ya está registrada una devolución con ese importe, fecha y referencia.")
        refund = Refund(amount=amount, paid_on=paid_on, reference=reference, recorded_by=analyst.email)
        case.refunds = sorted([*case.refunds, refund], key=lambda each: each.paid_on)
        case.recovered = case.refunded
        _audit(session, analyst, case, "refunded", amount=amount, paid_on=paid_on, reference=reference)
    return case


def close(
    portal: Portal,
    analyst: Account,
    case_id: str,
    *,
    outcome: Outcome | None = None,
    recovered: Decimal | None = None,
    text: str | None = None,
    pdfs: Sequence[Attachment] = (),
) -> Case:
    """Text and files become the last message. Only an observation may be closed with no outcome."""
    text = checked_text(text) if text and text.strip() else ""
    files = _store_files(portal, analyst, case_id, pdfs)
    with portal.db.write() as session:
        case = _locked_unclosed(session, analyst, case_id)
        if outcome is None and case.subject is not Subject.SUBMISSION:
            raise InputError("Elija el resultado con el que se cierra el caso.")
        case.outcome, case.recovered = outcome, _checked_recovery(case, outcome, recovered)
        case.status, case.closed_at = CaseStatus.CLOSED, clock.now()
        if text or files:
            case.messages.append(_message(analyst, text, files))
        _audit(session, analyst, case, "closed", outcome=outcome, recovered=case.recovered or None)
        notifications.of_closing(session, portal.settings, case, text)
    return case


def new_case(
    session: Session, supplier: str, subject: Subject, opened_at: datetime, oficio: Oficio | None = None
) -> Case:
    """A case with the year's next number, which stays free until the session commits."""
    serial = cases.serials(clock.lima_date(opened_at).year).next_number(session)
    return numbered_case(serial, supplier, subject, opened_at, oficio)


def numbered_case(
    serial: int, supplier: str, subject: Subject, opened_at: datetime, oficio: Oficio | None
) -> Case:
    return Case(
        year=clock.lima_date(opened_at).year,
        serial=serial,
        supplier=supplier,
        subject=subject,
        opened_at=opened_at,
        reference=oficio.reference if oficio else None,
        reply_by=oficio.reply_by if oficio else None,
        submission=None,
        messages=[],
        charges=[],
        refunds=[],
    )


def record_opening(portal: Portal, session: Session, case: Case, analyst: Account, text: str) -> None:
    """Stores a new case with its first message, and tells the supplier."""
    case.messages.append(_message(analyst, text, reply_by=case.reply_by))
    session.add(case)
    session.flush()
    _audit(session, analyst, case, "opened", reference=case.reference, reply_by=case.reply_by)
    notifications.of_message(session, portal.settings, case, text)


def checked_text(text: str) -> str:
    text = text.replace("\r\n", "\n").strip()
    if not 0 < len(text) <= LONGEST_TEXT:
        raise InputError(f"Escriba el mensaje, de hasta {LONGEST_TEXT} caracteres.")
    return text


def known_supplier(session: Session, typed: str) -> str:
    code = typed.strip().upper()
    if code not in grid.supplier_codes(session):
        raise InputError(f"No existe la empresa suministradora «{typed}».")
    return code


def _matter(about: Json | None) -> Json:
    """What tells one matter of a month from another. Its message may change with a refiling."""
    return {key: value for key, value in (about or {}).items() if key != "message"}


def _checked_reference(typed: str, of_what: str) -> str:
    reference = " ".join(typed.split())
    if not (0 < len(reference) <= LONGEST_REFERENCE and reference.isprintable()):
        raise InputError(
            f"Escriba la referencia {of_what}, de hasta {LONGEST_REFERENCE} caracteres visibles."
        )
    return reference


def _is_soles(amount: Decimal) -> bool:
    return amount.is_finite() and 0 <= amount < _MOST_SOLES and amount == amount.quantize(NO_SOLES)


def _check_reply_by(day: date) -> None:
    if day < clock.today():
        raise InputError(
            f"El plazo para responder, {formats.day(day)}, ya pasó. Elija hoy o un día posterior."
        )


def _checked_recovery(case: Case, outcome: Outcome | None, soles: Decimal | None) -> Decimal:
    if case.subject is not Subject.CHARGES:
        if soles or outcome is Outcome.REFUNDED:
            raise InputError("Este caso no reclama cargos, así que no puede cerrarse con una devolución.")
    elif soles is None and outcome is Outcome.REFUNDED and not case.refunds:
        raise InputError("Indique el importe que se devolvió.")
    if soles is None:
        return case.refunded
    if not _is_soles(soles):
        raise InputError(
            f"El importe recuperado, {soles}, debe estar en soles y céntimos, y no ser negativo."
        )
    return abs(soles).quantize(NO_SOLES)


def _locked_unclosed(session: Session, viewer: Account, case_id: str) -> Case:
    lock(session, "cases")
    case = cases.get(session, viewer, case_id)
    if case.status is CaseStatus.CLOSED:
        observation = case.subject is Subject.SUBMISSION
        raise ConflictError("La observación ya está cerrada." if observation else "El caso ya está cerrado.")
    return case


def _store_files(
    portal: Portal, author: Account, case_id: str, pdfs: Sequence[Attachment]
) -> list[MessageFile]:
    with portal.db.read() as session:
        cases.get(session, author, case_id)  # nothing is stored for another supplier's case
    if len(pdfs) > MOST_FILES:
        raise InputError(f"Adjunte hasta {MOST_FILES} archivos en cada mensaje.")
    for pdf in pdfs:
        require_pdf(pdf, portal.settings.document_bytes)
    stored = blobs.write_all(portal.db, (pdf.pieces() for pdf in pdfs))
    return [
        MessageFile(position=position, name=pdf.name, blob=blob)
        for position, (pdf, blob) in enumerate(zip(pdfs, stored, strict=True), 1)
    ]


def _message(
    author: Account, text: str, files: Sequence[MessageFile] = (), reply_by: date | None = None
) -> Message:
    from_supplier = author.supplier is not None
    return Message(
        author=author.email, from_supplier=from_supplier, text=text, files=list(files), reply_by=reply_by
    )


def _audit(session: Session, actor: Account, case: Case, verb: str, **detail: object) -> None:
    """An observation's entries go under its submission, where the log has always had them."""
    given = {
        name: value if isinstance(value, list) else str(value) for name, value in detail.items() if value
    }
    if case.submission:
        audit.record(session, actor.email, f"observation.{verb}", case.submission.id, **given)
    else:
        audit.record(
            session, actor.email, f"case.{verb}", case.id, number=case.number, supplier=case.supplier, **given
        )
