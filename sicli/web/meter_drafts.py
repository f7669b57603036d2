"""What the meters' pages keep between requests: the uploads, what was read of them, and the curves.

Each request reads files for a moment and holds a new draft, so any process can go on and nothing runs unseen.
"""

import io
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import accumulate, chain
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

import numpy as np

from catalogs.periods import period_of
from sicli.analysis import codec
from sicli.common.errors import InputError
from sicli.filing.attachments import Attachment, in_megabytes
from sicli.http.context import portal
from sicli.store import blobs
from sicli.store.paging import batched
from sicli.web import temporary_uploads
from validators.meters.channels import Rows
from validators.meters.choices import Choices, QuestionError
from validators.meters.exports import Energies, Export, Heading, read_export
from validators.meters.files import is_passed_over, sources_in
from validators.meters.quarter_hours import CurveKey, QuarterHours, days_of
from validators.reading.containers.sources import Source, Unpacker

T = TypeVar("T")

MOST_METERS = 1_500
MOST_BYTES = 256 * 1024**2  # of all the exports, packed or unpacked
MOST_EXPORT_BYTES = 64 * 1024**2  # of one, since a web process reads it whole
CURVES_A_PAGE = 10

_SECONDS_A_TURN = 1.5
_turn = threading.Lock()  # one reader in each process, so that other pages still get the interpreter


@dataclass(frozen=True)
class Question:
    """What a file left open. `choice` names the field of `Choices` that settles it."""

    choice: str
    message: str
    options: Mapping[str, str]


@dataclass(frozen=True)
class Codes:
    """What the form shows for a meter. A supply that `is_guessed` from a name waits to be confirmed."""

    supply: str = ""
    point: str = ""
    multiplier: str = ""
    is_added: bool = False
    is_guessed: bool = False


@dataclass
class ReadMeter:
    """One meter of one file. Its readings are in `blob_id`, from the array numbered `position` on.

    `kwh` is its active energy with no multiplier, rounded, by which a clerk may tell whose it is.
    """

    heading: Heading
    months: Mapping[str, int]
    factors: Sequence[str]
    position: int
    kwh: int
    blob_id: str = ""
    codes: Codes | None = None


@dataclass
class ReadFile:
    """An upload, which lies between two offsets of the draft's blob, or one `source` within it."""

    name: str
    start: int
    end: int
    source: int | None = None
    is_read: bool = False
    is_passed_over: bool = False
    problem: str | None = None
    questions: list[Question] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    meters: list[ReadMeter] = field(default_factory=list)


@dataclass
class Draft:
    """The uploads, with what was read of them and what the user has answered."""

    blob_id: str
    files: list[ReadFile]
    period: str | None = None
    with_neighbours: bool = False

    @property
    def unread(self) -> int:
        return sum(not file.is_read for file in self.files)


@dataclass(frozen=True)
class ShownCurve:
    """What the page says of a curve. `meters` name its files, with their multipliers."""

    key: CurveKey
    meters: Sequence[str]
    remarks: Sequence[str]


@dataclass(frozen=True)
class Table:
    """The curves that were shown, and so the ones to file. Each blob has a page of them."""

    draft_id: str
    period: str
    curves: Sequence[ShownCurve]
    left_out: Sequence[str]
    outside: int
    blob_ids: Sequence[str]

    def page(self, number: int) -> list[QuarterHours]:
        arrays, shown = _arrays(self.blob_ids[number]), self.curves[number * CURVES_A_PAGE :]
        return [QuarterHours(c.key, *three) for c, three in zip(shown, batched(arrays, 3), strict=False)]


def hold(value: Draft | Table, kind: str) -> str:
    return temporary_uploads.hold([Attachment(None, io.BytesIO(codec.encode(value)))], kind=kind)


def held(record: type[T], held_id: str, kind: str) -> T:
    return codec.decode(record, b"".join(temporary_uploads.held(held_id, kind=kind)[0].pieces()))


def start(uploads: Sequence[Attachment]) -> Draft:
    ends = list(accumulate(upload.size for upload in uploads))
    files = [ReadFile(each.name, end - each.size, end) for each, end in zip(uploads, ends, strict=True)]
    named = Counter(file.name for file in files)
    for number, file in enumerate(files, 1):
        if named[file.name] > 1:  # as a folder, which is no part of the name that a meter is remembered by
            file.name = f"archivo {number}/{file.name}"
    return Draft(blobs.write(portal().db, chain.from_iterable(each.pieces() for each in uploads)).id, files)


