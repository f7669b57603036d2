"""Writes an uploaded file again, in canonical form and with some edits, a batch of rows at a time."""

import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import numpy as np
import polars as pl

from validators.engine.uploads import Upload, UploadPart, open_parts
from validators.mending.edits import AppliedEdit, Drop, DroppedRow, Edit, EditError, FieldEditor, RowDropper
from validators.mending.questions import OMIT, Reply, answered, kept_lines, line_reply, omitted
from validators.mending.rows import Rows, consume, file_error, reopened
from validators.model import canonical
from validators.model.layouts import Field
from validators.reading.arrays import Mask
from validators.reading.containers.sources import Unpacker
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.notes import UnreadableError
from validators.reading.structure.shape import LINE_UNEXPLAINED
from validators.report.policy import Limits

_TEXT_SUFFIXES = (".txt", ".csv", ".tsv")
_ROWS_A_PIECE = 20_000
_EXTRA_CELL = "(fila con otro número de campos)"

Change = Edit | Drop | Reply
Applied = dict[Edit | Drop, AppliedEdit | DroppedRow]


@dataclass(frozen=True, slots=True)
class EditedUpload:
    """The text files that take an upload's place: one, or one for each member of a zip or workbook."""

    files: list[Upload]
    edits: Applied


@dataclass(slots=True)
class _Unresolved:
    """Counts what could read differently once the rest of the file is in canonical form."""

    rows: int = 0
    ambiguous: int = 0
    unsplit: int = 0

    def add(self, rows: Rows, edited: dict[Field, Mask], kept: Mask) -> None:
        self.rows += int(np.count_nonzero(kept))
        self.unsplit += int(np.count_nonzero(kept[list(rows.unsplit)]))
        for column in rows.batch.columns:
            as_it_was = kept & ~edited.get(column.field, np.False_)
            self.ambiguous += int(np.count_nonzero(rows.ambiguous(column.field) & as_it_was))


def edit_upload(upload: Upload, edits: Sequence[Change], folder: Path, limits: Limits) -> EditedUpload:
    """Raises EditError. The files are written in `folder`, which must be empty."""
    result = EditedUpload([], {})
    with Unpacker(limits) as unpacker, Unpacker(limits) as again:
        parts = list(open_parts([upload], unpacker, limits, None))
        parts = answered(parts, _replies(edits), again, limits)
        names = [part.origin.name for part in parts]
        if stray := next((edit for edit in edits if names.count(edit.file) != 1), None):
            raise EditError(f"«{stray.file}» no es una de las tablas de «{upload.name}».")
        for position, part in enumerate(parts):
            own = [edit for edit in edits if edit.file == part.origin.name]
            output = Upload(_text_name(part, is_alone=len(parts) == 1), folder / str(position))
            if not part.table and any(line_reply(note, _replies(own)) == OMIT for note in part.notes):
                continue
            if own:
                result.edits.update(_edit(part, own, output, limits))
            elif part.table or part.is_refused:
                _carry_over(part, output, limits)
            else:
                continue  # a sheet that validation skipped
            result.files.append(output)
    return result


def _replies(edits: Sequence[Change]) -> list[Reply]:
    return [reply for reply in edits if isinstance(reply, Reply)]


def _text_name(part: UploadPart, *, is_alone: bool) -> str:
    name = PurePosixPath(part.upload.name)
    if is_alone:
        return part.upload.name if name.suffix.lower() in _TEXT_SUFFIXES else f"{name.stem}.txt"
    member = part.origin.name.removeprefix(f"{part.upload.name}/").replace("/", " - ")
    is_text = part.table is None or member.lower().endswith(_TEXT_SUFFIXES)
    return f"{name.stem} - {member}" + ("" if is_text else ".txt")


def _carry_over(part: UploadPart, output: Upload, limits: Limits) -> None:
    """A member with no edits keeps its bytes. A sheet has none of its own, so it becomes text."""
    if part.table and part.table.source.is_sheet and not file_error(part):
        _edit(part, [], output, limits)
        return
    with reopened(part, limits) as source, output.path.open("wb") as copy:
        if source.is_sheet and part.doubt:  # as text, it would not show which of its columns are hidden
            raise _not_editable(part, str(part.doubt))
        if source.is_sheet:
            copy.writelines(line.replace(CELL_SEPARATOR.encode(), b"\t") for line in source.stream)
        else:
            shutil.copyfileobj(source.stream, copy)


