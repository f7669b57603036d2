"""File storage, in compressed chunks, so that no file is whole in memory or holds the write lock long."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime

import zstandard
from sqlalchemy import ForeignKey, delete, exists, insert, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Mapped, mapped_column

from sicli.common import clock, turns
from sicli.common.turns import Work
from sicli.store.base import Base, new_id
from sicli.store.database import Database

CHUNK_BYTES = 2 * 1024**2


class Blob(Base):
    """A stored file. Its bytes are in its chunks."""

    __tablename__ = "blobs"

    id: Mapped[str] = mapped_column(primary_key=True)
    sha256: Mapped[str]
    size: Mapped[int]
    written_at: Mapped[datetime]


class Chunk(Base):
    """A compressed piece of a stored file."""

    __tablename__ = "blob_chunks"

    blob_id: Mapped[str] = mapped_column(ForeignKey("blobs.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    data: Mapped[bytes]


def write(db: Database, pieces: Iterable[bytes]) -> Blob:
    """Stores a file, in one transaction for each chunk. It is swept unless some row comes to refer to it."""
    blob = Blob(id=new_id(), sha256="", size=0, written_at=clock.now())
    with _discarded_on_failure(db, [blob]):
        _write_chunks(db, blob, pieces)
    return blob


def write_all(db: Database, files: Iterable[Iterable[bytes]]) -> list[Blob]:
    """Stores the files in turns, so that many uploads at once leave cores and connections to the pages."""
    written: list[Blob] = []
    with _discarded_on_failure(db, written):
        for pieces in files:
            with turns.take(Work.STORING):
                written.append(write(db, pieces))
    return written


@contextmanager
def _discarded_on_failure(db: Database, written: Sequence[Blob]) -> Iterator[None]:
    """Deletes the blobs at once if the block fails: on a full disk, the client's retry needs the room."""
    try:
        yield
    except Exception:
        with suppress(SQLAlchemyError):
            discard(db, (blob.id for blob in written))
        raise


def _write_chunks(db: Database, blob: Blob, pieces: Iterable[bytes]) -> None:
    digest, compressor = hashlib.sha256(), zstandard.ZstdCompressor(level=1, write_checksum=True)
    for position, chunk in enumerate(_rechunked(pieces)):
        digest.update(chunk)
        blob.sha256, blob.size, blob.written_at = digest.hexdigest(), blob.size + len(chunk), clock.now()
        data = compressor.compress(chunk)
        with db.write() as session:
            session.add(blob)
            session.flush()
            session.execute(insert(Chunk).values(blob_id=blob.id, position=position, data=data))


def read(db: Database, blob: Blob) -> Iterator[bytes]:
    """Yields the file's bytes. It holds no connection between chunks, however slow the reader is."""
    decompressor = zstandard.ZstdDecompressor()
    position = delivered = 0
    while delivered < blob.size:
        with db.read() as session:
            data = session.get_one(Chunk, (blob.id, position)).data
        chunk = decompressor.decompress(data)
        position, delivered = position + 1, delivered + len(chunk)
        yield chunk


def discard(db: Database, blob_ids: Iterable[str]) -> None:
    for blob_id in blob_ids:
        with db.write() as session:
            session.execute(delete(Blob).where(Blob.id == blob_id))


def sweep(db: Database, written_before: datetime) -> None:
    """Delete what cut uploads and dead attempts left behind."""
    references = [
        key.parent
        for table in Base.metadata.tables.values()
        for key in table.foreign_keys
        if key.column.table is Blob.__table__ and table is not Chunk.__table__
    ]
    unused = [~exists().where(column == Blob.id) for column in references]
    with db.read() as session:
        orphans = session.scalars(select(Blob.id).where(Blob.written_at < written_before, *unused)).all()
    discard(db, orphans)


def _rechunked(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The bytes in chunks of `CHUNK_BYTES`. An empty file gives one empty chunk."""
    pending, size = bytearray(), 0
    for piece in pieces:
        size += len(piece)
        if len(piece) == CHUNK_BYTES and not pending:  # an upload's pieces are this size: no copy needed
            yield piece
            continue
        pending += piece
        while len(pending) >= CHUNK_BYTES:
            yield bytes(pending[:CHUNK_BYTES])
            del pending[:CHUNK_BYTES]
    if pending or not size:
        yield bytes(pending)
