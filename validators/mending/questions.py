"""Asks what the reader could not settle, and reads an upload again with the clerk's replies."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import polars as pl

from validators.engine.uploads import Upload, UploadPart, open_parts
from validators.mending.edits import EditError
from validators.mending.rows import Rows, consume
from validators.model.layouts import SUPPLIER, Field, Kind, Row
from validators.reading.arrays import Mask
from validators.reading.containers.sources import Unpacker
from validators.reading.conventions import Hint
from validators.reading.notes import Note, UnreadableError
from validators.reading.structure.shape import LINE_UNEXPLAINED, DoubtfulColumnsError, OtherLine, Places
from validators.reading.tables import Answers, Table
from validators.reading.text.lines import PADDING
from validators.reading.units import NUMERIC_KINDS
from validators.reading.values.columns import read_column
from validators.reading.wording import excerpt, printable
from validators.report.policy import Limits

KEEP, OMIT = "keep", "omit"

_MARK, _ORDER = "mark", "order"
_MARKS = {"point": Hint.POINT, "comma": Hint.COMMA}
_ORDERS = {"day": Hint.DAY_FIRST, "month": Hint.MONTH_FIRST, "year": Hint.YEAR_FIRST}
_MOST_LINES = 100  # a file with more is quicker to mend where it came from
_MISSING = "(falta)"


@dataclass(frozen=True, slots=True)
class Question:
    """A doubt about the report's `file`. `key` tells it from the file's others, and `options` go by value."""

    file: str
    key: str
    text: str
    options: dict[str, str]
    detail: str = ""


@dataclass(frozen=True, slots=True)
class Reply:
    """The option chosen for a question. `question` and `answer` are their words, for the record."""

    file: str
    key: str
    value: str
    question: str = ""
    answer: str = ""


def questions_of(upload: Upload, replies: Sequence[Reply], limits: Limits) -> list[Question]:
    """A file's other doubts show only once the `replies` have placed its columns."""
    questions: list[Question] = []
    with Unpacker(limits) as unpacker, Unpacker(limits) as again:
        parts = list(open_parts([upload], unpacker, limits, None))
        for part in parts:
            questions += _about_columns(part.origin.name, part.doubt) if part.doubt else ()
        with suppress(EditError):
            parts = answered(parts, [r for r in replies if r.key not in (_MARK, _ORDER)], again, limits)
        for part in parts:
            with suppress(UnreadableError):
                questions += _about_rows(part, limits)
    return questions


def answered(
    parts: list[UploadPart], replies: Sequence[Reply], unpacker: Unpacker, limits: Limits
) -> list[UploadPart]:
    """The parts of one upload, opened as the replies say. Raises EditError where they misplace a field.

    The `unpacker` must be a new one, since each counts what it opens against the limits.
    """
    answers = {}
    for position, part in enumerate(parts):
        if said := {reply.key: reply.value for reply in replies if reply.file == part.origin.name}:
            places = _places(part.origin.name, part.doubt, said) if part.doubt else None
            answers[position] = Answers(
                _MARKS.get(said.get(_MARK, "")), _ORDERS.get(said.get(_ORDER, "")), places
            )
    if not answers:
        return parts
    return list(open_parts([parts[0].upload], unpacker, limits, None, answers))


def line_reply(note: Note, replies: Sequence[Reply]) -> str | None:
    """What was replied about the line of that note, or about its sheet if it has no line."""
    own = (reply.value for reply in replies if reply.key == _line_key(note))
    return next(own, None) if note.rule is LINE_UNEXPLAINED else None


def omitted(rows: Rows, table: Table, replies: Sequence[Reply]) -> Mask:
    """Which of these rows, marked as annulled or struck through, the clerk leaves out."""
    lines = [note.line for note in table.notes if line_reply(note, replies) == OMIT] if replies else []
    return np.isin(rows.lines, np.array(lines, np.intp))


def kept_lines(table: Table, replies: Sequence[Reply]) -> list[Row]:
    """Once the table has been read, the lines that were no rows and that the clerk says are."""
    others = (note for note in table.notes if isinstance(note, OtherLine))
    return [_as_row(line, table) for line in others if line_reply(line, replies) == KEEP]


