"""A submission's tables as an Excel workbook with its findings marked."""

from typing import IO

from sicli.common import scratch
from sicli.common.errors import ConflictError
from sicli.filing.fixes import can_be_fixed
from sicli.filing.stored_files import copy_out, stored_findings
from sicli.portal import Portal
from sicli.store.submissions import Submission
from validators.mending.marked import write_marked


def write(portal: Portal, submission: Submission, output: IO[bytes]) -> None:
    if not can_be_fixed(submission):
        raise ConflictError("Solo tiene libro marcado un envío de tablas que ya fue aceptado o rechazado.")
    with scratch.folder() as folder:
        uploads = [copy_out(portal.db, file, folder) for file in submission.files]
        findings = stored_findings(portal.db, submission)
        if not write_marked(uploads, findings, output, portal.settings.policy.limits):
            raise ConflictError("No hay nada que marcar: ningún archivo del envío pudo leerse como tabla.")
