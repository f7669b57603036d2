"""`sicli backup`: saves the database to a file."""

from pathlib import Path

import click

from sicli.cli.installation import unchecked_installation


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def command(file: Path) -> None:
    """Guarda toda la base de datos en un archivo, sin detener el portal. No guarda las claves privadas."""
    from sicli import backup

    with unchecked_installation() as portal:
        backup.save(portal.db, file)
        settings = portal.settings
    given = {"SICLI_SIGNING_KEY": settings.signing_key, "SICLI_SECRET_KEY": settings.secret_key}
    files = (settings.home / "signing.key", settings.home / "secret.key")
    keys = [
        name if given[name] else str(path)
        for name, path in zip(given, files, strict=True)
        if given[name] or path.exists()
    ]
    click.echo(f"Respaldo guardado en {file}. Tiene datos reservados y no está cifrado.")
    advice = f"Guarde aparte {' y '.join(keys)}." if keys else "Aquí no hay ninguna todavía."
    click.echo(f"No incluye las claves privadas. {advice}")