def _as_row(line: OtherLine, table: Table) -> Row:
    """The line with the file's supplier, and a mark in each key that it lacks, so that it reads as a row."""

    def value(cell: str, field: Field) -> str:
        read = read_column(pl.Series([cell]), field, table.conventions).text()[0] or cell.strip(PADDING)
        return read or _MISSING * (field.number in table.layout.key and field.required)

    supplier = table.sample.field(SUPPLIER.number)[0] if table.sample else None
    return tuple(map(value, (supplier or "", *table.shape.values(line.cells)[1:]), table.layout.fields))


def _line_key(note: Note) -> str:
    return f"line_{note.line or 0}"


def _free_fields(doubt: DoubtfulColumnsError) -> dict[str, Field]:
    return {str(field.number): field for field in doubt.layout.fields if field not in doubt.settled.values()}


def _about_columns(file: str, doubt: DoubtfulColumnsError) -> Iterator[Question]:
    options = {number: f"{number}. {field.label}" for number, field in _free_fields(doubt).items()}
    for position, (name, values) in doubt.doubtful.items():
        text = f"¿Qué campo es la columna {position + 1}, «{printable(name)}»?"
        detail = f"Sus primeros valores: {' · '.join(filter(None, excerpt(values)))}" if any(values) else ""
        yield Question(file, f"column_{position}", text, options | {OMIT: "Ninguno: omitirla"}, detail)


def _places(file: str, doubt: DoubtfulColumnsError, said: dict[str, str]) -> Places:
    free = _free_fields(doubt)
    chosen = {position: said.get(f"column_{position}") for position in doubt.doubtful}
    if None in chosen.values():
        raise EditError(f"Falta decir qué campo es alguna columna de «{file}».")
    for number, field in free.items():
        if list(chosen.values()).count(number) != 1:
            raise EditError(
                f"En «{file}», una columna, y solo una, debe ser el campo {number}: {field.label}."
            )
    return {**doubt.settled, **{position: free[n] for position, n in chosen.items() if n in free}}


def _about_rows(part: UploadPart, limits: Limits) -> list[Question]:
    file, table = part.origin.name, part.table
    questions = consume(part, table, limits, lambda rows: _about_values(file, rows)) if table else []
    notes = [note for note in (table.notes if table else part.notes) if note.rule is LINE_UNEXPLAINED]
    if len(notes) > _MOST_LINES or part.doubt:
        return questions
    for note in notes:
        if table is None:
            text, options = "¿Se omite esta hoja?", {OMIT: "Sí: no tiene datos que deba presentar"}
        else:
            text, options = f"¿Es una fila la línea {note.line}?", {OMIT: "No: omitirla"}
            if not isinstance(note, OtherLine):
                options[KEEP] = "Sí: vale tal como está"
            elif all(p in table.shape.places for p, cell in enumerate(note.cells) if cell):
                options[KEEP] = "Sí: conservarla, para completar luego lo que le falta"
        questions.append(Question(file, _line_key(note), text, options, printable(note.message)))
    return questions


def _about_values(file: str, batches: Iterator[Rows]) -> list[Question]:
    found: dict[str, Question] = {}
    for rows in batches:
        for field in (column.field for column in rows.batch.columns if rows.ambiguous(column.field).any()):
            value = excerpt([rows.written(field).filter(rows.ambiguous(field))[0]])[0]
            if question := value and _about_value(file, field, value):
                found.setdefault(question.key, question)
    return list(found.values())


def _about_value(file: str, field: Field, value: str) -> Question | None:
    detail = f"Por ejemplo, {field.header} dice «{value}»."
    if field.kind in NUMERIC_KINDS:
        options = {
            "point": "El punto: 1,250 son mil doscientos cincuenta",
            "comma": "La coma: 1,250 es uno y cuarto",
        }
        return Question(file, _MARK, "¿Qué signo separa los decimales?", options, detail)
    if field.kind not in (Kind.DATE, Kind.PERIOD, Kind.STAMP):
        return None
    options = {"day": "El día: 03/04 es el 3 de abril", "month": "El mes: 03/04 es el 4 de marzo"}
    if not any(len(part) == len("2013") for part in re.findall("[0-9]+", value)):
        if field.kind is not Kind.STAMP:
            return None  # only the clerk's own edit can give the year its four digits
        options["year"] = "El año: 13/04/03 es el 3 de abril de 2013"
    return Question(file, _ORDER, "¿Qué va primero en las fechas?", options, detail)
