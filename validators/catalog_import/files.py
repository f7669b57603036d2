"""Reads catalog files, a folder or a zip of them, into one update."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

from catalogs.building import build, content_hash
from catalogs.errors import Problem
from catalogs.merging import merge
from catalogs.snapshot import Catalogs
from catalogs.updates import CatalogUpdate
from validators.catalog_import.recognition import base_name, recognise
from validators.catalog_import.rows import LIMITS, problems_of, read_catalog
from validators.reading.containers.sources import Source, Unpacker
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.notes import UnreadableError
from validators.reading.structure.shape import TABLE_UNKNOWN

_NOTES = re.compile(r"(readme|leeme|license|licencia|notas?|notes?)(?![a-z]).*|.*\.md")
_CLUTTER = re.compile(r"\..*|~\$.*|thumbs\.db|desktop\.ini")


def load_catalogs(folder: Path | None) -> Catalogs:
    """The built-in catalogs with those of the folder, for offline use. Raises CatalogError."""
    rows = merge({}, read_catalog_folder(folder)).rows if folder else {}
    return build(rows, content_hash(rows))


def read_catalog_folder(folder: Path) -> CatalogUpdate:
    """A single file, such as a zip, may stand for the folder."""
    if not folder.is_dir():
        return read_catalog_files([(folder.name, folder)])
    entries = sorted(folder.iterdir())
    update = read_catalog_files((path.name, path) for path in entries if path.is_file())
    for inner in (path for path in entries if path.is_dir() and not _is_skipped(path.name)):
        # With nothing else to read, the folder given was probably the one above the catalogs.
        remarks = update.notices if update.rows else update.problems
        remarks.append(Problem(inner.name, None, "es una subcarpeta, y no se lee lo que contiene."))
    return update


def read_catalog_files(files: Iterable[tuple[str, Path]]) -> CatalogUpdate:
    """Each file comes with the name it was uploaded under. What is wrong is raised by `merge`."""
    update = CatalogUpdate()
    with Unpacker(LIMITS, skips=_is_skipped) as unpacker:
        for name, path in files:
            if not _is_skipped(name):
                try:
                    sources = unpacker.sources(path)
                except UnreadableError as error:
                    update.problems += problems_of(name, error.notes)
                    continue
                for file, group in groupby(sources, partial(_file_name, name)):
                    _read_file(update, file, list(group))
    return update


def _file_name(upload: str, source: Source) -> str:
    """That of the innermost member of a zip, or else the upload's."""
    return (upload, *source.path)[-1 - source.is_sheet]


def _read_file(update: CatalogUpdate, file: str, sources: Sequence[Source]) -> None:
    """A workbook may have a catalog on each sheet, and sheets of other things beside them."""
    visible = [source for source in sources if not source.is_hidden]
    unknown: list[Problem] = []
    for source in sources:
        name = f"{file}/{source.path[-1]}" if sources[1:] and source.is_sheet else file
        if source.is_hidden:
            (update.notices if visible else update.problems).append(
                Problem(name, None, "la hoja está oculta, y no se lee.")
            )
            continue
        try:
            names = (file, source.path[-1]) if source.is_sheet else (file,)
            read_catalog(update, recognise(source, names), name, source)
        except UnreadableError as error:
            is_other_sheet = source.is_sheet and error.notes[0].rule is TABLE_UNKNOWN and _is_prose(source)
            (unknown if is_other_sheet else update.problems).extend(problems_of(name, error.notes))
    if len(unknown) == len(visible):
        update.problems += unknown
    else:
        update.notices += [Problem(p.file, None, "la hoja no es un catálogo, y no se lee.") for p in unknown]


def _is_prose(sheet: Source) -> bool:
    """Whether it has one value a row at most, as a page of notes does."""
    sheet.stream.seek(0)
    return not any(CELL_SEPARATOR in line.decode().lstrip(CELL_SEPARATOR) for line in sheet.stream)


def _is_skipped(path: str) -> bool:
    name = base_name(path)
    return bool(_NOTES.fullmatch(name) or _CLUTTER.fullmatch(name))
