"""Uploads kept from one page to the next, for the browser that sent them.

They are a blob that no row refers to, so the worker sweeps them within the hour.
"""

import io
import zipfile
from collections.abc import Iterator, Sequence

from flask import session

from sicli.common.errors import NotFoundError
from sicli.filing.attachments import Attachment
from sicli.http.context import portal
from sicli.store import blobs

_MOST_HELD = 10


def hold(files: Sequence[Attachment], *, kind: str = "held") -> str:
    """Keeps the files, and returns the id that `held` takes. Each `kind` is kept and limited apart."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for position, file in enumerate(files):
            with archive.open(f"{position} {file.name}", "w") as member:
                member.writelines(file.pieces())
    blob = blobs.write(portal().db, Attachment(None, packed).pieces())
    session[kind] = [blob.id, *session.get(kind, [])][:_MOST_HELD]
    return blob.id


def held(held_id: str, *, kind: str = "held") -> list[Attachment]:
    content = b"".join(pieces_of(held_id if held_id in session.get(kind, []) else ""))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return [
            Attachment(member.filename.partition(" ")[2], io.BytesIO(archive.read(member)))
            for member in archive.infolist()
        ]


def pieces_of(blob_id: str) -> Iterator[bytes]:
    """Reads a blob, holding no connection. Give it an id that the portal kept, never a request's."""
    with portal().db.read() as database:
        blob = database.get(blobs.Blob, blob_id)
    if blob is None:
        raise NotFoundError(
            "El archivo se guarda una hora, solo para quien lo subió, y ya no está. Vuelva a subirlo."
        )
    return blobs.read(portal().db, blob)
