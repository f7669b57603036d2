"""Reads a workbook's sheets: calamine's values, with the details that a scan of the file adds."""

import io
import json
import shutil
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, repeat
from pathlib import Path
from threading import Lock
from typing import IO
from xml.parsers.expat import ExpatError

import numpy as np

from validators.reading.arrays import Mask, Positions
from validators.reading.containers import archives
from validators.reading.containers.workbooks import cell_values, details
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.containers.workbooks.details import (
    Area,
    HiddenRow,
    Look,
    NumberFormat,
    Replacement,
    Scanner,
)
from validators.reading.containers.workbooks.ods import OdsScanner
from validators.reading.containers.workbooks.package import Package, part_name
from validators.reading.containers.workbooks.xls import XlsScanner
from validators.reading.containers.workbooks.xlsb import XlsbScanner
from validators.reading.containers.workbooks.xlsx import XlsxScanner
from validators.reading.notes import FILE_TOO_LARGE, Note, UnreadableError, unreadable
from validators.report.policy import Limits

OLE_MAGIC = b"\xd0\xcf\x11\xe0"
LARGE_BYTES = 16 * 1024**2
"""Unpacked. In a smaller workbook, loading polars would cost more than reading by columns saves."""

_BASE_SECONDS, _BYTES_A_SECOND = 30, 1_000_000  # of processor time: some thirty times what it takes
_PIECE = 1024**2
_SENT_FROM_OUTSIDE = (1, 2, 9, 15)  # SIGHUP, SIGINT, SIGKILL and SIGTERM, which say nothing of the workbook
_SCANNING = Lock()  # batches are read in threads, and a workbook has one stream

_Replacements = list[tuple[int, str]]
"""Of one row: each column and its text."""


@dataclass(eq=False)
class SourceSheet:
    """What a sheet's text does not tell. `hidden_rows` has only rows that hold something.

    `struck` has, by row, the columns of the cells that are struck through.
    """

    name: str
    _scanner: Scanner
    is_hidden: bool = False
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[int, list[int]] = field(default_factory=dict)
    _merged: list[Area] = field(default_factory=list)
    _hidden: set[int] = field(default_factory=set)
    _replacements: dict[int, _Replacements] = field(default_factory=dict)
    _formats: dict[frozenset[int], dict[tuple[int, int], NumberFormat]] = field(default_factory=dict)

    @property
    def format_codes(self) -> Collection[str]:
        with _SCANNING, _refusing_damage():
            return self._scanner.format_codes

    def is_covered(self, rows: Positions, column: int) -> Mask:
        """Which of those cells are merged into another. The rows are in order."""
        covered = np.zeros(len(rows), np.bool_)
        for area in (area for area in self._merged if column in area.columns):
            first = area.rows.start + (column == area.columns.start)
            covered[slice(*np.searchsorted(rows, (first, area.rows.stop)))] = True
        return covered

    def add(self, detail: HiddenRow | Area | Replacement) -> None:
        if isinstance(detail, HiddenRow):
            self._hidden.add(detail.row)
        elif isinstance(detail, Replacement):
            if not (0 < detail.row <= details.LAST_ROW and 0 <= detail.column <= details.LAST_COLUMN):
                raise details.damaged()
            self._replacements.setdefault(detail.row, []).append(_shared(detail.column, detail.text))
        elif detail.look is Look.MERGED:
            self._merged.append(detail)
        elif detail.look is Look.HIDDEN:
            self.hidden_columns.update(detail.columns[: details.LAST_COLUMN])
        else:
            for row in detail.rows:
                self.struck.setdefault(row, []).extend(detail.columns)

    def amended(self, text: IO[bytes]) -> Iterator[bytes]:
        """The text with its replacements. It notes which of the hidden rows hold something."""
        if not (self._hidden or self._replacements):
            yield from archives.pieces(text)
            return
        piece, last = bytearray(), max(self._replacements, default=0)
        for row, line in enumerate(chain(text, repeat(b"")), 1):
            if not line and row > last:
                break
            if row in self._replacements:
                cells = line.decode().removesuffix("\n").split(CELL_SEPARATOR)
                for column, replacement in self._replacements.pop(row):
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = replacement
                line = f"{CELL_SEPARATOR.join(cells)}\n".encode()
            if row in self._hidden and len(line) > 1:
                self.hidden_rows.append(row)
            piece += line or b"\n"
            if len(piece) > _PIECE:
                yield bytes(piece)
                piece.clear()
        yield bytes(piece)

    def number_formats(self, columns: Collection[int]) -> Mapping[tuple[int, int], NumberFormat]:
        """Of the number and date cells in those columns, by row and column. It scans the sheet again."""
        wanted = frozenset(columns)
        with _SCANNING, _refusing_damage():
            if wanted not in self._formats:
                found = (d for d in self._scanner.scan(self.name, wanted) if isinstance(d, NumberFormat))
                self._formats[wanted] = {(cell.row, cell.column): cell for cell in found}
        return self._formats[wanted]


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return not {"[content_types].xml", "mimetype"}.isdisjoint(map(part_name, archive.namelist()))


