"""`sicli backup`: saves the database to a file."""

from pathlib import Path

import click

from sicli.cli.installation import unchecked_installation
from sicli.cli.options import NEW_FILE


@click.command()
@click.argument("file", type=NEW_FILE)
def command(file: Path) -> None:
    """Guarda toda la base de datos en un archivo, sin detener el portal. No guarda las claves privadas."""
    from sicli import backup, keys

    with unchecked_installation() as portal:
        backup.save(portal.db, file)
        places = keys.locations(portal.settings)
    click.echo(f"Respaldo guardado en {file}. Tiene datos reservados y no está cifrado.")
    advice = f"Guarde aparte {' y '.join(places)}." if places else "Aquí no hay ninguna todavía."
    click.echo(f"No incluye las claves privadas. {advice}")
