"""`sicli charges`."""

from functools import partial
from pathlib import Path

import click

from catalogs.snapshot import Catalogs
from sicli.cli import EXIT_REJECTED
from sicli.cli.options import NEW_FILE, catalogs_option, files_argument
from sicli.cli.output import console, json_option, print_json, progress_bar
from sicli.cli.reports import print_report
from sicli.settings import policy_from_env


def _check_format(_context: click.Context, _option: click.Parameter, output: Path | None) -> Path | None:
    if output and output.suffix.lower() not in (".csv", ".xlsx"):
        raise click.BadParameter("el nombre debe terminar en .csv o en .xlsx.")
    return output


@click.command()
@files_argument
@catalogs_option
@click.option(
    "--output",
    type=NEW_FILE,
    callback=_check_format,
    metavar="FILE",
    help="Guarda además los resultados en un .csv o un .xlsx.",
)
@json_option
def command(files: tuple[Path, ...], catalogs: Catalogs, output: Path | None, as_json: bool) -> None:
    """Valida los archivos y recalcula sus cargos regulados, sin conexión."""
    from sicli.charges import export, recompute_each
    from sicli.charges.offline import month_of
    from sicli.cli.charges.stream import print_as_json
    from sicli.cli.charges.text import print_results
    from validators.engine.submission import uploads_of, validate

    if output and output.exists() and any(map(output.samefile, files)):
        raise click.UsageError(f"{output} es uno de los archivos que se leen. Use otro nombre en --output.")
    policy = policy_from_env()
    with progress_bar("Validando") as progress:
        validation = validate(uploads_of(files), catalogs, policy=policy, progress=progress)
    if not validation.report.accepted:
        (print_json if as_json else print_report)(validation.report.to_json())
        raise SystemExit(EXIT_REJECTED)
    month = month_of(validation, catalogs)
    if month is None:
        raise click.UsageError("Falta la Tabla 5, que tiene los importes facturados.")
    if warnings := dict.fromkeys(finding.rule for finding in validation.report.findings):
        click.echo(f"Aviso: hay advertencias ({', '.join(warnings)}). Véalas con sicli validate.", err=True)
    # Each use recomputes the month, which is quicker than holding all of its traces.
    supplies = partial(recompute_each, month, catalogs, policy=policy)
    if output and output.suffix.lower() == ".csv":
        output.write_bytes(b"".join(export.to_csv(supplies())))
    elif output:
        output.write_bytes(export.to_xlsx(list(supplies())))
    if as_json:
        print_as_json(supplies())
    else:
        print_results(console(), list(supplies()))
