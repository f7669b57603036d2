"""`sicli history import`: loads the tables that OSINERGMIN has published."""

import hashlib
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sicli.cli import EXIT_REJECTED
from sicli.cli.installation import installation
from sicli.cli.options import EXISTING_FILE, files_argument
from sicli.cli.output import json_option, print_json, progress_bar
from sicli.common import scratch
from sicli.common.errors import InputError

if TYPE_CHECKING:
    from sicli.history.importing import Imported
    from validators.history.columns import ColumnNames

_COUNTS = {
    "added": "cargadas",
    "unchanged": "ya estaban cargadas",
    "repeated": "repetidas, que cuentan una vez",
    "outdated": "superadas por otra publicación",
    "filed_here": "ya presentadas en el portal, que prevalece",
    "unreadable": "ilegibles",
    "conflicting": "repetidas con otros valores",
    "ignored": "de encabezado, de título o en blanco",
}
_CATALOGS = {"suppliers": "empresas", "supplies": "suministros", "bars": "barras"}


@click.group()
def command() -> None:
    """Carga el histórico que publica OSINERGMIN."""


@command.command("import")
@files_argument
@click.option(
    "--columns",
    type=EXISTING_FILE,
    help="Tabla que dice qué campo es cada columna, con las columnas table, column y field.",
)
@json_option
def import_(files: Sequence[Path], columns: Path | None, as_json: bool) -> None:
    """Carga las tablas publicadas, sin tocar lo presentado en el portal.

    Puede detenerse y ejecutarse de nuevo: lo ya cargado no cambia.
    """
    from sicli.history.importing import import_files
    from sicli.store.audit import CONSOLE
    from validators.history.left_out import CSV_HEADER

    names, csv_path = _column_names(columns), None
    with installation() as portal, scratch.as_default(), tempfile.TemporaryFile() as csv:
        imported = import_files(portal.db, CONSOLE, files, names, csv, progress_bar)
        if csv.tell() > len(CSV_HEADER):
            csv.seek(0)
            digest = hashlib.file_digest(csv, "sha256").hexdigest()  # so that no other run's list is lost
            csv_path = portal.settings.home.resolve() / "history" / f"left-out-{digest[:8]}.csv"
            csv_path.parent.mkdir(parents=True, exist_ok=True)
            csv.seek(0)
            with csv_path.open("wb") as kept:
                shutil.copyfileobj(csv, kept)
    if as_json:
        print_json({**asdict(imported), "left_out_csv": csv_path and str(csv_path)})
    else:
        _print(imported, csv_path)
    if any(table.error for table in imported.tables):
        raise SystemExit(EXIT_REJECTED)


def _column_names(path: Path | None) -> "ColumnNames":
    from validators.history.columns import read_column_names
    from validators.reading.notes import UnreadableError

    try:
        return read_column_names(path) if path else {}
    except UnreadableError as error:
        raise InputError(f"{path}: {error}") from error


def _print(imported: "Imported", csv_path: Path | None) -> None:
    for table in imported.tables:
        if table.error:
            click.echo(f"{table.name}: no se cargó. {table.error}", err=True)
            continue
        click.echo(f"{table.name}: Tabla {table.table}, {table.lines:,} líneas")
        for name, label in _COUNTS.items():
            if table.counts[name]:
                click.echo(f"  {table.counts[name]:>12,} {label}")
        for remark in table.remarks:
            click.echo(f"  {remark}")
    if added := [f"{_CATALOGS[name]}: {count:,}" for name, count in imported.codes_added.items() if count]:
        click.echo(f"Códigos agregados a los catálogos, como tomados del histórico: {'; '.join(added)}.")
    for name in imported.catalogs_left_empty:
        click.echo(
            f"El catálogo de {_CATALOGS[name]} sigue vacío: al histórico le faltan códigos que ya se usan en "
            "el portal, y quedarían como desconocidos. Cargue el catálogo y repita la importación."
        )
    if csv_path:
        click.echo(f"Las filas ilegibles y las repetidas con otros valores están en {csv_path}")
