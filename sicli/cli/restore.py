"""`sicli restore`: loads a backup into an empty database."""

from datetime import datetime
from pathlib import Path

import click

from catalogs import formats
from sicli.cli.installation import unchecked_installation
from sicli.cli.options import EXISTING_FILE


@click.command()
@click.argument("file", type=EXISTING_FILE)
def command(file: Path) -> None:
    """Carga un respaldo en una base de datos vacía, SQLite o PostgreSQL. Lo carga entero o no carga nada."""
    from sicli import backup

    with unchecked_installation() as portal:
        header = backup.restore(portal.db, file)
    taken_at = formats.moment(datetime.fromisoformat(header.taken_at))
    click.echo(f"Se restauró el respaldo del {taken_at} (hora de Lima).")
    click.echo(
        "El respaldo no trae las claves privadas: repóngalas, o use unas nuevas. "
        "Las constancias ya emitidas se verifican en ambos casos."
    )
