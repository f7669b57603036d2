"""`sicli catalogs`: imports and exports the catalogs."""

from pathlib import Path

import click

from catalogs import formats
from catalogs.periods import in_words
from sicli.cli.installation import installation


@click.group()
def command() -> None:
    """Carga y exporta los catálogos y las tarifas."""


@command.command("import")
@click.argument("folder", metavar="DIR", type=click.Path(exists=True, path_type=Path))
@click.option("--dry-run", is_flag=True, help="Muestra los cambios sin cargarlos.")
def import_(folder: Path, dry_run: bool) -> None:
    """Agrega y actualiza filas por su clave, todo o nada. Cada carga es una versión."""
    from sicli.analysis.charges import impact
    from sicli.registry import catalog_imports, codes_in_use
    from sicli.store.audit import CONSOLE
    from validators.catalog_import.files import read_catalog_folder

    update = read_catalog_folder(folder)
    with installation() as portal:
        with portal.db.read() as session:
            outcome, merged = "No se cargó nada.", catalog_imports.preview(session, update)
            effect = impact.of_load(portal, session, merged)
            warnings = codes_in_use.warnings(session, merged)
        if not dry_run:
            version, merged = catalog_imports.load(portal.db, CONSOLE, update)
            outcome = f"Se cargó la versión {version} de los catálogos."
    for name, count in catalog_imports.counts(merged).items():
        click.echo(
            f"{name}: nuevas {count['added']}, cambiadas {count['changed']}, "
            f"retiradas {count['retracted']}, iguales {count['unchanged']}"
        )
    for notice in (*merged.notices, *warnings):
        click.echo(f"Aviso: {notice}", err=True)
    for month in effect.months:
        click.echo(
            f"{in_words(month.period)}: resultados que cambian, {month.verdicts:,}; lo esperado se mueve "
            f"S/ {formats.number(month.soles)}."
        )
    if effect.unexamined:
        click.echo(f"Meses anteriores que también pueden cambiar: {len(effect.unexamined)}.")
    for question in effect.questions:
        click.echo(f"¿Es correcto? {question}", err=True)
    click.echo(outcome)


@command.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--version", type=click.IntRange(0, 10**9), help="Una versión anterior.")
def export(folder: Path, version: int | None) -> None:
    """Escribe los catálogos como archivos CSV."""
    from catalogs.exporting import to_files
    from sicli.store import catalogs

    with installation() as portal, portal.db.read() as session:
        files = to_files(catalogs.rows(session, version))
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    click.echo(f"Se escribieron {len(files)} archivos en {folder}.")
