"""An audit entry's subject and details, in words."""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from flask import url_for

from catalogs.formats import day, number, soles
from catalogs.periods import in_words
from catalogs.tables import SUPPLIES, TABLES, CatalogRow
from sicli.oversight import wording
from sicli.store.audit import AuditEntry
from sicli.store.base import Json
from sicli.store.documents import DocumentKind
from sicli.web.presenters.catalog_wording import cell_text
from sicli.web.presenters.formats import rule_title
from sicli.web.presenters.names import supplier_name
from sicli.web.presenters.roles import ROLE_NAMES
from sicli.web.presenters.statuses import SUBMISSION_STATUSES

_ROWS_SHOWN = 10
_NOUN = re.compile(r"^(env[ií]o|caso|solicitud|versi[oó]n|documento)\s+", re.IGNORECASE)


def _catalog_titles(names: Iterable[str]) -> str:
    return "; ".join(TABLES[name].title for name in names)


_DETAILS: dict[str, tuple[str, Callable[[Any], object]]] = {
    "active": ("Cuenta", lambda active: "activa" if active else "desactivada"),
    "address": ("Dirección IP", str),
    "catalogs": ("Catálogos", _catalog_titles),
    "code": ("Código", str),
    "dry_run": ("Tipo", lambda dry_run: "prueba" if dry_run else "presentación"),
    "files": ("Archivos", "; ".join),
    "former_email": ("Correo anterior", str),
    "kind": ("Tipo", lambda kind: DocumentKind(kind).label.lower()),
    "label": ("Token", str),
    "name": ("Suministro", str),
    "period": ("Mes", in_words),
    "previous": ("Intento anterior", lambda submission_id: submission_id[:8]),
    "number": ("Caso", str),
    "outcome": ("Resultado", wording.OUTCOMES.get),
    "reason": ("Motivo", str),
    "recovered": ("Recuperado", lambda amount: soles(Decimal(amount))),
    "reference": ("Oficio", str),
    "reply_by": ("Plazo", lambda text: day(date.fromisoformat(text))),
    "role": ("Rol", ROLE_NAMES.get),
    "rules": ("Reglas", lambda rules: "; ".join(map(rule_title, rules))),
    "status": ("Resultado", SUBMISSION_STATUSES.get),
    "supplier": ("Empresa", lambda code: f"{code} {supplier_name(code)}".strip()),
    "supply": ("Suministro", str),
    "unlisted": (
        "Fila que falta cargar en el catálogo",
        lambda row: _row_change(SUPPLIES.name, None, row)[1],
    ),
}


class Subject(NamedTuple):
    label: str
    url: str | None = None


def subject_of(entry: AuditEntry) -> Subject:
    subject = entry.subject
    match entry.action.partition(".")[0]:
        case "submission" | "observation":
            return Subject(f"Envío {subject[:8]}", url_for("web.result.show", submission_id=subject))
        case "case":
            return Subject(f"Caso {entry.detail['number']}", url_for("web.cases.show", case_id=subject))
        case "reminder":
            return Subject(subject, url_for("web.compliance.supplier_record", supplier=subject))
        case "supply_code":
            return Subject(f"Solicitud {subject[:8]}", url_for("web.supply_codes.show", request_id=subject))
        case "catalogs":
            return Subject(f"Versión {subject}", url_for("web.catalogs.overview", _anchor="versions"))
        case "document":
            return Subject(f"Documento {subject[:8]}", url_for("web.documents.record", document_id=subject))
        case _:
            return Subject(subject)


def without_noun(label: str) -> str:
    """The id in a subject's label, so that a search takes «Envío 1a2b3c4d» as the page prints it."""
    return _NOUN.sub("", label)


def details_of(entry: AuditEntry, search: str = "") -> list[tuple[str, object]]:
    """A detail that has no wording here is still shown, under its stored name."""
    details: list[tuple[str, object]] = []
    for name, value in entry.detail.items():
        label, describe = _DETAILS.get(name, (name, str))
        if name == "rows" and entry.action == "catalogs.imported":
            details += _catalog_rows(value, search.upper())
        elif value not in (None, ""):
            details.append((label, describe(value) or value))
    return details


def _catalog_rows(rows: list[Json], search: str) -> Iterator[tuple[str, object]]:
    """The first few rows that an import changed, starting with those that were searched for."""

    def is_searched(row: Json) -> bool:
        return any(
            cell.upper() == search for side in ("before", "after") for cell in (row[side] or {}).values()
        )

    for row in sorted(rows, key=is_searched, reverse=True)[:_ROWS_SHOWN]:
        yield _row_change(**row)
    if len(rows) > _ROWS_SHOWN:
        yield "Otras filas", f"{number(len(rows) - _ROWS_SHOWN)} más. Busque un código para ver la suya."


def _row_change(catalog: str, before: CatalogRow | None, after: CatalogRow | None) -> tuple[str, str]:
    table, key, cells = TABLES[catalog], [], []
    for column in table.columns:
        old, new = (cell_text(column, (row or {}).get(column.name, "")) for row in (before, after))
        if column.name in table.key:
            key.append(new or old)
        elif old != new:
            change = f"de «{old or 'vacío'}» a «{new or 'vacío'}»" if before and after else new or old
            cells.append(f"{column.label}: {change}")
    verb = "Modificó" if before and after else "Agregó" if after else "Retiró"
    return f"{verb} {', '.join(filter(None, key))} ({table.title})", "; ".join(cells)
