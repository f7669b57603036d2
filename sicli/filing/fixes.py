"""Makes a new submission from an earlier one's files, with some cells edited or some files exchanged."""

import tempfile
import threading
import zipfile
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path

from sicli.common.errors import ConflictError, InputError
from sicli.filing import receipt
from sicli.filing.attachments import Attachment
from sicli.filing.receipt import FilingRequest, StoredFile
from sicli.filing.stored_files import copy_out
from sicli.portal import Portal
from sicli.store import blobs
from sicli.store.accounts import Account
from sicli.store.base import Json
from sicli.store.submissions import Fix, Kind, Status, Submission, SubmissionFile
from validators import Upload
from validators.mending.edits import AppliedEdit, Edit
from validators.mending.files import edit_upload

MOST_EDITS = 1000

# Rewriting a large file takes as much memory as validating it, and here a web process does it.
rewriting_slot = threading.Semaphore(1)


@dataclass(frozen=True)
class PreparedFix:
    """The files of the new submission, and what changed in them. New files are swept unless it is filed."""

    files: Sequence[StoredFile]
    changes: Json


def can_be_fixed(submission: Submission) -> bool:
    return submission.kind is Kind.TABLES and submission.status in (Status.REJECTED, Status.ACCEPTED)


def prepare(
    portal: Portal,
    previous: Submission,
    edits: Sequence[Edit] = (),
    removed: Collection[int] = (),
    added: Sequence[Attachment] = (),
) -> PreparedFix:
    """`removed` has the positions of the files to leave out."""
    _check(previous, edits, removed, added)
    edits_of: dict[int, list[Edit]] = {}
    for edit in edits:
        edits_of.setdefault(_file_of(previous, edit, removed).position, []).append(edit)
    kept = [file for file in previous.files if file.position not in removed]
    room = portal.settings.policy.limits.files - len(kept) - len(added)
    files: list[StoredFile] = []
    applied: dict[Edit, AppliedEdit] = {}
    for file in kept:
        if file.position in edits_of:
            rewritten = _rewrite(portal, file, edits_of[file.position], room + 1, applied)
            files += rewritten
            room -= len(rewritten) - 1
        else:
            files.append(StoredFile.of(file.name, file.blob))
    files += receipt.store(portal, added)
    changes = {
        "edits": [asdict(applied[edit]) for edit in dict.fromkeys(edits)],
        "removed": [file.name for file in previous.files if file.position in removed],
        "added": [file.name for file in added],
    }
    return PreparedFix(files, changes)


def submit(
    portal: Portal,
    account: Account,
    previous: Submission,
    prepared: PreparedFix,
    *,
    dry_run: bool,
    arrived_at: datetime,
    idempotency_key: str | None = None,
    form_key: str | None = None,
) -> Submission:
    return receipt.receive_stored(
        portal,
        account,
        FilingRequest(previous.requested_period, dry_run, previous.replace, previous.effective_on),
        prepared.files,
        arrived_at=arrived_at,
        idempotency_key=idempotency_key,
        form_key=form_key,
        fix=Fix(previous_seq=previous.seq, changes=prepared.changes),
    )


def _check(
    previous: Submission, edits: Sequence[Edit], removed: Collection[int], added: Sequence[Attachment]
) -> None:
    if not can_be_fixed(previous):
        raise ConflictError("Solo se corrige un envío de tablas que ya fue aceptado o rechazado.")
    if not (edits or removed or added):
        raise InputError("No indicó ningún cambio.")
    if len(edits) > MOST_EDITS:
        raise InputError(f"Son más de {MOST_EDITS:,} cambios. Corrija el archivo y reemplácelo.")
    if unknown := set(removed) - {file.position for file in previous.files}:
        raise InputError(f"El envío no tiene un archivo en la posición {min(unknown)}.")
    if len(set(removed)) == len(previous.files) and not added:
        raise InputError("El envío quedaría sin archivos. Conserve o agregue al menos uno.")


def _file_of(previous: Submission, edit: Edit, removed: Collection[int]) -> SubmissionFile:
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
    portal: Portal, file: SubmissionFile, edits: Sequence[Edit], room: int, applied: dict[Edit, AppliedEdit]
) -> list[StoredFile]:
    """The tables of a zip or workbook become a file each, or one zip if there is no `room` for so many."""
    with rewriting_slot, tempfile.TemporaryDirectory() as name:
        folder, output = Path(name), Path(name, "edited")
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
