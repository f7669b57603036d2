"""Reminders to file a month: automatic ones before and after its deadline, and an analyst's."""

from datetime import date

from sqlalchemy.orm import Session

from catalogs import formats
from catalogs.periods import in_words, shift
from catalogs.snapshot import Catalogs
from sicli.analysis.compliance import grid
from sicli.analysis.compliance.obligations import tables_owed
from sicli.analysis.compliance.status import ComplianceStatus, MonthCompliance
from sicli.certificates import wording
from sicli.common import clock
from sicli.common.errors import InputError
from sicli.filing import deadlines
from sicli.filing.notices import mail_supplier
from sicli.oversight.cases import checked_text, known_supplier
from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store import accounts, audit, catalogs, months, reminders
from sicli.store.accounts import Account
from sicli.store.base import new_id
from sicli.store.database import lock
from sicli.store.reminders import Reminder, ReminderKind


def send_due(portal: Portal) -> None:
    """Sends the automatic reminders that are due and were not sent. Any number of workers may call it."""
    with portal.db.read() as session:
        known = catalogs.current(session)
    for kind, period in _due_today(portal.settings, known, clock.today()):
        with portal.db.read() as session:
            # What a supplier has in the queue may be the very month, not yet read.
            skipped = reminders.reminded(session, period, kind) | months.suppliers_in_process(session)
            owing = [
                month
                for row in grid.grid(portal, session, [period])
                for month in row.months
                if month.owed and row.supplier not in skipped and accounts.emails_of(session, row.supplier)
            ]
        for month in owing:
            with portal.db.write() as session:
                lock(session, "reminders")
                if month.supplier not in reminders.reminded(session, period, kind):
                    _send(portal, session, month, kind, audit.SYSTEM)


def send(portal: Portal, analyst: Account, supplier: str, period: str, note: str | None = None) -> Reminder:
    """An analyst's reminder. The note goes after the usual text."""
    note = checked_text(note) if note and note.strip() else None
    with portal.db.read() as session:
        month = grid.supplier_month(portal, session, known_supplier(session, supplier), period).compliance
    if period > clock.last_closed_period():
        raise InputError(f"El mes de {in_words(period)} aún no termina.")
    if not (month.owed or month.doubtful):
        raise InputError(f"{month.supplier} no tiene nada por presentar de {in_words(period)}.")
    with portal.db.write() as session:
        return _send(portal, session, month, ReminderKind.MANUAL, analyst.email, note)


def _due_today(settings: Settings, known: Catalogs, today: date) -> list[tuple[ReminderKind, str]]:
    """Only the latest month that is past its deadline: a portal that was off sends no backlog."""
    closed, due = clock.last_closed_period(), []
    days_left = (deadlines.for_month(closed, known) - today).days
    if settings.reminder_days_before and 0 <= days_left <= settings.reminder_days_before:
        due.append((ReminderKind.BEFORE, closed))
    if settings.reminder_days_after:
        period = closed
        while (today - deadlines.for_month(period, known)).days < settings.reminder_days_after:
            period = shift(period, -1)
        due.insert(0, (ReminderKind.AFTER, period))
    return due


def _send(
    portal: Portal,
    session: Session,
    month: MonthCompliance,
    kind: ReminderKind,
    author: str,
    note: str | None = None,
) -> Reminder:
    text = "\n\n".join(filter(None, (_usual_text(session, month), note)))
    reminder_id = new_id()
    mailed = mail_supplier(
        session,
        portal.settings,
        month.supplier,
        month.period,
        subject="Plazo vencido" if month.days_overdue else "Recordatorio",
        body=text,
        path=f"/compliance/{month.period}",
        about=reminder_id,
    )
    reminder = Reminder(
        id=reminder_id,
        supplier=month.supplier,
        period=month.period,
        kind=kind,
        author=author,
        text=text,
        mailed=mailed,
    )
    session.add(reminder)
    audit.record(session, author, "reminder.sent", month.supplier, period=month.period)
    return reminder


def _usual_text(session: Session, month: MonthCompliance) -> str:
    name, counts = in_words(month.period), month.supplies
    if month.doubtful:
        return (
            f"Declaró {name} sin usuarios libres, pero su Tabla 3 tiene contratos que cubren ese mes. "
            "Presente la información del mes, o informe cuándo terminó cada contrato."
        )
    tables = wording.tables(tables_owed(catalogs.current(session), month.supplier, month.period))
    verb = "venció" if month.days_overdue else "vence"
    if month.status is ComplianceStatus.PARTIAL:
        state = f"Suministros que siguen incompletos: {counts.missing:,} de {counts.expected:,}."
    elif month.status is ComplianceStatus.REJECTED:
        state = "Su último envío fue rechazado: corrija los errores y vuelva a enviarlo."
    else:
        state = "Aún no la recibimos. Si no tuvo usuarios libres ese mes, declárelo en el portal."
    deadline = f"{verb} el {formats.day(month.due_on)}"
    return f"El plazo para presentar la información de {name} ({tables}) {deadline}. {state}"
