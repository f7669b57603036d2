"""Saves a consistent snapshot of the database while the portal keeps working."""

import errno
import os
import tempfile
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO

from sqlalchemy import LargeBinary, select
from sqlalchemy.orm import Session

from sicli.backup import archive, values
from sicli.common import clock
from sicli.common.errors import SetupError
from sicli.store import schema
from sicli.store.database import Database

_BATCH_ROWS, _BINARY_BATCH_ROWS = 200, 8


def save(db: Database, path: Path) -> None:
    if path.exists() and not archive.is_backup(path):
        raise SetupError(f"{path} ya existe y no es un respaldo de SICLI. Elija otro nombre.")
    if not path.parent.is_dir():
        raise SetupError(f"No existe la carpeta {path.parent}.")
    with db.read() as session:
        revision = schema.revision(session)
        if revision is None:
            raise SetupError("No hay una base de datos que respaldar. Revise SICLI_HOME y DATABASE_URL.")
        try:
            with _atomic_write(path) as file, closing(_entries(session)) as entries:
                archive.write(file, archive.Header(revision, clock.now().isoformat()), entries)
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise
            raise SetupError(
                f"No se guardó el respaldo: no hay espacio para él en {path.parent}. "
                "Libere espacio o elija otro disco. Los respaldos anteriores siguen como estaban."
            ) from None


def _entries(session: Session) -> Generator[object, None, None]:
    """The backup's entries. Each table comes after the tables that it refers to."""
    for table in schema.reflected_metadata(session).sorted_tables:
        if table.name == schema.REVISION_TABLE:
            continue
        yield {"table": table.name, "columns": table.columns.keys()}
        binary = any(isinstance(column.type, LargeBinary) for column in table.columns)
        batch_rows = _BINARY_BATCH_ROWS if binary else _BATCH_ROWS
        query = select(table).order_by(*table.primary_key).execution_options(yield_per=batch_rows)
        with session.execute(query) as rows:
            for row in rows:
                yield [values.to_json(value) for value in row]


@contextmanager
def _atomic_write(path: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner reads, and that gets its name once it is whole and on the disk."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".part")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
