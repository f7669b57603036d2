"""Catalog files, a folder or a zip of them, read into an update."""

import csv
import difflib
import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from catalogs.building import build, content_hash
from catalogs.errors import Problem
from catalogs.kinds import folded
from catalogs.merging import merge
from catalogs.snapshot import Catalogs
from catalogs.tables import TABLES
from catalogs.updates import CatalogUpdate, UpdateRow

_NOTES = re.compile(r"(readme|leeme|lea_?me|license|licencia|notas?|notes?)\b.*|.*\.md")
_LITTER = re.compile(r"\..*|~\$.*|thumbs\.db|desktop\.ini")
_CATALOG = re.compile(r"([a-z_]+)(?: ?\([0-9]+\))?(?:\.csv|\.txt|\.tsv|\.xlsx)*(?:\.gz)?")


def load_catalogs(folder: Path | None) -> Catalogs:
    """For offline use: the built-in catalogs, and those of the folder. Raises CatalogError."""
    rows = merge({}, read_catalog_folder(folder)).rows if folder else {}
    return build(rows, content_hash(rows))


def read_catalog_folder(folder: Path) -> CatalogUpdate:
    """A single file, such as a zip, may stand for the folder."""
    paths = sorted(path for path in folder.iterdir() if path.is_file()) if folder.is_dir() else [folder]
    return read_catalog_files((path.name, path) for path in paths)


def read_catalog_files(files: Iterable[tuple[str, Path]]) -> CatalogUpdate:
    """Each file comes with the name it was uploaded under. What is wrong is raised by `merge`."""
    update = CatalogUpdate()
    for name, path in files:
        if name.lower().endswith(".zip"):
            try:
                with zipfile.ZipFile(path) as archive:
                    for member in archive.infolist():
                        if not member.is_dir():
                            _read(update, member.filename, archive.read(member))
            except (zipfile.BadZipFile, zlib.error):
                update.problems.append(Problem(name, None, "el zip está dañado."))
        else:
            _read(update, name, path.read_bytes())
    return update


def _read(update: CatalogUpdate, name: str, content: bytes) -> None:
    base = folded(PureWindowsPath(name).name)
    if _NOTES.fullmatch(base) or _LITTER.fullmatch(base):
        return
    match = _CATALOG.fullmatch(base)
    if not match or match[1] not in TABLES:
        update.problems.append(Problem(name, None, _no_catalog(base)))
        return
    reader = csv.DictReader(io.StringIO(content.decode("utf-8-sig", "replace"), newline=""), restval="")
    update.rows.setdefault(match[1], []).extend(UpdateRow(name, reader.line_num, row) for row in reader)


def _no_catalog(name: str) -> str:
    known = [table.file_name for table in TABLES.values()]
    if nearest := difflib.get_close_matches(name, known, n=1, cutoff=0.75):
        return f"no es el nombre de un catálogo. ¿Quiso decir {nearest[0]}?"
    return f"no es el nombre de un catálogo. Quítelo, o llámelo como uno de estos: {', '.join(known)}."
