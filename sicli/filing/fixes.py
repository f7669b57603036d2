"""Makes a new submission from an earlier one's files, with some cells, rows, files or options changed."""

import zipfile
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TypedDict

from sicli.common import scratch, turns
from sicli.common.errors import ConflictError, InputError
from sicli.common.turns import Work
from sicli.filing import receipt
from sicli.filing.attachments import Attachment
from sicli.filing.receipt import Arrival, FilingRequest, StoredFile
from sicli.filing.stored_files import copy_blob, copy_out
from sicli.portal import Portal
from sicli.store import blobs, catalogs
from sicli.store.base import Json
from sicli.store.submissions import Fix, Kind, Status, Submission, SubmissionFile
from validators import Upload
from validators.mending.contents import Brought, brought_by
from validators.mending.edits import Drop, Edit
from validators.mending.files import Applied, Change, edit_upload
from validators.mending.questions import Reply

MOST_EDITS = 1000


class Options(TypedDict, total=False):
    """The options that a fix may give anew. One that is left out stays as it was."""

    period: str | None
    replace: bool


@dataclass(frozen=True)
class FixRequest:
    """What the supplier wants changed. `removed` has the positions of the files to leave out."""

    edits: Sequence[Change] = ()
    removed: Collection[int] = ()
    added: Sequence[Attachment] = ()
    options: Options = field(default_factory=Options)


@dataclass(frozen=True)
class PreparedFix:
    """The new submission's files and options, and what changed. New files are swept unless it is filed."""

    files: Sequence[StoredFile]
    period: str | None
    replace: bool
    changes: Json


def can_be_fixed(submission: Submission) -> bool:
    return submission.kind is Kind.TABLES and submission.status in (Status.REJECTED, Status.ACCEPTED)


def prepare(portal: Portal, previous: Submission, asked: FixRequest) -> PreparedFix:
    before = Options(period=previous.requested_period, replace=previous.replace)
    options = before | asked.options
    _check(previous, asked, has_new_options=options != before)
    edits_of: dict[int, list[Change]] = {}
    for edit in asked.edits:
        edits_of.setdefault(_file_of(previous, edit, asked.removed).position, []).append(edit)
    kept = [file for file in previous.files if file.position not in asked.removed]
    room = portal.settings.policy.limits.files - len(kept) - len(asked.added)
    files: list[StoredFile] = []
    applied: Applied = {}
    for file in kept:
        if file.position in edits_of:
            rewritten = _rewrite(portal, file, edits_of[file.position], room + 1, applied)
            files += rewritten
            room -= len(rewritten) - 1
        else:
            files.append(StoredFile.of(file.name, file.blob))
    files += receipt.store(portal, asked.added)
    edits = dict.fromkeys(asked.edits)
    changes = {
        "edits": [asdict(applied[edit]) for edit in edits if isinstance(edit, Edit)],
        "dropped": [asdict(applied[edit]) for edit in edits if isinstance(edit, Drop)],
        "replies": [asdict(edit) for edit in edits if isinstance(edit, Reply)],
        "removed": [file.name for file in previous.files if file.position in asked.removed],
        "added": [file.name for file in asked.added],
        "options": {name: value for name, value in options.items() if value != before.get(name)},
    }
    return PreparedFix(files, options["period"], options["replace"], changes)


def submit(
    portal: Portal,
    arrived: Arrival,
    previous: Submission,
    prepared: PreparedFix,
    *,
    dry_run: bool,
    idempotency_key: str | None = None,
) -> Submission:
    return receipt.receive_stored(
        portal,
        arrived,
        FilingRequest(prepared.period, dry_run, prepared.replace, previous.effective_on),
        prepared.files,
        idempotency_key=idempotency_key,
        fix=Fix(previous_seq=previous.seq, changes=prepared.changes),
    )


def contents(portal: Portal, files: Sequence[StoredFile]) -> list[Brought]:
    """The curves and invoices in these files."""
    with portal.db.read() as session:
        known = catalogs.current(session)
    with turns.take(Work.MENDING), scratch.folder() as folder:
        uploads = [Upload(file.name, folder / str(position)) for position, file in enumerate(files)]
        for file, upload in zip(files, uploads, strict=True):
            copy_blob(portal.db, blobs.Blob(id=file.blob_id, size=file.size), upload.path)
        return brought_by(uploads, portal.settings.policy.limits, known)


def _check(previous: Submission, asked: FixRequest, *, has_new_options: bool) -> None:
    if not can_be_fixed(previous):
        raise ConflictError("Solo se corrige un envío de tablas que ya fue aceptado o rechazado.")
    if not (asked.edits or asked.removed or asked.added or has_new_options):
        raise InputError("No indicó ningún cambio.")
    if len(asked.edits) > MOST_EDITS:
        raise InputError(f"Son más de {MOST_EDITS:,} cambios. Corrija el archivo y reemplácelo.")
    if unknown := set(asked.removed) - {file.position for file in previous.files}:
        raise InputError(f"El envío no tiene un archivo en la posición {min(unknown)}.")
    if len(set(asked.removed)) == len(previous.files) and not asked.added:
        raise InputError("El envío quedaría sin archivos. Conserve o agregue al menos uno.")


def _file_of(previous: Submission, edit: Change, removed: Collection[int]) -> SubmissionFile:
    """An edit names a file as the report does: a member or a sheet goes after its upload's name."""
    reported = previous.report["files"] if previous.report else []
    named = [entry for entry in reported if entry["name"] == edit.file]
    if not named:
        names = ", ".join(f"«{entry['name']}»" for entry in reported[:20])
        raise InputError(f"El envío no tiene el archivo «{edit.file}». Tiene {names}.")
    if len(named) > 1:
        raise InputError(f"Hay varios archivos llamados «{edit.file}». Reemplace el que deba corregir.")
    file = next(
        file
        for file in previous.files
        if file.blob.sha256 == named[0]["sha256"] and f"{edit.file}/".startswith(f"{file.name}/")
    )
    if file.position in removed:
        raise InputError(f"Pidió corregir «{edit.file}» y también quitarlo o reemplazarlo. Elija una cosa.")
    return file


def _rewrite(
    portal: Portal, file: SubmissionFile, edits: Sequence[Change], room: int, applied: Applied
) -> list[StoredFile]:
    """Applies the edits. A zip or workbook becomes a file for each table, or one zip if `room` is short."""
    with turns.take(Work.MENDING), scratch.folder() as folder:
        output = folder / "edited"
        output.mkdir()
        edited = edit_upload(copy_out(portal.db, file, folder), edits, output, portal.settings.policy.limits)
        applied.update(edited.edits)
        uploads = edited.files
        if len(uploads) > max(room, 1):
            uploads = [_zipped(uploads, Upload(f"{Path(file.name).stem}.zip", folder / "zip"))]
        return [StoredFile.of(upload.name, blobs.write(portal.db, _pieces(upload))) for upload in uploads]


def _zipped(uploads: Sequence[Upload], target: Upload) -> Upload:
    """Members carry no date, so that a repeated request gives the same bytes."""
    with zipfile.ZipFile(target.path, "w") as archive:
        for upload in uploads:
            with archive.open(zipfile.ZipInfo(upload.name), "w") as member:
                member.writelines(_pieces(upload))
    return target


def _pieces(upload: Upload) -> Iterator[bytes]:
    with upload.path.open("rb") as stream:
        yield from Attachment(upload.name, stream).pieces()