def _edit(part: UploadPart, edits: Sequence[Change], output: Upload, limits: Limits) -> Applied:
    """Rewriting the other numbers could decide whether `1,250` means 1.25 or 1250. Then they stay as typed.

    The result is read back, unless it is a Table 4 with nothing unresolved: that may be long, and a row of
    it keeps a key whichever one an edit spoils.
    """
    for as_written in (False, True):
        applied, unresolved = _rewrite(part, edits, output.path, limits, as_written=as_written)
        is_plain_load = part.origin.table == 4 and not (unresolved.ambiguous or unresolved.unsplit)
        if is_plain_load or _unresolved_in(output, limits) == unresolved:
            return applied
    raise EditError(
        f"Tras el cambio, otras partes de «{part.origin.name}» se leerían de otro modo: hay valores con dos "
        "lecturas, o filas sin clave o con otro número de campos. Corríjalos todos, o reemplace el archivo."
    )


def _rewrite(
    part: UploadPart, edits: Sequence[Change], path: Path, limits: Limits, *, as_written: bool
) -> tuple[Applied, _Unresolved]:
    if not (table := part.table):
        raise _not_editable(part, file_error(part) or "No contiene ninguna tabla.")
    by_field: defaultdict[int, list[Edit]] = defaultdict(list)
    for edit in edits:
        if isinstance(edit, Edit):
            by_field[edit.field].append(edit)
    dropper = RowDropper([drop for drop in edits if isinstance(drop, Drop)], table)
    replies = _replies(edits)

    def write(batches: Iterator[Rows]) -> tuple[list[FieldEditor], _Unresolved]:
        editors, unresolved = [FieldEditor(group, table) for group in by_field.values()], _Unresolved()
        with path.open("wb") as output:
            for rows in batches:
                text, kept = rows.written if as_written else rows.cells, dropper.kept(rows)
                kept = kept & ~omitted(rows, table, replies)
                cells, edited = {field: text(field) for field in table.layout.fields}, {}
                for editor in editors:
                    cells[editor.field], edited[editor.field] = editor.apply(rows, cells[editor.field], kept)
                output.writelines(_lines(cells, rows.unsplit, kept))
                unresolved.add(rows, edited, kept)
            added = kept_lines(table, replies)
            output.writelines(canonical.line(row).encode() for row in added)
            unresolved.rows += len(added)
        return editors, unresolved

    try:
        editors, unresolved = consume(part, table, limits, write)
    except UnreadableError as error:
        raise _not_editable(part, str(error)) from None
    if cause := file_error(part, lambda note: line_reply(note, replies) is not None):
        raise _not_editable(part, cause)
    for editor in editors:
        editor.require_all_applied()
    dropper.require_all_applied(rows_left=unresolved.rows)
    applied: Applied = {edit: done for editor in editors for edit, done in editor.applied.items()}
    applied.update(dropper.dropped.items())
    return applied, unresolved


def _not_editable(part: UploadPart, cause: str) -> EditError:
    is_asked = part.doubt or any(n.rule is LINE_UNEXPLAINED for n in (part.table or part).notes)
    remedy = "responda todo lo que se pregunta de él, o reemplácelo" if is_asked else "reemplácelo"
    return EditError(f"«{part.origin.name}» no puede corregirse celda por celda: {remedy}. {cause}")


def _lines(cells: dict[Field, pl.Series], unsplit: dict[int, list[str]], kept: Mask) -> Iterator[bytes]:
    frame = pl.DataFrame({str(field.number): column for field, column in cells.items()})
    pieces = map(canonical.lines, frame.filter(kept).iter_slices(_ROWS_A_PIECE))
    if not unsplit:
        yield from pieces
        return
    lines = (line for piece in pieces for line in piece.splitlines(keepends=True))
    for position, line in zip(np.flatnonzero(kept).tolist(), lines, strict=True):
        if (written := unsplit.get(position)) is None:
            yield line
        else:
            # Under a header with more columns, a short row may have as many cells as the table has fields.
            yield canonical.line((*written, *[_EXTRA_CELL] * (len(written) == len(cells)))).encode()


def _unresolved_in(file: Upload, limits: Limits) -> _Unresolved | None:
    def count(batches: Iterator[Rows]) -> _Unresolved:
        unresolved = _Unresolved()
        for rows in batches:
            unresolved.add(rows, {}, np.ones(len(rows.lines), np.bool_))
        return unresolved

    with Unpacker(limits) as unpacker:
        (part,) = open_parts([file], unpacker, limits, None)
        try:
            return consume(part, part.table, limits, count) if part.table else None
        except UnreadableError:
            return None
