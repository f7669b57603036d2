"""Lists as Excel workbooks. A list's own address gives one with `format=xlsx`, under the same filters."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Generic, TypeVar

from flask import Response, request

from catalogs import formats
from catalogs.formats import day
from sicli.analysis.compliance.obligations import SupplyDue
from sicli.certificates.wording import contents
from sicli.common import spreadsheets
from sicli.common.errors import InputError
from sicli.documents.missing import MissingDocument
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
from sicli.web.presenters.statuses import CODE_REQUEST_STATUSES, SUBMISSION_STATUSES

T = TypeVar("T")

MOST_ROWS = 10_000


def is_requested() -> bool:
    return request.args.get("format") == "xlsx"


def window() -> Window:
    """The page that was asked for or, for a workbook, the whole list."""
    return Window(page_size=MOST_ROWS) if is_requested() else query_filters.window()


@dataclass(frozen=True)
class ListExport(Generic[T]):
    """A sheet's title, and how each column is read from an item."""

    title: str
    columns: Mapping[str, Callable[[T], spreadsheets.Cell]]

    def response(self, page: Page[T]) -> Response:
        if page.next_page:
            raise InputError(
                f"La lista tiene {page.total:,} filas, y se descargan hasta {MOST_ROWS:,}. "
                "Vuelva a ella y acótela con sus filtros."
            )
        rows = ([cell(item) for cell in self.columns.values()] for item in page.items)
        book = spreadsheets.workbook({self.title: (list(self.columns), rows)})
        name = self.title.lower().replace(" ", "-")
        return downloads.attachment(book, f"{name}.xlsx", spreadsheets.XLSX_TYPE)


def _yes_or_no(value: bool | None) -> str | None:
    return None if value is None else "Sí" if value else "No"


def _day(value: date | None) -> str | None:
    return day(value) if value else None


def _table_state(supply: SupplyDue, table: int) -> str | None:
    due = next((due for due in supply.tables if due.table == table), None)
    return None if due is None else "Falta" if due.missing else "Con retraso" if due.late else "A tiempo"


SUBMISSIONS = ListExport[Submission](
    "Envíos",
    {
        "Empresa": lambda sent: sent.supplier,
        "Razón social": lambda sent: supplier_name(sent.supplier),
        "Envío": lambda sent: contents(sent.kind, sent.tables, sent.period),
        "Recibido": lambda sent: formats.moment(sent.received_at),
        "Prueba": lambda sent: _yes_or_no(sent.dry_run),
        "Resultado": lambda sent: SUBMISSION_STATUSES[sent.status],
        "Fuera de plazo": lambda sent: _yes_or_no(None if sent.dry_run else sent.late),
        "Reglas incumplidas": lambda sent: "; ".join(
            dict.fromkeys(rule_title(found.rule) for found in sent.finding_counts)
        ),
        "Constancia": lambda sent: sent.certificate.code if sent.certificate else None,
    },
)
SUPPLIES = ListExport[Registration](
    "Suministros",
    {
        "Código": lambda row: row.supply,
        "Denominación": lambda row: row.name,
        "Usuario libre": lambda row: row.user,
        "RUC": lambda row: row.ruc,
        "Dirección": lambda row: row.address,
        "Empresa": lambda row: row.supplier,
        "Razón social": lambda row: supplier_name(row.supplier),
        "Origen": lambda row: row.origin.label,
    },
)
SUPPLIES_DUE = ListExport[SupplyDue](
    "Suministros del mes",
    {
        "Suministro": lambda due: due.supply,
        "Denominación": lambda due: due.name,
        "Curva de carga (Tabla 4)": lambda due: _table_state(due, 4),
        "Factura (Tabla 5)": lambda due: _table_state(due, 5),
    },
)
_DOCUMENT_COLUMNS: dict[str, Callable[[Document | MissingDocument], spreadsheets.Cell]] = {
    "Empresa": lambda document: document.supplier,
    "Razón social": lambda document: supplier_name(document.supplier),
    "Documento": lambda document: document.kind.label,
    "Suministro": lambda document: document.supply,
    "Denominación": lambda document: supply_name(document.supply),
    "Punto": lambda document: document.point,
    "Firma o vigencia": lambda document: _day(document.effective_on),
    "Plazo": lambda document: _day(document.due_on),
}
FILED_DOCUMENTS = ListExport[Document](
    "Documentos presentados",
    {
        **_DOCUMENT_COLUMNS,
        "Archivo": lambda document: document.name,
        "Recibido": lambda document: formats.moment(document.received_at),
        "Fuera de plazo": lambda document: _yes_or_no(document.late),
    },
)
MISSING_DOCUMENTS = ListExport[MissingDocument](
    "Documentos por presentar",
    {
        **_DOCUMENT_COLUMNS,
        "Adenda": lambda document: document.addendum or None,
        "Vencido": lambda document: _yes_or_no(document.overdue),
    },
)
CODE_REQUESTS = ListExport[SupplyCodeRequest](
    "Solicitudes de código",
    {
        "Suministro": lambda asked: asked.name,
        "Estado": lambda asked: CODE_REQUEST_STATUSES[asked.status],
        "Código": lambda asked: asked.code,
        "Empresa": lambda asked: asked.supplier,
        "Razón social": lambda asked: supplier_name(asked.supplier),
        "RUC": lambda asked: asked.ruc,
        "Solicitada": lambda asked: formats.moment(asked.requested_at),
    },
)
USERS = ListExport[Account](
    "Usuarios",
    {
        "Correo": lambda user: user.email,
        "Rol": lambda user: ROLE_NAMES[user.role],
        "Empresa": lambda user: user.supplier,
        "Razón social": lambda user: supplier_name(user.supplier),
        "Dos pasos": lambda user: _yes_or_no(user.uses_totp),
        "Activa": lambda user: _yes_or_no(user.active),
    },
)
AUDIT_LOG = ListExport[AuditEntry](
    "Registro de auditoría",
    {
        "Cuándo": lambda entry: formats.moment(entry.at),
        "Quién": lambda entry: entry.actor,
        "Qué hizo": lambda entry: entry.description,
        "Sobre": lambda entry: audit_wording.subject_of(entry).label,
        "Detalle": lambda entry: "; ".join(
            f"{label}: {value}" for label, value in audit_wording.details_of(entry)
        ),
    },
)