def read_some(draft: Draft) -> None:
    """Reads the next files for a moment, or none if another user's are being read."""
    if not _turn.acquire(timeout=_SECONDS_A_TURN):
        return
    try:
        arrays: list[Rows] = []
        with tempfile.TemporaryDirectory() as folder, Path(folder, "uploads").open("w+b") as uploads:
            uploads.writelines(temporary_uploads.pieces_of(draft.blob_id))
            deadline = monotonic() + _SECONDS_A_TURN
            while monotonic() < deadline and (file := next((f for f in draft.files if not f.is_read), None)):
                uploads.seek(file.start)
                (copy := Path(folder, "export")).write_bytes(uploads.read(file.end - file.start))
                _read_upload(draft, file, copy, arrays, deadline)
        blob_id = _stored(arrays)
        for meter in (meter for file in draft.files for meter in file.meters if not meter.blob_id):
            meter.blob_id = blob_id
    finally:
        _turn.release()


def exports_of(meters: Sequence[ReadMeter]) -> Iterator[Export]:
    arrays = {blob_id: _arrays(blob_id) for blob_id in {meter.blob_id for meter in meters}}
    for meter in meters:
        own = batched(arrays[meter.blob_id][meter.position : meter.position + 4], 2)
        channels = (
            Energies(e, v, Fraction(factor)) for (e, v), factor in zip(own, meter.factors, strict=True)
        )
        yield Export(meter.heading, *channels)


def store_curves(curves: Sequence[QuarterHours]) -> list[str]:
    pages = batched(curves, CURVES_A_PAGE)
    return [_stored([array for c in page for array in (c.ends, c.energies, c.rounded)]) for page in pages]


def _read_upload(draft: Draft, upload: ReadFile, copy: Path, arrays: list[Rows], deadline: float) -> None:
    limits, began = portal().settings.policy.limits, monotonic()
    limits = replace(limits, unpacked_bytes=min(limits.unpacked_bytes, MOST_BYTES), members=MOST_METERS)
    with Unpacker(limits) as unpacker:
        try:
            sources = list(sources_in(unpacker, upload.name, copy))
            if not sources:
                raise InputError("El libro no tiene ninguna hoja visible.")
        except InputError as error:
            upload.is_read, upload.problem = True, str(error)
            return
        if upload.source is None:
            at = next(n for n, file in enumerate(draft.files) if file is upload)
            draft.files[at : at + 1] = [
                ReadFile(name, upload.start, upload.end, n) for n, (name, _) in enumerate(sources)
            ]
        # An upload that is slow to unpack gets a longer turn, since the next one unpacks it again.
        deadline = max(deadline, 3 * monotonic() - 2 * began)
        for file in draft.files:
            if (
                (file.start, file.end) == (upload.start, upload.end)
                and file.source is not None
                and not file.is_read
            ):
                _read_file(draft, file, sources, arrays)
                if monotonic() > deadline:
                    break


def _read_file(
    draft: Draft, file: ReadFile, sources: Sequence[tuple[str, Source]], arrays: list[Rows]
) -> None:
    source = sources[file.source or 0][1]
    typed = {meter.heading.meter: meter.codes for meter in file.meters}
    file.is_read, file.problem, file.meters = True, None, []
    try:
        room = MOST_METERS - sum(len(each.meters) for each in draft.files)
        if source.size > MOST_EXPORT_BYTES:
            raise InputError(f"Pasa de {in_megabytes(MOST_EXPORT_BYTES)}. Repártalo en varios archivos.")
        answers: dict[str, Any] = file.answers
        exports = (
            read_export(file.name, source, Choices(**answers), portal().settings.policy.limits)
            if room
            else []
        )
        if not 0 < len(exports) <= room:
            raise InputError(
                f"La página lee hasta {MOST_METERS:,} medidores a la vez. Suba este archivo aparte."
            )
    except QuestionError as asked:
        file.answers.pop(asked.choice, None)
        earlier = (question for question in file.questions if question.choice != asked.choice)
        file.questions = [*earlier, Question(asked.choice, str(asked), asked.options)]
    except InputError as error:
        file.problem, file.is_passed_over = str(error), is_passed_over(error, source, sources)
    else:
        for export in exports:
            months, channels = Counter[str](), (export.active, export.reactive)
            for day, count in days_of(export.active.ends).items():
                months[period_of(day)] += count
            factors, codes = [str(channel.factor) for channel in channels], typed.get(export.heading.meter)
            kwh = round(sum(export.active.values.tolist()) * export.active.factor)
            file.meters.append(ReadMeter(export.heading, months, factors, len(arrays), kwh, codes=codes))
            arrays += [array for channel in channels for array in (channel.ends, channel.values)]


def _stored(arrays: Sequence[Rows]) -> str:
    content = io.BytesIO()
    for array in arrays:
        np.save(content, array, allow_pickle=False)
    return blobs.write(portal().db, Attachment(None, content).pieces()).id


def _arrays(blob_id: str) -> list[Rows]:
    data = b"".join(temporary_uploads.pieces_of(blob_id))
    content, arrays = io.BytesIO(data), []
    while content.tell() < len(data):
        arrays.append(np.load(content))
    return arrays
