"""`sicli submit`: files tables through the API and saves the certificate."""

import os
import sys
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from sicli.cli import EXIT_REJECTED
from sicli.cli.options import EXISTING_FILE, period_option
from sicli.cli.output import json_option, print_json, progress_bar
from sicli.common.errors import SetupError, SicliError

if TYPE_CHECKING:
    from sicli.client import Client


def _check_url(_context: click.Context, _option: click.Parameter, url: str) -> str:
    import httpx

    with suppress(httpx.InvalidURL, ValueError):
        if (parsed := httpx.URL(url)).scheme in ("http", "https") and parsed.host:
            return url
    raise click.BadParameter("debe ser una dirección completa, que empiece con https:// o http://.")


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, type=EXISTING_FILE)
@click.option("--url", required=True, callback=_check_url, help="Dirección del portal.")
@period_option
@click.option("--dry-run", is_flag=True, help="Solo valida: no guarda datos ni da constancia.")
@click.option("--replace", is_flag=True, help="Las Tablas 4 y 5 que envíe reemplazan el mes completo.")
@click.option(
    "--effective-on", type=click.DateTime(["%Y-%m-%d"]), help="Fecha del cambio en las Tablas 1 a 3."
)
@click.option("--nil", is_flag=True, help="Declara, sin archivos, que el mes no tuvo usuarios libres.")
@click.option(
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    default=".",
    metavar="DIR",
    help="Dónde guardar la constancia. Por omisión, aquí.",
)
@json_option
def command(
    files: tuple[Path, ...],
    url: str,
    output: Path,
    as_json: bool,
    effective_on: datetime | None,
    **options: object,
) -> None:
    """Presenta las tablas, espera el resultado y guarda la constancia. El token va en SICLI_TOKEN."""
    from sicli.client import Client

    token = os.environ.get("SICLI_TOKEN", "").strip()
    if not (token and token.isascii() and token.isprintable()):
        raise click.UsageError(
            "Defina SICLI_TOKEN con un token de la API. Se crea en el portal, en «Mi cuenta»."
        )
    if not files and not options["nil"]:
        raise click.UsageError("Indique los archivos que va a presentar.")
    options["effective_on"] = effective_on and effective_on.date()
    fields = {name: str(value) for name, value in options.items() if value}
    output.mkdir(parents=True, exist_ok=True)

    with Client.connection(url, token) as http:
        client = Client(
            http, lambda problem, pause: click.echo(f"{problem} Se reintenta en {pause} s.", err=True)
        )
        with progress_bar("Enviando") as progress:
            submission_id = client.submit(files, fields, progress)
        click.echo(f"El portal recibió el envío {submission_id}.", err=True)
        with progress_bar("Validando") as progress:
            submission = client.wait(submission_id, progress)
        (print_json if as_json else _print_outcome)(submission)
        saved = _save_certificate(client, submission, output)

    for path in saved:
        click.echo(f"Constancia guardada en {path}", err=as_json)
    if submission["status"] != "accepted":
        sys.exit(EXIT_REJECTED)


def _save_certificate(client: "Client", submission: dict[str, Any], folder: Path) -> list[Path]:
    from sicli.certificates.codes import normalized

    if not submission["certificate"]:
        return []
    name = f"constancia-{normalized(submission['certificate'])}"
    routes = {folder / f"{name}.json": "certificate", folder / f"{name}.pdf": "certificate.pdf"}
    try:
        for path, route in routes.items():
            path.write_bytes(client.get(f"/submissions/{submission['id']}/{route}").content)
    except (OSError, SicliError) as error:
        # Not exit status 1, which a script takes for a rejection and answers by filing again.
        raise SetupError(
            f"El envío fue aceptado: no lo repita. Descargue la constancia del portal, porque aquí no "
            f"pudo guardarse: {error}"
        ) from error
    return list(routes)


def _print_outcome(submission: dict[str, Any]) -> None:
    from sicli.cli.reports import print_report

    if submission["failure"]:
        click.echo(submission["failure"])
        return
    print_report(submission["report"])
    for tally in submission["changes"]:
        click.echo(
            f"Tabla {tally['table']}: nuevas {tally['added']}, cambiadas {tally['changed']}, "
            f"iguales {tally['unchanged']}, retiradas {tally['withdrawn']}"
        )
    if submission["late"]:
        click.echo("El envío está fuera de plazo.")
    if submission["dry_run"]:
        click.echo("Fue solo una validación: no se guardaron datos ni hay constancia.")
