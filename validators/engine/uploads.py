"""Opens the uploaded files and recognises the table in each of their members and sheets."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from validators.context.findings import Origin
from validators.model.layouts import LAYOUTS
from validators.reading.containers.sources import Source, Unpacker
from validators.reading.containers.workbooks import FORM_WORKBOOK
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.conventions import AMBIGUOUS
from validators.reading.notes import FILE_EMPTY, Note, UnreadableError
from validators.reading.sheets import is_template
from validators.reading.structure.resemblance import is_summary
from validators.reading.structure.shape import FIELD_COUNT, TABLE_UNKNOWN
from validators.reading.tables import Table
from validators.reading.text import quoting
from validators.reading.units import UNIT
from validators.reading.wording import printable
from validators.report.policy import Limits

_LONGEST_NAME = 250
_ROWS_JUDGED = 2_000
_HASHED_AT_ONCE = 4 * 1024**2


@dataclass(frozen=True, slots=True)
class Upload:
    """An uploaded file. `name` is what the user called it."""

    name: str
    path: Path

    def sha256(self) -> str:
        """In large pieces: its thread must wait for the interpreter before each one."""
        digest = hashlib.sha256()
        with self.path.open("rb") as file:
            while piece := file.read(_HASHED_AT_ONCE):
                digest.update(piece)
        return digest.hexdigest()


@dataclass(slots=True, eq=False)
class UploadPart:
    """One file, zip member or sheet. Without a `table` it was refused or skipped, as its `notes` say."""

    upload: Upload
    origin: Origin
    table: Table | None = None
    notes: Sequence[Note] = ()
    ignored_lines: int = 0

    @property
    def is_refused(self) -> bool:
        return any(not note.rule.is_form for note in self.notes)


def open_parts(
    uploads: Sequence[Upload], unpacker: Unpacker, limits: Limits, table: int | None
) -> Iterator[UploadPart]:
    for number, upload in enumerate(uploads):
        try:
            sources = unpacker.sources(upload.path)
        except UnreadableError as error:
            yield UploadPart(upload, Origin((number, 0), _name(upload.name), None), notes=error.notes)
            continue
        opened = [_open(source, limits, table, len(sources) == 1) for source in sources]
        skipped = [_skipped_lines(source, found) for source, found in zip(sources, opened, strict=True)]
        any_table = any(
            isinstance(found, Table) and lines is None for found, lines in zip(opened, skipped, strict=True)
        )
        for position, (source, found, lines) in enumerate(zip(sources, opened, skipped, strict=True)):
            name = _name("/".join((upload.name, *source.path)) if len(sources) > 1 else upload.name)
            origin = Origin((number, position), name, None)
            if any_table and lines is not None:
                yield UploadPart(upload, origin, notes=_why_skipped(source, found), ignored_lines=lines)
            elif isinstance(found, Table):
                yield UploadPart(upload, Origin(origin.order, name, found.layout.number), found)
            else:
                yield UploadPart(upload, origin, notes=found.notes)


def _name(name: str) -> str:
    return printable(name[:_LONGEST_NAME])


def _open(source: Source, limits: Limits, number: int | None, is_alone: bool) -> Table | UnreadableError:
    """Among several, a source that is plainly some table is that one, whichever was named."""
    try:
        table = Table(source, [LAYOUTS[number]] if number and is_alone else list(LAYOUTS.values()), limits)
        table.require_rows()
    except UnreadableError as error:
        return _open(source, limits, number, True) if number and not is_alone else error
    return table


def _skipped_lines(source: Source, found: Table | UnreadableError) -> int | None:
    """The lines of a sheet that may be left out beside a table: hidden, a blank form, notes or a summary."""
    if not source.is_sheet:
        return None
    if not source.is_hidden and not _is_blank(found):
        may_be_summary = found.layout.number == 4 if isinstance(found, Table) else _is_about_shape(found)
        if not (may_be_summary and is_summary(_first_rows(source))):
            return None
    source.stream.seek(0)
    return sum(1 for _ in source.stream)


def _is_blank(found: Table | UnreadableError) -> bool:
    return isinstance(found, UnreadableError) and found.notes[0].rule is FILE_EMPTY


def _is_about_shape(error: UnreadableError) -> bool:
    return error.notes[0].rule in (TABLE_UNKNOWN, FIELD_COUNT, AMBIGUOUS, UNIT)


def _first_rows(sheet: Source) -> list[list[str]]:
    sheet.stream.seek(0)
    rows = (quoting.split(line.decode().rstrip("\n"), CELL_SEPARATOR) for line in sheet.stream)
    return list(islice(filter(any, rows), _ROWS_JUDGED))


def _why_skipped(sheet: Source, found: Table | UnreadableError) -> list[Note]:
    """The portal's template tells its user to leave blank the sheets that are not needed."""
    name = sheet.path[-1]
    if _is_blank(found):
        lines = [CELL_SEPARATOR.join(cells) for cells in _first_rows(sheet)]
        if len(lines) == 1 and any(is_template(name, lines[0], layout) for layout in LAYOUTS.values()):
            return []
    why = "está oculta" if sheet.is_hidden else "no contiene filas de ninguna tabla"
    return [Note(FORM_WORKBOOK, f"Se omitió la hoja «{name}», que {why}.")]
