"""Lists as Excel workbooks. A list's own address gives one with `format=xlsx`, under the same filters."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from flask import Response, request

from sicli.analysis.compliance.obligations import SupplyDue
from sicli.certificates.wording import contents
from sicli.common import spreadsheets
from sicli.common.columns import COUNT, DAY, MOMENT, SUPPLY, TEXT, YES_OR_NO, Column, tabulated
from sicli.common.errors import InputError
from sicli.documents.missing import MissingDocument
from sicli.documents.names import file_name
from sicli.http import downloads
from sicli.store.accounts import Account
from sicli.store.audit import AuditEntry
from sicli.store.documents import Document
from sicli.store.paging import Page, Window
from sicli.store.submissions import Submission
from sicli.store.supplies import Registration
from sicli.store.supply_codes import SupplyCodeRequest
from sicli.web import query_filters
from sicli.web.presenters import audit_wording
from sicli.web.presenters.formats import rule_title
from sicli.web.presenters.names import supplier_name, supply_name
from sicli.web.presenters.roles import ROLE_NAMES
from sicli.web.presenters.statuses import CODE_REQUEST_STATUSES, DOCUMENT_STATUSES, SUBMISSION_STATUSES

T = TypeVar("T")

MOST_ROWS = 10_000


def is_requested() -> bool:
    return request.args.get("format") == "xlsx"


def window() -> Window:
    """The page that was asked for or, for a workbook, the whole list."""
    return Window(page_size=MOST_ROWS) if is_requested() else query_filters.window()


@dataclass(frozen=True)
class ListExport(Generic[T]):
    """A list's columns, and the title that names its sheet and its file."""

    title: str
    columns: Sequence[Column[T]]

    def response(self, page: Page[T]) -> Response:
        if page.next_page:
            raise InputError(
                f"La lista tiene {page.total:,} filas, y se descargan hasta {MOST_ROWS:,}. "
                "Vuelva a ella y acótela con sus filtros."
            )
        return self.download(page.items)

    def download(self, items: Iterable[T], period: str | None = None) -> Response:
        def book() -> bytes:
            return spreadsheets.workbook({self.title: tabulated(self.columns, items)})

        name = "-".join(filter(None, (*self.title.lower().split(), period)))
        return downloads.rendered(book, f"{name}.xlsx", spreadsheets.XLSX_TYPE)


def _table_state(supply: SupplyDue, table: int) -> str | None:
    due = next((due for due in supply.tables if due.table == table), None)
    return None if due is None else "Falta" if due.missing else "Con retraso" if due.late else "A tiempo"


