"""The inputs with which the form that corrects a submission asks what the reader could not settle."""

import re
from collections.abc import Iterator, Sequence

from flask import request
from wtforms import SelectField

from sicli.store.submissions import Submission
from sicli.web.forms.base import Form
from validators.mending.questions import Question, Reply

_NAME = re.compile(r"ask_([0-9]{1,4})_(\w+)")


def _files(submission: Submission) -> list[str]:
    return [file["name"] for file in submission.report["files"]] if submission.report else []


def posted_replies(submission: Submission) -> list[Reply]:
    """As they were posted, since which questions the form has depends on them."""
    files = _files(submission)
    posted = ((_NAME.fullmatch(name), value) for name, value in request.form.items() if value)
    return [
        Reply(files[int(name[1])], name[2], value)
        for name, value in posted
        if name and int(name[1]) < len(files)
    ]


def by_input(submission: Submission, questions: Sequence[Question]) -> dict[str, Question]:
    files = _files(submission)
    return {f"ask_{files.index(each.file)}_{each.key}": each for each in questions if each.file in files}


def inputs(asked: dict[str, Question]) -> dict[str, object]:
    return {
        name: SelectField(
            each.text, choices={"": "Sin responder", **each.options}, description=each.detail, default=""
        )
        for name, each in asked.items()
    }


def replies(form: Form, asked: dict[str, Question]) -> Iterator[Reply]:
    for name, question in asked.items():
        if value := form[name].data:
            yield Reply(question.file, question.key, value, question.text, question.options[value])
