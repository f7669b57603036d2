"""Opens the uploaded files and recognises the table in each of their members and sheets."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from validators.context.findings import Origin
from validators.model.layouts import LAYOUTS
from validators.reading.containers.sources import Source, Unpacker
from validators.reading.containers.workbooks import FORM_WORKBOOK
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.conventions import AMBIGUOUS
from validators.reading.notes import FILE_EMPTY, Note, UnreadableError
from validators.reading.sheets import is_template
from validators.reading.structure.resemblance import are_row_numbers, count_values, is_summary
from validators.reading.structure.shape import (
    FIELD_COUNT,
    LINE_UNEXPLAINED,
    TABLE_UNKNOWN,
    DoubtfulColumnsError,
)
from validators.reading.tables import NO_ANSWERS, Answers, Table
from validators.reading.text import quoting
from validators.reading.text.lines import shown_line
from validators.reading.units import UNIT
from validators.reading.wording import printable
from validators.report.policy import Limits

_LONGEST_NAME = 250
_ROWS_JUDGED = 2_000
_SUPPLY_OR_RUC = re.compile("(?i)CL[0-9]{4}|(?:1[0567]|20)[0-9]{9}")
_SUMMARY = re.compile(r"(?i)resumen|summary|\btotal(?:es| general)?$|din[aá]mica|pivot|suma de |cuadre")
_REFERENCE = re.compile(
    r"(?i)resumen|instruc|l[eé]{2}me|ayuda|ejemplo|car[aá]tula|portada|c[oó]digos|cat[aá]logo|maestro|^lista"
)
_ADJUSTMENT = re.compile(r"(?i)cr[eé]dito|d[eé]bito|ajuste|refactur|^n[/.]?[cd]\.?$|^[-(][0-9]")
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
    doubt: DoubtfulColumnsError | None = None

    @property
    def is_refused(self) -> bool:
        return any(not note.rule.is_form for note in self.notes)


def open_parts(
    uploads: Sequence[Upload],
    unpacker: Unpacker,
    limits: Limits,
    table: int | None,
    answers: Mapping[int, Answers] | None = None,
) -> Iterator[UploadPart]:
    """`answers` go by a member's or a sheet's position in its upload."""
    for number, upload in enumerate(uploads):
        try:
            sources = unpacker.sources(upload.path)
        except UnreadableError as error:
            yield UploadPart(upload, Origin((number, 0), _name(upload.name), None), notes=error.notes)
            continue
        opened = [
            _open(source, limits, table, len(sources) == 1, (answers or {}).get(position, NO_ANSWERS))
            for position, source in enumerate(sources)
        ]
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
                doubt = found if isinstance(found, DoubtfulColumnsError) else None
                yield UploadPart(upload, origin, notes=found.notes, doubt=doubt)


def _name(name: str) -> str:
    return printable(name[:_LONGEST_NAME])


def _open(
    source: Source, limits: Limits, number: int | None, is_alone: bool, answers: Answers
) -> Table | UnreadableError:
    """Among several, a source that is plainly some table is that one, whichever was named."""
    try:
        layouts = [LAYOUTS[number]] if number and is_alone else list(LAYOUTS.values())
        table = Table(source, layouts, limits, answers=answers)
        table.require_rows()
    except UnreadableError as error:
        return _open(source, limits, number, True, answers) if number and not is_alone else error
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


def _unread_data(sheet: Source) -> Note | None:
    """A supply's code or a RUC beside a figure is data, unless the sheet is a summary or a reference."""
    name, rows = sheet.path[-1], _first_rows(sheet)
    says_summary = any(map(_SUMMARY.search, (name, *(next(filter(None, cells)) for cells in rows))))
    is_adjustment = any(map(_ADJUSTMENT.search, chain([name], *rows)))  # credit notes have a total too
    if _REFERENCE.search(name) or (says_summary and not is_adjustment):
        return None
    is_numbered = len(rows) > 1 and are_row_numbers(rows, 0)
    for cells in (cells[is_numbered:] for cells in rows):
        others = [cell for cell in cells if not _SUPPLY_OR_RUC.fullmatch(cell)]
        if len(others) < len(cells) and count_values(others):
            shown = shown_line(" ".join(cells))
            message = (
                f"La hoja «{name}» no es ninguna tabla, pero tiene datos como «{shown}». Páselos a su "
                "tabla o, si solo los resume, ocúltela o llámela «Resumen»."
            )
            return Note(LINE_UNEXPLAINED, message, None, shown)
    return None


def _why_skipped(sheet: Source, found: Table | UnreadableError) -> list[Note]:
    """The portal's template tells its user to leave blank the sheets that are not needed."""
    name = sheet.path[-1]
    if _is_blank(found):
        lines = [CELL_SEPARATOR.join(cells) for cells in _first_rows(sheet)]
        if len(lines) == 1 and any(is_template(name, lines[0], layout) for layout in LAYOUTS.values()):
            return []
    if not sheet.is_hidden and (unread := _unread_data(sheet)):
        return [unread]
    why = "está oculta" if sheet.is_hidden else "no contiene filas de ninguna tabla"
    return [Note(FORM_WORKBOOK, f"Se omitió la hoja «{name}», que {why}.")]
