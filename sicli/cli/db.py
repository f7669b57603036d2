"""`sicli db`: runs the migrations."""

import click

from sicli.cli.installation import unchecked_installation


@click.group()
def command() -> None:
    """Administra la base de datos."""


@command.command()
def upgrade() -> None:
    """Crea las tablas, o las lleva a esta versión."""
    from sicli.store import schema

    with unchecked_installation() as portal:
        before, after = schema.upgrade(portal.db)
        portal.queue.prepare()
        where = "DATABASE_URL" if portal.settings.database_url else portal.settings.home
    if before is None:
        click.echo(f"No había datos en {where}: se creó una base de datos vacía.")
    elif before != after:
        click.echo(f"Los datos de {where} pasaron del esquema {before} al {after}.")
    click.echo("La base de datos está al día.")
