"""`sicli convert`: prints a table in canonical form."""

import tempfile
from pathlib import Path

import click

from sicli.cli import EXIT_REJECTED
from sicli.cli.output import output_option, write_output
from sicli.cli.reports import print_report
from sicli.settings import policy_from_env


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--table",
    type=click.IntRange(1, 5),
    metavar="N",
    help="Número de la tabla, si no se reconoce sola o si el archivo contiene varias.",
)
@output_option
def command(file: Path, table: int | None, output: Path | None) -> None:
    """Escribe la tabla en la forma canónica: UTF-8, con barras y sin encabezado."""
    from validators import Upload, convert
    from validators.report.policy import Policy

    policy = Policy(limits=policy_from_env().limits)
    with tempfile.TemporaryFile() as text:
        report = convert(Upload(file.name, file), text, table=table, policy=policy)
        if not report.accepted:
            print_report(report.to_json(), stderr=True)
            raise SystemExit(EXIT_REJECTED)
        for finding in report.findings:
            for example in finding.examples:
                place = f" (línea {example.line})" if example.line else ""
                click.echo(f"{finding.rule}: {example.message}{place}", err=True)
            if more := finding.count - len(finding.examples):
                click.echo(f"{finding.rule}: Y {more:,} más.", err=True)
        write_output(text, output, inputs=[file])
