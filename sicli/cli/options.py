"""Options that several commands share."""

from pathlib import Path

import click

from catalogs.periods import is_period, not_a_period
from catalogs.snapshot import Catalogs

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
NEW_FILE = click.Path(dir_okay=False, path_type=Path)


def _load_catalogs(_context: click.Context, _option: click.Parameter, folder: Path | None) -> Catalogs:
    from validators.catalog_import.files import load_catalogs

    return load_catalogs(folder)


def check_period(_context: click.Context, _option: click.Parameter, period: str | None) -> str | None:
    if period is not None and not is_period(period):
        raise click.BadParameter(not_a_period(period))
    return period


files_argument = click.argument("files", nargs=-1, required=True, type=EXISTING_FILE)

catalogs_option = click.option(
    "--catalogs",
    type=click.Path(exists=True, path_type=Path),
    callback=_load_catalogs,
    metavar="DIR",
    help="Carpeta con los catálogos, o el catalogs.zip que entrega el portal.",
)

period_option = click.option("--period", callback=check_period, metavar="AAAAMM", help="Mes facturado.")
