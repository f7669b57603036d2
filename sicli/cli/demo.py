"""`sicli demo`: serves a temporary portal with invented data."""

from typing import TYPE_CHECKING

import click

from catalogs.periods import in_words
from sicli.cli.installation import installation
from sicli.cli.output import progress_bar
from sicli.cli.serve import port_option

if TYPE_CHECKING:
    from sicli.demo.seeding import Demo

_HOST = "127.0.0.1"
_ROLES = {"supplier": "Empresa", "analyst": "Analista", "admin": "Administrador", "reader": "Lector"}


@click.command()
@port_option
def command(port: int) -> None:
    """Muestra el portal con un mercado ficticio. No toca ninguna instalación real."""
    from sicli.demo.isolation import temporary_installation

    with temporary_installation() as folder:
        from sicli.common import logs
        from sicli.demo.seeding import seed
        from sicli.serving.launcher import address, require_free, serve

        require_free(_HOST, port)
        click.echo("Preparando un mercado ficticio; toma unos segundos…", err=True)
        with installation() as portal, progress_bar("Presentando envíos") as progress:
            logs.configure(portal.settings.log_level)
            demo = seed(portal, folder / "ejemplos", progress)
        serve(_HOST, port, lambda: click.echo(_welcome(f"http://{address(_HOST, port)}", demo)))


def _welcome(url: str, demo: "Demo") -> str:
    logins = "\n".join(
        f"  {_ROLES[login.account.role]:<15}{login.account.email:<23}{login.password}"
        for login in demo.logins
    )
    return f"""
La demostración de SICLI atiende en {url}
Todos sus datos son ficticios.

  {"Rol":<15}{"Correo":<23}Contraseña
{logins}

A la empresa le falta presentar {in_words(demo.period)}. Pruebe con estos archivos:
  Con errores  {demo.faulty_sample}
  Correctos    {demo.clean_sample}

Su token, para la API y para «sicli submit»:
  SICLI_TOKEN={demo.token}

Ctrl-C detiene la demostración y borra todo lo suyo."""
