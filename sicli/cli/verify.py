import hashlib
import json
from datetime import datetime
from pathlib import Path

import click

from sicli import clock
from sicli.cli.output import json_option, print_json

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("certificate", metavar="CONSTANCIA.json", type=_FILE)
@click.argument("files", metavar="[FILE]...", nargs=-1, type=_FILE)
@click.option("--keys", required=True, type=_FILE, metavar="KEYS.json", help="Lo que entrega /api/v1/keys.")
@json_option
def command(certificate: Path, files: tuple[Path, ...], keys: Path, as_json: bool) -> None:
    """Comprueba, sin conexión, la firma de una constancia y que los archivos son los que certifica."""
    from sicli.certificates import envelope, wording

    payload = envelope.verify(_json(certificate), _json(keys))
    digests = {str(file): _sha256(file) for file in files}
    envelope.require_certified(payload, digests)
    if as_json:
        print_json(payload)
        return
    click.echo(f"La constancia {payload['code']} es auténtica.")
    click.echo(f"Empresa: {wording.filer(payload)}")
    click.echo(f"Contenido: {wording.contents(payload['kind'], payload['tables'], payload['period'])}")
    click.echo(f"Recibido: {clock.lima_text(datetime.fromisoformat(payload['received_at']))} (hora de Lima)")
    for file in payload["files"]:
        checked = "coincide" if file["sha256"] in digests.values() else "no se cotejó"
        click.echo(f"  {file['name']}: {checked}")


def _json(path: Path) -> object:
    from sicli.certificates.envelope import InvalidCertificateError

    try:
        return json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise InvalidCertificateError(
            f"{path} no es un JSON válido. Use el archivo .json, no el PDF."
        ) from None


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
