"""Filing many PDFs at once. Each is matched by its name to an owed document, and shown before it is filed."""

import hashlib
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from zipfile import ZipFile, ZipInfo

from catalogs import formats
from sicli.common import clock
from sicli.common.errors import InputError, NotFoundError, TooLargeError
from sicli.documents import missing
from sicli.documents.fulfilment import fulfil
from sicli.documents.missing import MissingDocument
from sicli.documents.names import NameIndex, by_name, file_name
from sicli.filing.attachments import Attachment, require_at_most, require_whole_pdf
from sicli.portal import Portal
from sicli.store import blobs, documents
from sicli.store.accounts import Account
from sicli.store.database import lock
from sicli.store.documents import Document
from validators.reading.containers import archives

MOST_FILES = 2_000

_Opener = Callable[[], AbstractContextManager[Attachment]]
_NOT_OWED = "Su nombre no es el de ningún documento por presentar. Compárelo con la lista de nombres."


@dataclass(frozen=True, slots=True)
class BatchFile:
    """A file and the document that it would meet, or the `problem` that leaves it out."""

    name: str
    owed: MissingDocument | None = None
    problem: str | None = None
    blob_id: str | None = None


@dataclass(frozen=True, slots=True)
class StoredFile:
    """A PDF that waits to be filed as the document whose expected name is `owed_name`."""

    name: str
    owed_name: str
    blob_id: str


def examine(
    portal: Portal, account: Account, uploads: Sequence[Attachment], *, store: bool
) -> list[BatchFile]:
    """Matches each PDF, loose or in a zip. With `store`, the good ones wait an hour for `file_all`."""
    sources = _sources(portal, uploads)
    with portal.db.read() as session:
        index = NameIndex(missing.listed(session, supplier=account.supplier))
        refusals = documents.refusals(session, account.supplier)
    matches = [index.matches(name) for name, _ in sources]
    claims = Counter(found[0] for found in matches if len(found) == 1)
    examined = []
    for (name, opened), found in zip(sources, matches, strict=True):
        try:
            owed = index.owed[_only_match(found, claims)]
            _require_in_effect(owed)
            with opened() as pdf:
                require_whole_pdf(pdf, portal.settings.document_bytes)
                if refusals and (
                    reason := refusals.get((owed.supply, owed.point, owed.effective_on, _sha256(pdf)))
                ):
                    raise InputError(f"OSINERGMIN ya rechazó este mismo archivo. Motivo: {reason}")
                blob_id = blobs.write_all(portal.db, [pdf.pieces()])[0].id if store else None
            examined.append(BatchFile(name, owed, blob_id=blob_id))
        except (InputError, TooLargeError) as problem:
            examined.append(BatchFile(name, problem=str(problem)))
    return examined


def stored(examined: Sequence[BatchFile]) -> list[StoredFile]:
    return [
        StoredFile(file.name, owed_name, file.blob_id)
        for file in examined
        if file.owed and (owed_name := file_name(file.owed)) and file.blob_id
    ]


def file_all(portal: Portal, account: Account, files: Sequence[StoredFile]) -> list[Document]:
    """Files, in one transaction, those whose document is still owed."""
    received_at, filed = clock.now(), []
    with portal.db.write() as session:
        lock(session, "documents")
        owed = by_name(missing.listed(session, supplier=account.supplier))
        for file in (file for file in files if file.owed_name in owed):
            if (blob := session.get(blobs.Blob, file.blob_id)) is None:
                raise NotFoundError("Los archivos se guardan una hora, y ya no están. Vuelva a subirlos.")
            filed.append(fulfil(session, owed[file.owed_name], account, received_at, file.name, blob))
        return documents.reloaded(session, filed)


def _only_match(found: Sequence[str], claims: Counter[str]) -> str:
    if not found:
        raise InputError(_NOT_OWED)
    if len(found) > 1:
        raise InputError(f"Puede ser {formats.listed(found, 'o')}. Póngale uno de esos nombres.")
    (name,) = found
    if claims[name] > 1:
        raise InputError(f"Hay {claims[name]} archivos para {name}. Deje uno solo.")
    return name


def _require_in_effect(owed: MissingDocument) -> None:
    if owed.effective_on and owed.effective_on > clock.today():
        raise InputError(
            f"Su fecha, el {formats.day(owed.effective_on)}, aún no llega. Preséntelo desde ese día, o por "
            "separado con la fecha desde la que rige."
        )


def _sources(portal: Portal, uploads: Sequence[Attachment]) -> list[tuple[str, _Opener]]:
    """Each file's name, and how to open it. A zip's members are unpacked one at a time."""
    budget = archives.Budget(replace(portal.settings.policy.limits, members=MOST_FILES))
    sources: list[tuple[str, _Opener]] = []
    for upload in uploads:
        if upload.head(4) not in archives.ZIP_MAGIC:
            sources.append((upload.name, partial(_loose, upload)))
            continue
        try:
            archive = archives.open_zip(upload.stream, budget)
            budget.spend(archives.unpacked_size(archive))
            budget.count_members(len(members := archives.members(archive)))
        except InputError as problem:
            raise InputError(f"«{upload.name}»: {problem}") from problem
        for member in members:
            name = Attachment(member.filename, upload.stream).name
            sources.append((name, partial(_unpacked, archive, member, name, portal.settings.document_bytes)))
    if not sources:
        raise InputError("No llegó ningún archivo. Elija los PDF, o un zip que los contenga.")
    return sources


def _loose(upload: Attachment) -> AbstractContextManager[Attachment]:
    return nullcontext(upload)


@contextmanager
def _unpacked(archive: ZipFile, member: ZipInfo, name: str, most_bytes: int) -> Iterator[Attachment]:
    require_at_most(name, member.file_size, most_bytes)
    with tempfile.TemporaryFile() as copy:
        with archives.refusing_damage(), archive.open(member) as packed:
            copy.writelines(archives.pieces(packed))
        yield Attachment(name, copy)


def _sha256(pdf: Attachment) -> str:
    digest = hashlib.sha256()
    for piece in pdf.pieces():
        digest.update(piece)
    return digest.hexdigest()
