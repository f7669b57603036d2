"""Catalog rows as CSV files that import back unchanged."""

import csv
import io
import re

from catalogs.tables import ORIGIN, TABLES, CatalogRows

FORMAT = 3
# A release refuses a catalog that it does not know: 1.0.0 reads format 1, and 1.1.0 up to format 2.
_ADDED_IN_FORMAT = {"fose_factors": 2, "adopted_rates": 2, "closed_days": 3}

# Text that already starts with the guard gets one more, so that removing one is always right.
_FORMULA = re.compile(r"'*[=+\-@]")


def guarded(cell: str) -> str:
    """With a leading apostrophe where a spreadsheet would run it."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def to_files(rows: CatalogRows, format_number: int = FORMAT) -> dict[str, bytes]:
    """Every catalog's file: one with no rows is its header, to be filled in. The BOM is for Excel."""
    files = {}
    for name, table in TABLES.items():
        if _ADDED_IN_FORMAT.get(name, 1) > format_number:
            continue
        header = [column.name for column in table.columns if column.since_format <= format_number]
        if format_number > 1 and any(ORIGIN.name in row for row in rows.get(name, [])):
            header.append(ORIGIN.name)
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(header)
        writer.writerows([guarded(row.get(column, "")) for column in header] for row in rows.get(name, []))
        files[table.file_name] = text.getvalue().encode("utf-8-sig")
    return files
