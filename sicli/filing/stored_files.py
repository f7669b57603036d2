"""Copies a submission's files and findings out of the database."""

from collections.abc import Collection
from pathlib import Path

import polars as pl

from sicli.common import scratch
from sicli.common.errors import NotFoundError
from sicli.store import blobs
from sicli.store.database import Database
from sicli.store.submissions import Submission, SubmissionFile
from validators import Upload
from validators.context.findings_csv import scan_findings_csv


def copy_out(db: Database, file: SubmissionFile, folder: Path) -> Upload:
    upload = Upload(file.name, folder / str(file.position))
    copy_blob(db, file.blob, upload.path)
    return upload


def stored_findings(
    db: Database, submission: Submission, rules: Collection[str] | None = None
) -> pl.DataFrame:
    """The rows of the submission's findings CSV, limited to `rules` if they are given."""
    if submission.findings_blob is None:
        raise NotFoundError("El envío aún no tiene resultado.")
    with scratch.folder() as folder:
        path = folder / "findings.csv"
        copy_blob(db, submission.findings_blob, path)
        findings = scan_findings_csv(path)
        return (findings if rules is None else findings.filter(pl.col("rule").is_in(rules))).collect()


def copy_blob(db: Database, blob: blobs.Blob, path: Path) -> None:
    with path.open("wb") as copy:
        copy.writelines(blobs.read(db, blob))
