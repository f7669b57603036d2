"""`sicli tender`: the calculators of long-term tenders."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from sicli.cli.options import EXISTING_FILE, NEW_FILE
from sicli.cli.output import console, json_option, print_json
from sicli.common.exact import plain
from sicli.common.spreadsheets import Cell

if TYPE_CHECKING:
    from sicli.calculators.records import Record
    from sicli.calculators.tables import Table

_CALCULATORS = ("award", "calendar", "indexation", "billing", "migration")


@click.group("tender")
def command() -> None:
    """Licitaciones de largo plazo (Res. 688-2008-OS/CD).

    Cada cálculo lee un archivo JSON o un libro de Excel. «sicli tender template» da uno para empezar.
    """


def _calculation(function: Callable[..., None]) -> click.Command:
    for decorate in (
        click.option("--xlsx", type=NEW_FILE, help="Guarda el resultado completo en un libro de Excel."),
        click.option("--trace", is_flag=True, help="Muestra el cálculo paso a paso."),
        json_option,
        click.argument("file", type=EXISTING_FILE),
    ):
        function = decorate(function)
    return command.command()(function)


@_calculation
@click.option("--svg", type=NEW_FILE, help="Guarda la curva de oferta y demanda.")
def award(svg: Path | None, **options: Any) -> None:
    """Adjudica una licitación de sobre cerrado (Anexo 2)."""
    from sicli.tenders.chart import supply_curve_svg

    _refuse_overwrite(options["file"], svg)
    result = _run("award", **options)
    if svg:
        svg.write_bytes(supply_curve_svg(result))


@_calculation
def calendar(**options: Any) -> None:
    """Calcula los plazos en días hábiles (artículos 4.6, 5 y 6)."""
    _run("calendar", **options)


@_calculation
def indexation(**options: Any) -> None:
    """Reajusta los precios de los contratos (Anexos 1 y D)."""
    _run("indexation", **options)


@_calculation
def billing(**options: Any) -> None:
    """Factura un mes de suministro (cláusulas 11 y 12, Anexo B)."""
    _run("billing", **options)


@_calculation
def migration(**options: Any) -> None:
    """Reparte la potencia de un usuario que cambia de mercado (cláusula 8.2)."""
    _run("migration", **options)


@command.command()
@click.argument("calculator", type=click.Choice(_CALCULATORS))
@click.argument("file", type=NEW_FILE)
@click.option("--blank", is_flag=True, help="Deja el libro sin los datos del ejemplo.")
def template(calculator: str, file: Path, blank: bool) -> None:
    """Escribe un ejemplo con datos inventados, en .xlsx o .json."""
    from sicli.tenders.calculators import CALCULATORS

    chosen = CALCULATORS[calculator]
    writers = (
        {".xlsx": chosen.blank_xlsx}
        if blank
        else {".xlsx": chosen.example_xlsx, ".json": chosen.example_json}
    )
    if file.suffix.lower() not in writers:
        raise click.UsageError(f"El nombre del archivo debe terminar en {' o '.join(writers)}.")
    if file.exists():
        raise click.UsageError(f"{file} ya existe. Elija otro nombre.")
    file.write_bytes(writers[file.suffix.lower()]())
    click.echo(f"Se escribió {file}. Para calcularlo: sicli tender {calculator} {file}")


def _run(name: str, file: Path, as_json: bool, trace: bool, xlsx: Path | None) -> Any:
    from sicli.tenders.calculators import CALCULATORS, MOST_BYTES

    _refuse_overwrite(file, xlsx)
    calculator = CALCULATORS[name]
    with file.open("rb") as source:
        result = calculator.from_bytes(source.read(MOST_BYTES + 1))
    if xlsx:
        xlsx.write_bytes(calculator.to_xlsx(result))
    if as_json:
        print_json(calculator.to_json(result))
    else:
        _print_result(calculator.result_schema, result, trace=trace)
    return result


def _print_result(schema: "Record", result: object, *, trace: bool) -> None:
    """A row's reason is too long for a column, so it becomes a note below the table."""
    from sicli.calculators.tables import result_tables

    for name, table in result_tables(schema, result, brief=True).items():
        if name in schema.lists and "reason" in (record := schema.lists[name].record).values:
            rows = record.dump(getattr(result, name), many=True)
            notes = [f"{', '.join(row[key] for key in record.key)}. {row['reason']}" for row in rows]
            _print(replace(table, header=table.header[:-1], rows=[row[:-1] for row in table.rows]), notes)
        elif trace or name != "trace":
            _print(table, [])


def _refuse_overwrite(source: Path, target: Path | None) -> None:
    if target and target.exists() and target.samefile(source):
        raise click.UsageError(f"El resultado reemplazaría a {source}. Elija otro nombre.")


def _text(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return plain(cell)
    return "" if cell is None else str(cell)


def _print(table: "Table", notes: list[str]) -> None:
    from rich.box import SIMPLE_HEAD
    from rich.table import Table as Grid

    grid = Grid(box=SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, padding=0)
    texts = [[_text(cell) for cell in row] for row in table.rows]
    for column, title in enumerate(table.header):
        figures = not any(isinstance(row[column], str | date) for row in table.rows)
        # A narrow screen gets long lines, never a figure cut in two.
        words = [word for row in [table.header, *texts] for word in row[column].split()]
        grid.add_column(title, justify="right" if figures else "left", min_width=max(map(len, words)))
    for row in texts:
        grid.add_row(*row)
    screen = console()
    screen.print(table.title.upper(), style="bold")
    screen.print(grid, crop=False)
    for note in ["", *notes, ""] if notes else [""]:
        screen.print(note, soft_wrap=True)