def read_whole(data: bytes, limits: Limits) -> list[tuple[SourceSheet, bytes]]:
    """Each sheet of a small workbook with its text, even if it has none."""
    budget, stream = archives.Budget(limits), io.BytesIO(data)
    archive = None if data.startswith(OLE_MAGIC) else archives.open_zip(stream, budget)
    return [
        (sheet, b"".join(map(budget.paid_for, text))) for sheet, text in read_sheets(stream, archive, budget)
    ]


def read_sheets(
    stream: IO[bytes], archive: zipfile.ZipFile | None, budget: archives.Budget
) -> Iterator[tuple[SourceSheet, Iterator[bytes]]]:
    """Each sheet, with its text to consume before the next. An .xls is no zip, and has no `archive`."""
    with _refusing_damage():
        scanner = _scanner(stream, archive)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        with (folder / cell_values.WORKBOOK_FILE).open("wb") as copy:
            stream.seek(0)
            shutil.copyfileobj(stream, copy)
            size = archives.unpacked_size(archive) if archive else copy.tell()
        by_columns = _suits_columns(scanner, size)
        with _calamine(folder, size, budget, by_columns) as process:
            if archive is None:  # xlrd has no limits of its own, so it gets only what calamine could read
                listed, scanned = _sheets_read(process, budget), _scan(scanner)
            else:
                scanned = _scan(scanner)
                is_misled = by_columns and not _suits_columns(scanner, size)
                listed = [] if is_misled else _sheets_read(process, budget)
        if by_columns and not listed:
            with _calamine(folder, size, budget, False) as process:
                listed = _sheets_read(process, budget)
        budget.count_members(len(listed))
        for number, (name, is_hidden) in enumerate(listed):
            sheet = scanned.get(name) or SourceSheet(name, scanner)
            sheet.is_hidden = is_hidden
            with (folder / str(number)).open("rb") as text:
                yield sheet, sheet.amended(text)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        with archives.refusing_damage():
            yield
    except (ExpatError, struct.error, LookupError, ValueError, OverflowError) as error:
        raise details.damaged() from error


def _scanner(stream: IO[bytes], archive: zipfile.ZipFile | None) -> Scanner:
    if archive is None:
        return XlsScanner(stream)
    if "content.xml" in archive.namelist():
        return OdsScanner(archive)
    package = Package(archive)
    return XlsbScanner(package) if package.main.endswith(".bin") else XlsxScanner(package)


def _suits_columns(scanner: Scanner, size: int) -> bool:
    with _refusing_damage():
        return size > LARGE_BYTES and isinstance(scanner, XlsxScanner) and scanner.types_show_in_text()


def _scan(scanner: Scanner) -> Mapping[str, SourceSheet]:
    """The sheets that have some detail, by name."""
    sheets: dict[str, SourceSheet] = {}
    with _refusing_damage():
        for detail in scanner.scan():
            if not isinstance(detail, NumberFormat):
                if detail.sheet not in sheets:
                    sheets[detail.sheet] = SourceSheet(detail.sheet, scanner)
                sheets[detail.sheet].add(detail)
    return sheets


@lru_cache(maxsize=1024)
def _shared(column: int, text: str) -> tuple[int, str]:
    """One object for the million rows that may have the same replacement."""
    return column, text


@contextmanager
def _calamine(
    folder: Path, size: int, budget: archives.Budget, by_columns: bool
) -> Iterator["subprocess.Popen[bytes]"]:
    limits = (budget.limits.unpacked_bytes, budget.most_members, _BASE_SECONDS + size // _BYTES_A_SECOND)
    command = [
        sys.executable,
        "-P",
        cell_values.__file__,
        str(folder),
        *map(str, limits),
        str(int(by_columns)),
    ]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def _sheets_read(process: "subprocess.Popen[bytes]", budget: archives.Budget) -> list[tuple[str, bool]]:
    printed, complaint = process.communicate()
    status = process.returncode
    if status == 0:
        return [(name, is_hidden) for name, is_hidden in json.loads(printed)]
    if status == cell_values.EXIT_TOO_MANY_SHEETS:
        budget.count_members(budget.most_members + 1)
    if status == cell_values.EXIT_PASSWORD:
        raise unreadable("El libro tiene contraseña. Guárdelo sin ella.")
    if status == cell_values.EXIT_TOO_LARGE or b"memory allocation" in complaint:
        most = budget.limits.unpacked_bytes
        message = (
            f"El libro, una vez abierto, supera el límite de {most:,} bytes. Si la tabla no es tan grande, "
            "hay un valor suelto muy lejos de ella: búsquelo con Ctrl+Fin y bórrelo."
        )
        raise UnreadableError(Note(FILE_TOO_LARGE, message, expected=str(most)))
    if status == cell_values.EXIT_DAMAGED or (status < 0 and -status not in _SENT_FROM_OUTSIDE):
        raise details.damaged()
    raise RuntimeError(f"The workbook reader exited with {status}: {complaint.decode(errors='replace')}")
