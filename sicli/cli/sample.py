"""`sicli sample`: writes an invented market's catalogs and tables."""

import os
import shlex
import subprocess
from pathlib import Path

import click

from catalogs.periods import in_words
from sicli.cli.options import period_option
from sicli.common import clock
from sicli.common.errors import InputError


@click.command("sample")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--supplies", type=int, default=12, show_default=True, metavar="N", help="Número de suministros."
)
@period_option
def command(folder: Path, supplies: int, period: str | None) -> None:
    """Escribe un mercado ficticio: catálogos y las cinco tablas.

    Sin --period, son las del último mes cerrado.
    """
    from sicli.sample.market import Market, foreign_files

    last_closed = clock.last_closed_period()
    period = period or last_closed
    if period > last_closed:
        raise click.UsageError(f"El mes {period} no ha terminado. El último mes cerrado es {last_closed}.")
    try:
        market = Market(supplies=supplies, periods=[period])
    except InputError as error:
        raise click.UsageError(str(error)) from error
    if others := foreign_files(folder):
        raise click.UsageError(f"Ya existe {others[0]}, y no es de un ejemplo anterior. Use otra carpeta.")
    market.write(folder)
    where = subprocess.list2cmdline([folder]) if os.name == "nt" else shlex.quote(str(folder))
    click.echo(f"Mercado ficticio de {in_words(period)} en {folder}. Suministros: {supplies}.")
    click.echo(f"Pruebe: sicli validate {where}/tabla?.txt --catalogs {where}/catalogs")
