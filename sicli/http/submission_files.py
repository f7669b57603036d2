"""A submission's downloads, for its page and for the API."""

import json
from functools import partial

from flask import Response

from sicli.common.errors import NotFoundError
from sicli.common.spreadsheets import XLSX_TYPE
from sicli.filing import certification, fixable, in_force
from sicli.http import downloads
from sicli.http.context import caller, portal, portal_url, reading
from sicli.store import submissions
from sicli.store.submissions import Submission


def visible(submission_id: str) -> Submission:
    return submissions.get(reading(), caller(), submission_id)


def original(submission_id: str, position: int) -> Response:
    file = visible(submission_id).file(position)
    return downloads.stored(file.blob, file.name)


def findings(submission_id: str) -> Response:
    submission = visible(submission_id)
    if submission.findings_blob is None:
        raise NotFoundError("El envío aún no tiene resultado.")
    return downloads.stored(submission.findings_blob, f"hallazgos-{submission.id[:8]}.csv", downloads.CSV)


def marked(submission_id: str) -> Response:
    submission = visible(submission_id)
    write = partial(fixable.write_marked_workbook, portal(), submission)
    return downloads.generated(write, f"marcado-{submission.id[:8]}.xlsx", XLSX_TYPE)


def table_as_filed(submission_id: str, table: int) -> Response:
    submission = visible(submission_id)
    text = in_force.filed_text(portal().db, table, submission)
    return downloads.attachment(text, f"tabla{table}-{submission.id[:8]}.txt", downloads.TEXT)


def certificate_json(submission_id: str) -> Response:
    certificate = certification.of(visible(submission_id))
    text = json.dumps(certification.signed_json(certificate), separators=(",", ":"))
    return downloads.attachment(text.encode(), f"constancia-{certificate.code}.json", downloads.JSON)


def certificate_pdf(submission_id: str) -> Response:
    submission = visible(submission_id)
    pdf = certification.pdf(submission, portal_url())
    return downloads.attachment(pdf, f"constancia-{certification.of(submission).code}.pdf", downloads.PDF)
