"""Loads catalogs and tariffs. A load applies whole or not at all, and makes a new version."""

import io
import zipfile

from sqlalchemy.orm import Session

from catalogs.exporting import to_files
from catalogs.merging import Merged, merge
from catalogs.tables import CatalogRow
from catalogs.updates import CatalogUpdate
from sicli.common.errors import ConflictError, InputError
from sicli.store import audit, catalogs
from sicli.store.base import Json
from sicli.store.database import Database, lock


def preview(session: Session, update: CatalogUpdate) -> Merged:
    if not (update.rows or update.problems):
        raise InputError(
            "No hay ningún catálogo que cargar. Se esperan archivos como suppliers.csv o bars.csv."
        )
    return merge(catalogs.rows(session), update)


def load(
    db: Database, actor: str, update: CatalogUpdate, previewed_on: int | None = None
) -> tuple[int, Merged]:
    """The new version's number, and what changed. `previewed_on` is the version that the analyst saw."""
    with db.write() as session:
        lock(session, "catalogs")
        if previewed_on not in (None, catalogs.latest_number(session)):
            raise ConflictError(
                "Los catálogos cambiaron desde su vista previa. Revísela de nuevo antes de cargar."
            )
        return add_version(session, actor, update)


def add_version(session: Session, actor: str, update: CatalogUpdate) -> tuple[int, Merged]:
    """Stores the update as a new version. The caller must hold the lock on the catalogs."""
    merged = preview(session, update)
    number = catalogs.add(session, merged.rows, actor, counts(merged))
    audit.record(
        session,
        actor,
        "catalogs.imported",
        str(number),
        catalogs=list(merged.changes),
        rows=_changed_rows(merged),
    )
    return number, merged


def counts(merged: Merged) -> Json:
    return {
        name: {
            "added": len(changes.added),
            "changed": len(changes.changed),
            "retracted": len(changes.retracted),
            "unchanged": changes.unchanged,
        }
        for name, changes in merged.changes.items()
    }


def _changed_rows(merged: Merged) -> list[Json]:
    """Each changed row's filled cells, before and after, for the audit log. An absent row is None."""

    def filled(row: CatalogRow | None) -> CatalogRow | None:
        return row and {column: cell for column, cell in row.items() if cell}

    return [
        {"catalog": name, "before": filled(before), "after": filled(after)}
        for name, changes in merged.changes.items()
        for before, after in (
            *((row, None) for row in changes.retracted),
            *((change.before, change.after) for change in changes.changed),
            *((None, row) for row in changes.added),
        )
    ]


def as_zip(session: Session, version: int | None, format_number: int) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in to_files(catalogs.rows(session, version), format_number).items():
            archive.writestr(name, content)
    return output.getvalue()
