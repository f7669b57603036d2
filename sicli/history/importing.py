"""Imports published files one table at a time, and accounts for every line of each."""

import hashlib
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from sicli.history import codes
from sicli.history.storing import Fate, HistoryWriter
from sicli.store.database import Database
from sicli.store.history import HistoryFile
from validators.history.columns import ColumnNames
from validators.history.curves import PublishedCurves
from validators.history.left_out import CSV_HEADER, LeftOut, Reason
from validators.history.published import LIMITS, PublishedTable
from validators.history.rows import read_rows
from validators.reading.containers.sources import Source, Unpacker
from validators.reading.notes import UnreadableError
from validators.reading.wording import printable

Progress = Callable[[float], None]
ProgressOf = Callable[[str], AbstractContextManager[Progress]]

COUNTS = ("added", "unchanged", "repeated", "outdated", "filed_here", "unreadable", "conflicting", "ignored")
_READING_SHARE = 0.7


@dataclass(frozen=True, slots=True)
class ImportedTable:
    """What became of one table. Its `counts` add up to its `lines`. With an `error`, none was stored."""

    name: str
    table: int | None = None
    lines: int = 0
    counts: Mapping[str, int] = field(default_factory=lambda: dict.fromkeys(COUNTS, 0))
    remarks: Sequence[str] = ()
    error: str | None = None


@dataclass(frozen=True, slots=True)
class Imported:
    """The result of an import. `codes_added` goes by catalog."""

    tables: Sequence[ImportedTable]
    codes_added: Mapping[str, int]
    catalogs_left_empty: Sequence[str]


def import_files(
    db: Database,
    actor: str,
    paths: Sequence[Path],
    names: ColumnNames,
    left_out: IO[bytes],
    progress: ProgressOf,
) -> Imported:
    """`left_out` gets the CSV. A file that cannot be read stops no other."""
    left_out.write(CSV_HEADER)
    importer = _Importer(db, actor, names, left_out, progress)
    tables = [table for path in paths for table in importer.tables_of(path)]
    return Imported(tables, *codes.add_missing(db, actor))


@dataclass(frozen=True)
class _Importer:
    db: Database
    actor: str
    names: ColumnNames
    csv: IO[bytes]
    progress_of: ProgressOf

    def tables_of(self, path: Path) -> Iterator[ImportedTable]:
        with path.open("rb") as file, Unpacker(LIMITS) as unpacker:
            digest = hashlib.file_digest(file, "sha256")
            try:
                sources = unpacker.sources(path)
            except UnreadableError as error:
                yield ImportedTable(printable(path.name), error=str(error))
                return
            for source in sources:
                name, own = printable("/".join((path.name, *source.path))), digest.copy()
                own.update(repr(source.path).encode())
                left_out = LeftOut(name, self.csv)
                try:
                    with self.progress_of(name) as progress:
                        imported = self._table(name, own.hexdigest(), source, left_out, progress)
                except UnreadableError as error:
                    left_out.forget()
                    imported = ImportedTable(name, error=str(error))
                yield imported

    def _table(
        self, name: str, sha256: str, source: Source, left_out: LeftOut, progress: Progress
    ) -> ImportedTable:
        """The whole table is read before any of it is stored."""
        table = PublishedTable(name, source, self.names, left_out)
        file = HistoryFile(sha256=sha256, name=name, edition=table.edition)

        def reading(part: float) -> None:
            progress(part * _READING_SHARE)

        with tempfile.TemporaryDirectory() as scratch:
            if table.number == 4:
                curves = PublishedCurves(table, Path(scratch), reading)
                writer = HistoryWriter(self.db, self.actor, table.number, file)
                transactions = writer.store_curves(curves)
            else:
                rows = read_rows(table, reading)
                writer = HistoryWriter(self.db, self.actor, table.number, file)
                transactions = writer.store_rows(rows.iter_rows())
            for _ in transactions:
                done = (writer.counts.total() + left_out.counts.total()) / table.rows
                progress(_READING_SHARE + done * (1 - _READING_SHARE))
        counts = dict.fromkeys(COUNTS, 0) | {"ignored": table.lines - table.rows}
        outcomes: list[tuple[Fate | Reason, int]] = [*writer.counts.items(), *left_out.counts.items()]
        for outcome, count in outcomes:
            counts[outcome.value] += count
        return ImportedTable(name, table.number, table.lines, counts, list(table.remarks))