SUBMISSIONS = ListExport[Submission](
    "Envíos",
    [
        Column("Empresa", lambda sent: sent.supplier),
        Column("Razón social", lambda sent: supplier_name(sent.supplier), TEXT),
        Column("Envío", lambda sent: contents(sent.kind, sent.tables, sent.period), TEXT),
        Column("Recibido", lambda sent: sent.received_at, MOMENT),
        Column("Prueba", lambda sent: sent.dry_run, YES_OR_NO),
        Column("Resultado", lambda sent: SUBMISSION_STATUSES[sent.status]),
        Column("Fuera de plazo", lambda sent: None if sent.dry_run else sent.late, YES_OR_NO),
        Column(
            "Reglas incumplidas",
            lambda sent: "; ".join(dict.fromkeys(rule_title(found.rule) for found in sent.finding_counts)),
            TEXT,
        ),
        Column("Constancia", lambda sent: sent.certificate.code if sent.certificate else None),
    ],
)
SUPPLIES = ListExport[Registration](
    "Suministros",
    [
        Column("Código", lambda row: row.supply, SUPPLY),
        Column("Denominación", lambda row: row.name, TEXT),
        Column("Usuario libre", lambda row: row.user, TEXT),
        Column("RUC", lambda row: row.ruc),
        Column("Dirección", lambda row: row.address, TEXT),
        Column("Empresa", lambda row: row.supplier),
        Column("Razón social", lambda row: supplier_name(row.supplier), TEXT),
        Column("Origen", lambda row: row.origin.label),
    ],
)
SUPPLIES_DUE = ListExport[SupplyDue](
    "Suministros del mes",
    [
        Column("Suministro", lambda due: due.supply, SUPPLY),
        Column("Denominación", lambda due: due.name, TEXT),
        Column("Curva de carga (Tabla 4)", lambda due: _table_state(due, 4)),
        Column("Factura (Tabla 5)", lambda due: _table_state(due, 5)),
    ],
)
_DOCUMENT_COLUMNS: list[Column[Document | MissingDocument]] = [
    Column("Empresa", lambda document: document.supplier),
    Column("Razón social", lambda document: supplier_name(document.supplier), TEXT),
    Column("Documento", lambda document: document.kind.label),
    Column("Suministro", lambda document: document.supply, SUPPLY),
    Column("Denominación", lambda document: supply_name(document.supply), TEXT),
    Column("Punto", lambda document: document.point),
    Column("Firma o vigencia", lambda document: document.effective_on, DAY),
    Column("Plazo", lambda document: document.due_on, DAY),
]
FILED_DOCUMENTS = ListExport[Document](
    "Documentos presentados",
    [
        *_DOCUMENT_COLUMNS,
        Column("Archivo", lambda document: document.name, TEXT),
        Column("Recibido", lambda document: document.received_at, MOMENT),
        Column("Fuera de plazo", lambda document: document.late, YES_OR_NO),
        Column("En papel", lambda document: document.blob is None, YES_OR_NO),
        Column("Estado", lambda document: DOCUMENT_STATUSES[document.status][0]),
        Column("Motivo", lambda document: document.reason, TEXT),
    ],
)
MISSING_DOCUMENTS = ListExport[MissingDocument](
    "Documentos por presentar",
    [
        *_DOCUMENT_COLUMNS,
        Column("Adenda", lambda document: document.addendum or None, COUNT),
        Column("Vencido", lambda document: document.overdue, YES_OR_NO),
        Column("Nombre del archivo", file_name, TEXT),
    ],
)
CODE_REQUESTS = ListExport[SupplyCodeRequest](
    "Solicitudes de código",
    [
        Column("Suministro", lambda asked: asked.name, TEXT),
        Column("Estado", lambda asked: CODE_REQUEST_STATUSES[asked.status]),
        Column("Código", lambda asked: asked.code),
        Column("Empresa", lambda asked: asked.supplier),
        Column("Razón social", lambda asked: supplier_name(asked.supplier), TEXT),
        Column("RUC", lambda asked: asked.ruc),
        Column("Solicitada", lambda asked: asked.requested_at, MOMENT),
    ],
)
USERS = ListExport[Account](
    "Usuarios",
    [
        Column("Correo", lambda user: user.email),
        Column("Rol", lambda user: ROLE_NAMES[user.role]),
        Column("Empresa", lambda user: user.supplier),
        Column("Razón social", lambda user: supplier_name(user.supplier), TEXT),
        Column("Dos pasos", lambda user: user.uses_totp, YES_OR_NO),
        Column("Activa", lambda user: user.active, YES_OR_NO),
    ],
)
AUDIT_LOG = ListExport[AuditEntry](
    "Registro de auditoría",
    [
        Column("Cuándo", lambda entry: entry.at, MOMENT),
        Column("Quién", lambda entry: entry.actor),
        Column("Qué hizo", lambda entry: entry.description, TEXT),
        Column("Sobre", lambda entry: audit_wording.subject_of(entry).label),
        Column(
            "Detalle",
            lambda entry: "; ".join(f"{label}: {value}" for label, value in audit_wording.details_of(entry)),
            TEXT,
        ),
    ],
)
