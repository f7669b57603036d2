"""The `sicli` command. Each subcommand is the `command` of the module named after it."""

import atexit
import gc
import importlib
import inspect
import io
import os
import sys

import click

from sicli.cli import spanish
from sicli.common import tuning
from sicli.common.errors import SetupError, SicliError

COMMANDS = (
    "validate", "convert", "meters", "charges", "submit", "verify", "sample", "tariffs", "tender",
    "demo", "serve", "worker", "db", "catalogs", "history",
    "users", "tokens", "keys", "backup", "restore",
)  # fmt: skip

EXIT_REJECTED = 1
EXIT_WRONG_CALL = 2


class LazyGroup(click.Group):
    """Imports a subcommand when it is called, so that `sicli validate` loads no web stack."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        _keep_summaries_whole(command)
        return command


def _keep_summaries_whole(command: click.Command) -> None:
    """A list of commands gives each one's first paragraph. click would cut it at a dot, or at the margin."""
    command.short_help = command.short_help or inspect.cleandoc(command.help or "").partition("\n\n")[0]
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            _keep_summaries_whole(subcommand)


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="sicli", help="Muestra la versión.")
def cli() -> None:
    """Remisión de la información de usuarios libres: validación, constancias y cargos regulados."""


def main() -> None:
    _write_any_character()
    spanish.install()
    if sys.argv[1:2] == ["validate"]:
        tuning.for_validation()
        _collect_garbage_seldom()
    try:
        cli(prog_name="sicli")
    except SetupError as error:
        _fail(str(error), EXIT_WRONG_CALL)
    except SicliError as error:
        _fail(str(error), EXIT_REJECTED)
    except OSError as error:
        cause = spanish.SYSTEM_ERRORS.get(error.errno) or error.strerror or error
        _fail(f"no se pudo usar {error.filename or 'un recurso'}: {cause}", EXIT_WRONG_CALL)
    except Exception as error:
        if os.environ.get("SICLI_DEBUG"):
            raise
        _fail(f"falla interna ({type(error).__name__}: {error}). SICLI_DEBUG=1 da el detalle.", EXIT_REJECTED)


def _write_any_character() -> None:
    """Windows redirects output in its code page, which lacks some of our characters and of users'."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def _collect_garbage_seldom() -> None:
    """Nearly all that a validation builds lives until the process ends, so looking for garbage is wasted."""
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)  # spares the last collection


def _fail(message: str, status: int) -> None:
    click.echo(f"Error: {message}", err=True)
    sys.exit(status)
