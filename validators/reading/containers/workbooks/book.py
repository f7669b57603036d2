"""Reads a workbook's sheets: calamine's values, with the details that a scan of the file adds."""

import io
import json
import shutil
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, repeat
from pathlib import Path
from threading import Lock
from typing import IO
from xml.parsers.expat import ExpatError

from validators.reading.containers import archives
from validators.reading.containers.workbooks import cell_values, details
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.containers.workbooks.details import HiddenRow, NumberFormat, Replacement, Scanner
from validators.reading.containers.workbooks.ods import OdsScanner
from validators.reading.containers.workbooks.package import Package, part_name
from validators.reading.containers.workbooks.xls import XlsScanner
from validators.reading.containers.workbooks.xlsb import XlsbScanner
from validators.reading.containers.workbooks.xlsx import XlsxScanner
from validators.reading.notes import FILE_TOO_LARGE, Note, UnreadableError, unreadable
from validators.report.policy import Limits

OLE_MAGIC = b"\xd0\xcf\x11\xe0"

_BASE_SECONDS, _BYTES_A_SECOND = 30, 1_000_000  # of processor time: some thirty times what it takes
_PIECE = 1024**2
_SENT_FROM_OUTSIDE = (1, 2, 9, 15)  # SIGHUP, SIGINT, SIGKILL and SIGTERM, which say nothing of the workbook
_SCANNING = Lock()  # batches are read in threads, and a workbook has one stream

_Replacements = list[tuple[int, str]]
"""Of one row: each column and its text."""


@dataclass(eq=False)
class SourceSheet:
    """What a sheet's text does not tell. `hidden_rows` has only rows that hold something."""

    name: str
    is_hidden: bool
    _scanner: Scanner
    hidden_rows: list[int] = field(default_factory=list)
    _formats: dict[frozenset[int], dict[tuple[int, int], NumberFormat]] = field(default_factory=dict)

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
        with _calamine(folder, size, budget) as process:
            if archive is None:  # xlrd has no limits of its own, so it gets only what calamine could read
                sheets, (hidden, replacements) = _sheets_read(process, budget), _scan(scanner)
            else:
                (hidden, replacements), sheets = _scan(scanner), _sheets_read(process, budget)
        budget.count_members(len(sheets))
        for number, (name, is_hidden) in enumerate(sheets):
            sheet = SourceSheet(name, is_hidden, scanner)
            with (folder / str(number)).open("rb") as text:
                as_read = not (hidden[name] or replacements[name])
                pieces = archives.pieces(text)
                yield sheet, pieces if as_read else _amended(text, sheet, hidden[name], replacements[name])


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


def _scan(scanner: Scanner) -> tuple[Mapping[str, set[int]], Mapping[str, dict[int, _Replacements]]]:
    """Each sheet's hidden rows, and its replacements by row."""
    hidden: defaultdict[str, set[int]] = defaultdict(set)
    replacements: defaultdict[str, dict[int, _Replacements]] = defaultdict(dict)
    with _refusing_damage():
        for detail in scanner.scan():
            if isinstance(detail, HiddenRow):
                hidden[detail.sheet].add(detail.row)
            elif isinstance(detail, Replacement):
                if not (0 < detail.row <= details.LAST_ROW and 0 <= detail.column <= details.LAST_COLUMN):
                    raise details.damaged()
                replacements[detail.sheet].setdefault(detail.row, []).append(
                    _shared(detail.column, detail.text)
                )
    return hidden, replacements


@lru_cache(maxsize=1024)
def _shared(column: int, text: str) -> tuple[int, str]:
    """One object for the million rows that may have the same replacement."""
    return column, text


@contextmanager
def _calamine(folder: Path, size: int, budget: archives.Budget) -> Iterator["subprocess.Popen[bytes]"]:
    limits = (budget.limits.unpacked_bytes, budget.most_members, _BASE_SECONDS + size // _BYTES_A_SECOND)
    command = [sys.executable, "-P", cell_values.__file__, str(folder), *map(str, limits)]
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


def _amended(
    text: IO[bytes], sheet: SourceSheet, hidden: Collection[int], replacements: Mapping[int, _Replacements]
) -> Iterator[bytes]:
    """The text with its replacements. It notes in the sheet which of the hidden rows hold something."""
    piece, last = bytearray(), max(replacements, default=0)
    for row, line in enumerate(chain(text, repeat(b"")), 1):
        if not line and row > last:
            break
        if row in replacements:
            cells = line.decode().removesuffix("\n").split(CELL_SEPARATOR)
            for column, replacement in replacements[row]:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = replacement
            line = f"{CELL_SEPARATOR.join(cells)}\n".encode()
        if row in hidden and len(line) > 1:
            sheet.hidden_rows.append(row)
        piece += line or b"\n"
        if len(piece) > _PIECE:
            yield bytes(piece)
            piece.clear()
    yield bytes(piece)
