"""Reads the rows of one catalog file, as tolerantly as the norm's tables."""

import difflib
import re
from collections.abc import Iterable, Sequence

from catalogs import kinds
from catalogs.entries import Entry
from catalogs.errors import Problem
from catalogs.tables import RETRACTED, CatalogTable
from catalogs.updates import CatalogUpdate, UpdateRow
from validators.reading.containers.sources import Source
from validators.reading.generic_table import Kind, NamedColumn, NamedTable, read_source
from validators.reading.notes import Note
from validators.reading.values.dates import FORM_DATE
from validators.report.policy import Limits

LIMITS = Limits(unpacked_bytes=64 * 1024**2, files=100)

_READ_AS = {
    **dict.fromkeys((kinds.NUMBER, kinds.POSITIVE, kinds.FACTOR, kinds.UIT), Kind.FIGURE),
    **dict.fromkeys((kinds.AREA, kinds.YEAR), Kind.INTEGER),
    **dict.fromkeys((kinds.CODE, kinds.CIIU), Kind.CODE),
    kinds.UBIGEO: Kind.UBIGEO,
    kinds.DATE: Kind.DATE,
    kinds.PERIOD: Kind.PERIOD,
    kinds.STAMP: Kind.STAMP,
}
_OWN_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?: 00:00:00)?")


def columns_of(table: CatalogTable[Entry]) -> list[NamedColumn]:
    """Only the key is required, since a file of retractions needs no more."""
    return [
        NamedColumn(
            c.name,
            _READ_AS.get(c.kind, Kind.TEXT),
            required=c.name in table.key and not c.optional,
            label=c.label,
            is_verbatim=c.kind is kinds.TEXT,  # `updates.checked` removes an export's own apostrophe
        )
        for c in (*table.columns, RETRACTED)
    ]


def read_catalog(update: CatalogUpdate, table: CatalogTable[Entry], file: str, source: Source) -> None:
    """Adds its rows, its faults and its warnings to the update. Raises UnreadableError."""
    columns = columns_of(table)
    read = read_source(source, columns, LIMITS)
    update.rows.setdefault(table.name, []).extend(UpdateRow(file, row.line, row.values) for row in read)
    update.problems += problems_of(file, read.faults)
    # AAAA-MM-DD is another form for the norm's tables, but a catalog's own.
    warnings = (n for n in read.warnings if not (n.rule is FORM_DATE and _OWN_DATE.fullmatch(n.value or "")))
    update.notices += problems_of(file, warnings)
    _report_unknown_columns(update, file, columns, read)


def problems_of(file: str, notes: Iterable[Note]) -> list[Problem]:
    return [Problem(file, note.line, note.message) for note in notes]


def _report_unknown_columns(
    update: CatalogUpdate, file: str, columns: Sequence[NamedColumn], read: NamedTable
) -> None:
    """A misspelt optional column would lose its values unnoticed, so it is refused."""
    absent = [column for column in columns if read.rows and column.name not in read.rows[0].values]
    names = {kinds.folded(name): name for column in absent for name in (column.name, column.label)}
    for name in read.unknown:
        if nearest := difflib.get_close_matches(kinds.folded(name), names, n=1, cutoff=0.8):
            message = f"la columna «{name:.40}» no existe. ¿Quiso decir {names[nearest[0]]}?"
            update.problems.append(Problem(file, None, message))
        else:
            update.notices.append(Problem(file, None, f"no se lee la columna «{name:.40}»."))
