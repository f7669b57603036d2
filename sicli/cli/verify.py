"""`sicli verify`: checks a certificate offline."""

from datetime import datetime
from pathlib import Path

import click

from catalogs import formats
from sicli.cli.options import EXISTING_FILE
from sicli.cli.output import json_option, print_json


@click.command()
@click.argument("certificate", metavar="CONSTANCIA.json", type=EXISTING_FILE)
@click.argument("files", metavar="[FILE]...", nargs=-1, type=EXISTING_FILE)
@click.option(
    "--keys", required=True, type=EXISTING_FILE, metavar="KEYS.json", help="Lo que entrega /api/v1/keys."
)
@json_option
def command(certificate: Path, files: tuple[Path, ...], keys: Path, as_json: bool) -> None:
    """Comprueba, sin conexión, la firma de una constancia y que los archivos son los que certifica."""
    from sicli.certificates import files as on_disk
    from sicli.certificates import wording

    digests = on_disk.digests(files)
    payload = on_disk.verify(certificate, keys, digests)
    if as_json:
        print_json(payload)
        return
    click.echo(f"La constancia {payload['code']} es auténtica.")
    click.echo(f"Empresa: {wording.filer(payload)}")
    click.echo(f"Contenido: {wording.contents(payload['kind'], payload['tables'], payload['period'])}")
    click.echo(f"Recibido: {formats.moment(datetime.fromisoformat(payload['received_at']))} (hora de Lima)")
    for label, fact in wording.issuer(payload):
        click.echo(f"{label}: {fact}")
    for file in payload["files"]:
        checked = "coincide" if file["sha256"] in digests.values() else "no se cotejó"
        click.echo(f"  {file['name']}: {checked}")
