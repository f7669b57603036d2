"""`sicli tariffs`: one subcommand for each calculator."""

import click
from marshmallow import ValidationError

from catalogs.snapshot import Catalogs
from sicli.calculators.fields import Choice
from sicli.calculators.parameters import Parameter
from sicli.cli.options import catalogs_option
from sicli.cli.output import json_option, print_json
from sicli.cli.tariffs.report import print_result
from sicli.tariffs.calculators import CALCULATORS
from sicli.tariffs.calculators.signatures import TariffCalculator


def _option(name: str, field: Parameter) -> click.Option:
    def read(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> object:
        try:
            return field.parse(texts) if texts else None
        except ValidationError as error:
            raise click.BadParameter(str(error)) from error

    return click.Option(
        [f"--{name.replace('_', '-')}"],
        required=field.required,
        multiple=True,
        callback=read,
        metavar="|".join(field.item.spanish) if isinstance(field.item, Choice) else field.spelling.metavar,
        help=field.description,
    )


def _subcommand(calculator: TariffCalculator) -> click.Command:
    def run(as_json: bool, catalogs: Catalogs | None = None, **values: object) -> None:
        given = {name: value for name, value in values.items() if value is not None}
        result = calculator.run(given, catalogs)
        if as_json:
            print_json(calculator.to_json(result))
        else:
            print_result(calculator.result_schema, result)

    inputs = calculator.input_schema.fields.items()
    options: list[click.Parameter] = [
        _option(name, field) for name, field in inputs if isinstance(field, Parameter)
    ]
    subcommand = click.Command(calculator.name, callback=run, params=options, help=calculator.help)
    return json_option(catalogs_option(subcommand) if calculator.uses_catalogs else subcommand)


command = click.Group(
    "tariffs",
    commands=[_subcommand(calculator) for calculator in CALCULATORS],
    help="Calcula precios, peajes y cargos regulados, y muestra cada paso con su norma.",
)
