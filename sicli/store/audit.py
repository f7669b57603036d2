"""The audit log. Triggers in the database refuse to change or delete an entry."""

import json
import re
from datetime import date, datetime, time

from sqlalchemy import ColumnElement, Text, cast, or_, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from catalogs.periods import LIMA
from sicli.common import clock
from sicli.store.base import Base, Json, matching
from sicli.store.paging import Page, Window, page_of

CONSOLE = "consola"
SYSTEM = "sistema"

_SHORT_ID = re.compile("[0-9a-f]{8,32}")
_SHORTEST_DETAIL = 3  # «7» asks for version 7, not for every row in demand area 7

ACTIONS = {
    "account.added": "Creó un usuario",
    "account.changed": "Modificó un usuario",
    "account.email_changed": "Cambió el correo de un usuario",
    "account.link_sent": "Pidió enviar un enlace para elegir contraseña",
    "account.link_used": "Eligió su contraseña con un enlace",
    "account.recovery_requested": "Se pidió recuperar la contraseña",
    "account.password_changed": "Cambió su contraseña",
    "account.password_reset": "Restableció una contraseña",
    "account.signed_in": "Inició sesión",
    "account.sign_in_failed": "Intento fallido de iniciar sesión",
    "account.totp_enabled": "Activó la verificación en dos pasos",
    "account.totp_disabled": "Desactivó la verificación en dos pasos",
    "catalogs.rates_adopted": "Adoptó tarifas de las facturas",
    "case.opened": "Abrió un caso",
    "case.answered": "Escribió en un caso",
    "case.refunded": "Registró una devolución",
    "case.closed": "Cerró un caso",
    "catalogs.imported": "Cargó catálogos",
    "document.filed": "Presentó un documento",
    "document.recorded": "Registró un documento entregado en papel",
    "document.refused": "Rechazó un documento",
    "document.withdrawn": "Retiró un documento",
    "history.imported": "Cargó un archivo del histórico",
    "meter.assigned": "Asignó un medidor a un suministro",
    "meter.forgotten": "Quitó la asignación de un medidor",
    "observation.opened": "Abrió un caso sobre un envío",
    "observation.answered": "Escribió en el caso de un envío",
    "observation.closed": "Cerró el caso de un envío",
    "reminder.sent": "Envió un recordatorio",
    "submission.received": "Presentó un envío",
    "submission.fixed": "Corrigió un envío en el portal",
    "submission.finished": "Terminó de procesar un envío",
    "submission.retried": "Reintentó un envío",
    "submission.reviewed": "Marcó un envío como revisado",
    "submission.unreviewed": "Quitó a un envío la marca de revisado",
    "submission.waived": "Dispensó reglas de un envío",
    "supply_code.requested": "Solicitó un código de suministro",
    "supply_code.granted": "Otorgó un código de suministro",
    "supply_code.refused": "Denegó un código de suministro",
    "token.created": "Creó un token",
    "token.revoked": "Revocó un token",
}


class AuditEntry(Base):
    """One act: who did what, to which subject, and when."""

    __tablename__ = "audit_log"

    id: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[datetime] = mapped_column(default=clock.now)
    actor: Mapped[str] = mapped_column(index=True)
    action: Mapped[str] = mapped_column(index=True)
    subject: Mapped[str]
    detail: Mapped[Json]

    @property
    def description(self) -> str:
        return ACTIONS[self.action]


def record(session: Session, actor: str, action: str, subject: str, **detail: object) -> None:
    """Adds an entry in the caller's transaction, so that the act and its entry commit together."""
    if action not in ACTIONS:
        raise LookupError(action)
    session.add(AuditEntry(actor=actor, action=action, subject=subject, detail=detail))


def listed(
    session: Session,
    window: Window,
    *,
    actor: str | None = None,
    action: str | None = None,
    subject: str | None = None,
    search: str | None = None,
    until: date | None = None,
) -> Page[AuditEntry]:
    """A page of entries, newest first. `until` is the last day listed, in Lima."""
    wanted = {AuditEntry.actor: actor, AuditEntry.action: action, AuditEntry.subject: subject}
    query = select(AuditEntry).where(*matching(wanted))
    if search:
        query = query.where(_mentions(search))
    if until and until < date.max:
        query = query.where(AuditEntry.at <= datetime.combine(until, time.max, LIMA))
    return page_of(session, query.order_by(AuditEntry.id.desc()), window)


def _mentions(text: str) -> ColumnElement[bool]:
    """Entries whose subject, or a whole value of whose detail, is the text. An id's start is enough."""
    detail = cast(AuditEntry.detail, Text)
    found: list[ColumnElement[bool]] = [AuditEntry.subject.in_((text, text.lower(), text.upper()))]
    if len(text) >= _SHORTEST_DETAIL:
        found.append(detail.icontains(json.dumps(text.upper()), autoescape=True))
    if _SHORT_ID.fullmatch(start := text.lower()):
        found += [AuditEntry.subject.startswith(start), detail.contains(f'"{start}')]
    return or_(*found)
