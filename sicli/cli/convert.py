"""`sicli convert`: prints a table in canonical form."""

import tempfile
from pathlib import Path

import click

from catalogs.snapshot import Catalogs
from sicli.cli import EXIT_REJECTED
from sicli.cli.options import catalogs_option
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
@catalogs_option
@output_option
def command(file: Path, table: int | None, catalogs: Catalogs, output: Path | None) -> None:
    """Escribe la tabla en la forma canónica: UTF-8, con barras y sin encabezado.

    Muestra las advertencias que daría «sicli validate».
    """
    from validators import Upload, convert, validate
    from validators.report import Severity
    from validators.report.policy import Policy

    upload, policy = Upload(file.name, file), policy_from_env()
    with tempfile.TemporaryFile() as text:
        report = convert(upload, text, table=table, policy=Policy(limits=policy.limits))
        if not report.accepted:
            print_report(report.to_json(), stderr=True)
            raise SystemExit(EXIT_REJECTED)
        on_reading = {finding.rule for finding in report.findings}
        on_values = (
            finding
            for finding in validate([upload], catalogs, table=table, policy=policy).report.findings
            if finding.severity is Severity.WARNING and finding.rule not in on_reading
            if table in (None, finding.table)
        )
        for finding in (*report.findings, *on_values):
            for example in finding.examples:
                place = f" (línea {example.line})" if example.line else ""
                click.echo(f"{finding.rule}: {example.message}{place}", err=True)
            if more := finding.count - len(finding.examples):
                click.echo(f"{finding.rule}: Y {more:,} más.", err=True)
        write_output(text, output, inputs=[file])
