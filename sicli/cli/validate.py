"""`sicli validate`: validates files offline."""

from dataclasses import replace
from pathlib import Path

import click

from catalogs.snapshot import Catalogs
from sicli.cli import EXIT_REJECTED
from sicli.cli.options import catalogs_option, files_argument, period_option
from sicli.cli.output import json_option, print_json, progress_bar
from sicli.settings import policy_from_env


@click.command()
@files_argument
@catalogs_option
@period_option
@click.option(
    "--table", type=click.IntRange(1, 5), metavar="N", help="Número de la tabla, si no se reconoce sola."
)
@click.option("--strict", is_flag=True, help="Rechaza lo que no esté en la forma exacta de la norma.")
@json_option
def command(
    files: tuple[Path, ...],
    catalogs: Catalogs,
    period: str | None,
    table: int | None,
    strict: bool,
    as_json: bool,
) -> None:
    """Valida los archivos como un solo envío, sin conexión."""
    from validators import uploads_of, validate

    policy = policy_from_env()
    policy = replace(policy, strict=strict or policy.strict)
    with progress_bar("Validando") as progress:
        report = validate(
            uploads_of(files), catalogs, period=period, table=table, policy=policy, progress=progress
        ).report
    if as_json:
        print_json(report.to_json())
    else:
        from sicli.cli.reports import print_report

        print_report(report.to_json())
    if not report.accepted:
        raise SystemExit(EXIT_REJECTED)
