"""Opens an uploaded file and finds the texts in it: itself, its members or its sheets."""

import gzip
import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from validators.reading.containers import archives
from validators.reading.containers.scratch import Scratch
from validators.reading.containers.workbooks import book
from validators.reading.notes import FILE_EMPTY, Note, UnreadableError, unreadable
from validators.report.policy import Limits

_MAX_NESTING = 3


@dataclass(frozen=True, slots=True)
class Source:
    """One text to read. `path` names the members and the sheet that lead to it.

    A sheet is held as delimited text, and `sheet` has what that text cannot tell.
    """

    path: tuple[str, ...]
    stream: IO[bytes]
    size: int
    sheet: book.SourceSheet | None = None

    @property
    def is_sheet(self) -> bool:
        return self.sheet is not None

    @property
    def is_hidden(self) -> bool:
        return self.sheet is not None and self.sheet.is_hidden


class Unpacker(ExitStack):
    """Opens the files of one submission, and holds them open until it is left.

    Members of a zip whose name it `skips` are not opened.
    """

    def __init__(self, limits: Limits, skips: Callable[[str], bool] = lambda _name: False) -> None:
        super().__init__()
        self._budget = archives.Budget(limits)
        self._skips = skips
        self._scratch = Scratch()
        self.callback(self._scratch.close)

    def sources(self, file: Path) -> list[Source]:
        self._budget.count_file()
        found = list(self._unpack(self.enter_context(file.open("rb")), (), 0))
        if not found:
            raise UnreadableError(Note(FILE_EMPTY, "El libro o el archivo comprimido no contiene datos."))
        return found

    def _unpack(self, stream: IO[bytes], path: tuple[str, ...], depth: int) -> Iterator[Source]:
        size = stream.seek(0, io.SEEK_END)
        stream.seek(0)
        magic = stream.read(4)
        stream.seek(0)
        if not magic.startswith((*archives.ZIP_MAGIC, archives.GZIP_MAGIC)):
            self._budget.spend(0 if depth else size)  # what was unpacked has been paid for
            is_workbook = magic == book.OLE_MAGIC
            yield from self._sheets(stream, None, path) if is_workbook else [Source(path, stream, size)]
        elif depth == _MAX_NESTING:
            raise unreadable("Hay archivos comprimidos dentro de otros. Envíe las tablas en un solo zip.")
        elif magic.startswith(archives.GZIP_MAGIC):
            yield from self._unpack(self._copy(gzip.GzipFile(fileobj=stream, mode="rb")), path, depth + 1)
        elif book.is_workbook(archive := archives.open_zip(stream, self._budget)):
            self._budget.spend(archives.unpacked_size(archive))
            yield from self._sheets(stream, archive, path)
        else:
            yield from self._unzip(archive, path, depth)

    def _unzip(self, archive: zipfile.ZipFile, path: tuple[str, ...], depth: int) -> Iterator[Source]:
        members = archives.members(archive)
        self._budget.count_members(len(members) - bool(path))
        for member in members:
            if not self._skips(member.filename):
                with archives.refusing_damage():
                    copy = self._copy(archive.open(member))
                yield from self._unpack(copy, (*path, member.filename), depth + 1)

    def _sheets(
        self, stream: IO[bytes], archive: zipfile.ZipFile | None, path: tuple[str, ...]
    ) -> Iterator[Source]:
        self._budget.count_members(-bool(path))  # a member counts as its sheets
        for sheet, pieces in book.read_sheets(stream, archive, self._budget):
            text = self._scratch.store(map(self._budget.paid_for, pieces))
            if size := text.seek(0, io.SEEK_END):
                yield Source((*path, sheet.name), text, size, sheet)

    def _copy(self, packed: IO[bytes] | gzip.GzipFile) -> IO[bytes]:
        with packed, archives.refusing_damage():
            return self._scratch.store(map(self._budget.paid_for, archives.pieces(packed)))
