"""`sicli users`: adds and invites users, and resets their passwords."""

import sys
from typing import TYPE_CHECKING

import click

from sicli.cli.installation import installation
from sicli.common.errors import NotFoundError

if TYPE_CHECKING:
    from sicli.portal import Portal


def _one_supplier(_context: click.Context, _option: click.Parameter, codes: tuple[str, ...]) -> str | None:
    if len(codes) > 1:
        raise click.UsageError(
            f"Un usuario es de una sola empresa, y --supplier nombra {len(codes)}: {', '.join(codes)}. "
            "Cree un usuario, con otro correo, para cada una."
        )
    return codes[0] if codes else None


role_option = click.option(
    "--role", required=True, type=click.Choice(["supplier", "analyst", "admin", "reader"])
)
supplier_option = click.option(
    "--supplier",
    metavar="CODE",
    multiple=True,
    callback=_one_supplier,
    help="Código de la empresa, para el rol supplier.",
)
password_option = click.option(
    "--password-stdin",
    is_flag=True,
    help="Lee la contraseña de la entrada estándar. Sin esto, se genera una.",
)


@click.group()
def command() -> None:
    """Administra los usuarios."""


@command.command()
@click.argument("email")
@role_option
@supplier_option
@password_option
def add(email: str, role: str, supplier: str | None, password_stdin: bool) -> None:
    """Crea un usuario, que deberá cambiar su contraseña al ingresar."""
    from sicli.accounts import users
    from sicli.store.accounts import Role
    from sicli.store.audit import CONSOLE

    _check_supplier(role, supplier)
    password = _password(password_stdin)
    with installation() as portal:
        account = users.add(portal.db, CONSOLE, email, Role(role), supplier, password)
    _print_outcome(f"Se creó el usuario {account.email}.", None if password_stdin else password)


@command.command()
@click.argument("email")
@role_option
@supplier_option
def invite(email: str, role: str, supplier: str | None) -> None:
    """Crea un usuario y le envía por correo un enlace para elegir su contraseña."""
    from sicli.accounts import password_links
    from sicli.store.accounts import Role
    from sicli.store.audit import CONSOLE

    _check_supplier(role, supplier)
    with installation() as portal:
        account = password_links.invite(portal, CONSOLE, email, Role(role), supplier)
    click.echo(f"Se creó el usuario {account.email}. El portal, si está en marcha, le envía su invitación.")


@command.command("reset-password")
@click.argument("email")
@password_option
def reset_password(email: str, password_stdin: bool) -> None:
    """Cambia la contraseña de un usuario y desactiva su verificación en dos pasos."""
    from sicli.accounts import users
    from sicli.store.audit import CONSOLE

    password = _password(password_stdin)
    with installation() as portal:
        account = users.reset_password(portal.db, CONSOLE, account_id(portal, email), password)
    _print_outcome(f"Se restableció el acceso de {account.email}.", None if password_stdin else password)


def account_id(portal: "Portal", email: str) -> str:
    from sicli.store import accounts

    with portal.db.read() as session:
        if account := accounts.by_email(session, email):
            return account.id
    raise NotFoundError(f"No hay un usuario con el correo {email}. Créelo con «sicli users add».")


def _check_supplier(role: str, supplier: str | None) -> None:
    if (role == "supplier") != bool(supplier):
        raise click.UsageError("--supplier va con --role supplier, y solo con ese rol.")


def _password(from_stdin: bool) -> str:
    from sicli.accounts.users import generate_password

    return sys.stdin.readline().rstrip("\r\n") if from_stdin else generate_password()


def _print_outcome(outcome: str, generated: str | None) -> None:
    click.echo(f"{outcome} Su contraseña es: {generated}" if generated else outcome)
