"""What commands write: JSON, text, tables and a progress bar."""

import json
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

import click

if TYPE_CHECKING:
    from rich.console import Console

json_option = click.option("--json", "as_json", is_flag=True, help="Escribe solo JSON en la salida estándar.")

output_option = click.option(
    "--output",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Escribe la tabla en ese archivo, y no en la salida estándar.",
)


def write_output(table: IO[bytes], output: Path | None, *, inputs: Iterable[Path]) -> None:
    """Call it once the table is whole, so that a failure leaves an earlier file as it was."""
    table.seek(0)
    if output is None:
        shutil.copyfileobj(table, sys.stdout.buffer)
    elif output.exists() and any(map(output.samefile, inputs)):
        raise click.BadParameter("es uno de los archivos que se leen, y se perdería.", param_hint="--output")
    else:
        with output.open("wb") as file:
            shutil.copyfileobj(table, file)


def print_json(document: object) -> None:
    # Bytes, so that the JSON is UTF-8 whatever the console's code page.
    click.echo(json.dumps(document, ensure_ascii=False, indent=2).encode())


def console(*, stderr: bool = False) -> "Console":
    """A console that never reads users' text as markup."""
    from rich.console import Console  # slow to load, and JSON needs none

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the fraction done. It draws on standard error, and only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda _fraction: None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=1)
        yield lambda fraction: bar.update(task, completed=fraction)
