"""`sicli meters`: turns meters' exports into Table 4."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from catalogs.periods import in_words
from sicli.cli.options import check_period, files_argument
from sicli.cli.output import output_option, write_output
from sicli.common.errors import InputError
from sicli.settings import policy_from_env

if TYPE_CHECKING:
    from validators.meters.choices import Choices
    from validators.meters.exports import Export
    from validators.meters.quarter_hours import CurveKey, QuarterHours


def _code(_context: click.Context, _option: click.Parameter, code: str | None) -> str | None:
    return code and code.strip().upper()


def _one_of(
    name: str, values: Sequence[str], text: str
) -> Callable[[click.decorators.FC], click.decorators.FC]:
    return click.option(name, type=click.Choice(values, case_sensitive=False), help=text)


@click.command()
@files_argument
@click.option("--supplier", callback=_code, metavar="CÓDIGO", help="Código de la empresa suministradora.")
@click.option("--supply", callback=_code, metavar="CÓDIGO", help="Código del suministro.")
@click.option("--point", callback=_code, metavar="CÓDIGO", help="Código del punto de suministro.")
@click.option(
    "--map",
    "map_file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Tabla con los códigos de cada medidor, en las columnas meter, supplier, supply y point.",
)
@_one_of("--unit", ("kwh", "kw", "mwh", "mw"), "Unidad de las columnas cuyo encabezado no la dice.")
@_one_of("--stamps", ("end", "start"), "Si la hora marca el fin del intervalo (lo habitual) o su inicio.")
@click.option("--active", metavar="COLUMNA", help="Nombre o número de la columna de energía activa.")
@click.option("--reactive", metavar="COLUMNA", help="Lo mismo para la reactiva, o none si no hay.")
@_one_of("--decimal", ("point", "comma"), "Separador decimal, si los valores no lo aclaran.")
@_one_of("--dates", ("dmy", "mdy"), "Orden del día y el mes, si las fechas no lo aclaran.")
@_one_of("--values", ("interval",), "Confirma que valores que solo suben no son un registro acumulado.")
@click.option("--period", callback=check_period, metavar="AAAAMM", help="Deja solo las lecturas de ese mes.")
@output_option
def command(
    files: Sequence[Path],
    supplier: str | None,
    supply: str | None,
    point: str | None,
    map_file: Path | None,
    period: str | None,
    output: Path | None,
    **choices: str | None,
) -> None:
    """Convierte las exportaciones de los medidores en la Tabla 4.

    Dice cómo leyó cada archivo. No estima ninguna lectura: lo que falta queda sin dato.
    """
    from validators.meters.choices import Choices
    from validators.meters.files import read_map
    from validators.meters.quarter_hours import CurveKey, summed

    if (supply or point) if map_file else not (supplier and supply and point):
        raise click.UsageError(
            "Indique --supplier, --supply y --point, o bien --map en lugar de los dos últimos."
        )
    try:
        keys = read_map(map_file, supplier) if map_file else CurveKey(str(supplier), str(supply), str(point))
        exports = _by_curve(_read(files, Choices(**choices)), keys)
        curves = [summed(key, own).of_month(period) for key, own in exports.items()]
    except InputError as error:
        raise InputError(str(error)) from error
    _check_months(curves, period)
    write_output(io.BytesIO(b"".join(curve.text() for curve in curves)), output, inputs=files)


def _read(files: Sequence[Path], choices: "Choices") -> list["Export"]:
    """Raises one error that has every file's problem."""
    from validators.meters.choices import ExportError, QuestionError
    from validators.meters.exports import read_export
    from validators.meters.files import sources_in
    from validators.reading.containers.sources import Unpacker

    limits, exports, problems = replace(policy_from_env().limits, files=len(files)), [], []
    for file in files:
        with Unpacker(limits) as unpacker:
            try:
                sources = list(sources_in(unpacker, file.name, file))
            except InputError as error:
                raise InputError(f"{file.name}: {error}") from error
            for name, source in sources:
                try:
                    exports += read_export(name, source, choices, limits)
                except QuestionError as question:
                    answers = (
                        f"--{question.choice} {value} ({text})" for value, text in question.options.items()
                    )
                    problems.append(f"{name}: {question}\n  Responda con {' o '.join(answers)}.")
                except InputError as error:
                    problems.append(f"{name}: {error}")
    for export in exports:
        _say(export.name + f", medidor {export.meter}" * bool(export.meter), export.remarks)
    if problems:
        raise ExportError("\n".join(problems))
    return exports


def _by_curve(
    exports: Sequence["Export"], keys: "CurveKey | Mapping[str, CurveKey]"
) -> dict["CurveKey", list["Export"]]:
    from validators.meters.files import mapped

    grouped, unknown = defaultdict(list), []
    for export in exports:
        if key := mapped(export, keys) if isinstance(keys, Mapping) else keys:
            grouped[key].append(export)
        else:
            unknown.append(export.known_as)
    if unknown:
        raise InputError(f"Faltan estos medidores en la tabla de --map: {', '.join(dict.fromkeys(unknown))}.")
    return grouped


def _check_months(curves: Sequence["QuarterHours"], period: str | None) -> None:
    from validators.meters.quarter_hours import month_of

    for curve in curves:
        _say(f"{curve.key.supply} en {curve.key.point}", curve.remarks())
    months = sorted({month_of(end) for curve in curves for end in curve.energies})
    if not months:
        raise InputError(
            f"No hay ningún cuarto de hora completo{f' de {in_words(period)}' if period else ''}."
        )
    if len(months) > 1:
        _say(f"Atención: hay lecturas de {', '.join(months)}. Con --period AAAAMM queda solo un mes.", ())


def _say(title: str, remarks: Iterable[str]) -> None:
    from validators.reading.wording import printable

    click.echo("\n  ".join(map(printable, (title, *remarks))), err=True)
