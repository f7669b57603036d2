"""Reads a supplier's meter exports in the portal, and remembers which supply each meter measures."""

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sqlalchemy.orm import Session

from sicli.common.errors import InputError, NotFoundError
from sicli.filing.attachments import Attachment
from sicli.store import audit, meters
from sicli.store.accounts import Account
from sicli.store.database import Database, lock
from sicli.store.meters import Meter
from validators.meters.choices import Choices, QuestionError
from validators.meters.exports import Export, read_export
from validators.meters.files import sources_in
from validators.meters.quarter_hours import CurveKey
from validators.reading.containers.sources import Source, Unpacker
from validators.report.policy import Limits

Answers = Callable[[int, str], str | None]
"""Gives the user's answer for a file, by its number and a field of `Choices`."""

_MOST_UNPACKED_BYTES = 64 * 1024**2  # of each upload, since a web process reads it


@dataclass(frozen=True, slots=True)
class ReadFile:
    """One export file. Each of its `questions` has its answer, but the last may wait for one."""

    name: str
    exports: Sequence[Export] = ()
    questions: Sequence[tuple[QuestionError, str | None]] = ()
    problem: str | None = None


def read_files(files: Sequence[Attachment], answers: Answers, limits: Limits) -> list[ReadFile]:
    limits = replace(limits, unpacked_bytes=min(limits.unpacked_bytes, _MOST_UNPACKED_BYTES))
    read: list[ReadFile] = []
    for file in files:
        with tempfile.TemporaryDirectory() as folder, Unpacker(limits) as unpacker:
            (copy := Path(folder, "export")).write_bytes(b"".join(file.pieces()))
            try:
                for name, source in sources_in(unpacker, file.name, copy):
                    read.append(_read(len(read), name, source, answers, limits))
            except InputError as error:
                read.append(ReadFile(file.name, problem=str(error)))
    return read


def _read(number: int, name: str, source: Source, answers: Answers, limits: Limits) -> ReadFile:
    """An answer is used only once the file has asked for it, so that the page can show the question again."""
    stamps = answers(number, "stamps")
    choices = Choices(stamps=stamps if stamps in ("end", "start") else None)
    questions: list[tuple[QuestionError, str | None]] = []
    while True:
        try:
            return ReadFile(name, read_export(name, source, choices, limits), questions)
        except QuestionError as question:
            answer = answers(number, question.choice)
            if answer not in question.options:
                return ReadFile(name, questions=[*questions, (question, None)])
            questions.append((question, answer))
            choices = replace(choices, **{question.choice: answer})
        except InputError as error:
            return ReadFile(name, questions=questions, problem=str(error))


def remembered(session: Session, supplier: str) -> dict[str, CurveKey]:
    return {m.meter: CurveKey(supplier, m.supply, m.point) for m in meters.of_supplier(session, supplier)}


def remember(db: Database, account: Account, assigned: Mapping[str, CurveKey]) -> None:
    with db.write() as session:
        lock(session, f"meters {account.supplier}")
        for meter, key in _changed(assigned, remembered(session, str(account.supplier))):
            session.merge(Meter(meter=meter, **key._asdict()))
            audit.record(
                session, account.email, "meter.assigned", meter, supplier=key.supplier, supply=key.supply
            )


def forget(db: Database, account: Account, meter: str) -> None:
    with db.write() as session:
        lock(session, f"meters {account.supplier}")
        if (known := session.get(Meter, (account.supplier, meter))) is None:
            raise NotFoundError("El portal no tiene ese medidor asignado.")
        session.delete(known)
        audit.record(session, account.email, "meter.forgotten", meter, supplier=account.supplier)


def _changed(
    assigned: Mapping[str, CurveKey], known: Mapping[str, CurveKey]
) -> Iterator[tuple[str, CurveKey]]:
    return ((meter, key) for meter, key in assigned.items() if known.get(meter) != key)
