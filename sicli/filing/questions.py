"""Lists what the reader could not settle in a submission's files, for the clerk to answer."""

from collections.abc import Iterable, Sequence

from sicli.common import scratch, turns
from sicli.common.turns import Work
from sicli.filing.stored_files import copy_out
from sicli.portal import Portal
from sicli.store.base import Json
from sicli.store.submissions import Submission
from validators.mending.questions import Question, Reply, questions_of
from validators.reading.conventions import AMBIGUOUS
from validators.reading.structure.shape import LINE_UNEXPLAINED

_DOUBTS = (AMBIGUOUS.id, LINE_UNEXPLAINED.id)


def covers(questions: Iterable[Question], finding: Json) -> bool:
    """Whether the finding is a doubt about a file that is being asked about."""
    return finding["rule"] in _DOUBTS and any(question.file == finding["file"] for question in questions)


def of(portal: Portal, submission: Submission, replies: Sequence[Reply]) -> list[Question]:
    """Reads again only the files in which the report has a doubt."""
    report = submission.report or {"findings": [], "files": []}
    names = {each["file"] for each in report["findings"] if each["rule"] in _DOUBTS}
    digests = {file["sha256"] for file in report["files"] if file["name"] in names}
    questions: list[Question] = []
    for file in (file for file in submission.files if file.blob.sha256 in digests):
        with turns.take(Work.MENDING), scratch.folder() as folder:
            upload = copy_out(portal.db, file, folder)
            questions += questions_of(upload, replies, portal.settings.policy.limits)
    return questions
