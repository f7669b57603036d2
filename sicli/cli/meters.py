"""`sicli meters`: turns meters' exports into Table 4."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import click

from catalogs.periods import in_words, period_of, shift
from catalogs.snapshot import Catalogs
from sicli.cli.options import EXISTING_FILE, catalogs_option, check_period, files_argument
from sicli.cli.output import output_option, write_output
from sicli.common.errors import InputError
from sicli.settings import policy_from_env

if TYPE_CHECKING:
    from validators.meters.choices import Choices, QuestionError
    from validators.meters.exports import Export
    from validators.meters.files import Mapped
    from validators.meters.quarter_hours import CurveKey, Feed, QuarterHours


def _code(_context: click.Context, _option: click.Parameter, code: str | None) -> str | None:
    return code and code.strip().upper()


def _multiplier(_context: click.Context, _option: click.Parameter, text: str | None) -> Fraction | None:
    from validators.meters.quarter_hours import parse_multiplier

    try:
        return None if text is None else parse_multiplier(text)
    except InputError as error:
        raise click.BadParameter(str(error)) from error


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
    type=EXISTING_FILE,
    help="Tabla con los códigos de cada medidor, en las columnas meter, supplier, supply y point. "
    "Puede traer multiplier y combine.",
)
@_one_of(
    "--unit", ("kwh", "kw", "mwh", "mw", "wh", "w"), "Unidad de las columnas cuyo encabezado no la dice."
)
@_one_of("--stamps", ("end", "start"), "Si la hora marca el fin del intervalo (lo habitual) o su inicio.")
@click.option(
    "--active",
    metavar="COLUMNA",
    help="Nombre o número de la columna de energía activa, o each si cada columna es un medidor.",
)
@click.option("--reactive", metavar="COLUMNA", help="Lo mismo para la reactiva, o none si no hay.")
@_one_of("--decimal", ("point", "comma"), "Separador decimal, si los valores no lo aclaran.")
@_one_of("--dates", ("dmy", "mdy"), "Orden del día y el mes, si las fechas no lo aclaran.")
@_one_of("--values", ("interval",), "Confirma que valores que solo suben no son un registro acumulado.")
@click.option(
    "--multiplier",
    callback=_multiplier,
    metavar="N",
    help="Multiplica las lecturas: 400, o 200/5. Con 1, ya lo están.",
)
@click.option(
    "--period",
    callback=check_period,
    metavar="AAAAMM",
    help="Deja solo las lecturas de ese mes, o de su ciclo de facturación.",
)
@catalogs_option
@output_option
def command(
    files: Sequence[Path],
    supplier: str | None,
    supply: str | None,
    point: str | None,
    map_file: Path | None,
    multiplier: Fraction | None,
    period: str | None,
    catalogs: Catalogs,
    output: Path | None,
    **choices: str | None,
) -> None:
    """Convierte las exportaciones de los medidores en la Tabla 4.

    Dice cómo leyó cada archivo. No estima ninguna lectura: lo que falta queda sin dato.
    """
    from validators.meters.choices import Choices, QuestionError
    from validators.meters.files import Mapped, read_map
    from validators.meters.quarter_hours import CurveKey, summed, table_text
    from validators.model.timeline import cycle

    if (supply or point) if map_file else not (supplier and supply and point):
        raise click.UsageError(
            "Indique --supplier, --supply y --point, o bien --map en lugar de los dos últimos."
        )
    entries = read_map(map_file, supplier) if map_file else {}
    only = None if map_file else Mapped("", CurveKey(str(supplier), str(supply), str(point)))
    exports = _read(files, Choices(**choices, meters=frozenset(entries)))
    try:
        curves = [summed(key, feeds) for key, feeds in _by_curve(exports, entries, only, multiplier).items()]
    except QuestionError as question:
        raise InputError(_asked(question)) from question
    if period:
        curves = [curve.within(cycle(catalogs, curve.key.supply, period)) for curve in curves]
    for curve in curves:
        expected = cycle(catalogs, curve.key.supply, period) if period else ()
        _say(f"{curve.key.supply} en {curve.key.point}", curve.remarks(expected))
    _check_months(curves, period, catalogs)
    write_output(io.BytesIO(table_text(curves)), output, inputs=[*files, *filter(None, [map_file])])


def _read(files: Sequence[Path], choices: "Choices") -> list["Export"]:
    """Raises one error that has every file's problem."""
    from validators.meters.choices import QuestionError
    from validators.meters.exports import read_export
    from validators.meters.files import is_passed_over, sources_in
    from validators.reading.containers.sources import Unpacker

    limits, exports, problems = replace(policy_from_env().limits, files=len(files)), [], []
    for file in files:
        with Unpacker(limits) as unpacker:
            try:
                sources = list(sources_in(unpacker, file.name, file))
            except InputError as error:
                raise InputError(f"{file.name}: {error}") from error
            passed_over = []
            for name, source in sources:
                try:
                    exports += read_export(name, source, choices, limits)
                except QuestionError as question:
                    problems.append(f"{name}: {_asked(question)}")
                except InputError as error:
                    passed_over += [name] * is_passed_over(error, source, sources)
                    if name not in passed_over or len(passed_over) == len(sources):
                        problems.append(f"{name}: {error}")
            for name in passed_over:
                _say(name, ["La hoja no tiene lecturas, y no se usó."])
    for export in exports:
        _say(export.heading.title, export.heading.remarks)
    if problems:
        raise InputError("\n".join(problems))
    return exports


def _asked(question: "QuestionError") -> str:
    answers = (f"--{question.choice} {value} ({text})" for value, text in question.options.items())
    return f"{question}\n  Responda con {' o '.join(answers)}."


def _by_curve(
    exports: Sequence["Export"],
    entries: Mapping[str, "Mapped"],
    only: "Mapped | None",
    multiplier: Fraction | None,
) -> dict["CurveKey", list["Feed"]]:
    """Each curve's exports, by the map's `entries` or else all in the `only` one."""
    from validators.meters.choices import NONE
    from validators.meters.files import mapped
    from validators.meters.quarter_hours import Feed

    found = [(export, only or mapped(export.heading, entries)) for export in exports]
    if unknown := dict.fromkeys(export.heading.known_as for export, entry in found if not entry):
        raise InputError(f"Faltan estos medidores en la tabla de --map: {', '.join(unknown)}.")
    feeds, read = defaultdict(list), {entry for _, entry in found}
    for export, entry in found:
        if entry and entry.key.supply != NONE.upper():
            times = entry.multiplier or multiplier
            feeds[entry.key].append(Feed(export, times, entry.meter if entry.is_added else None))
            if times not in (None, 1):
                _say(f"{export.heading.title}: las lecturas se multiplican por {times}.", ())
    if absent := [e.meter for e in entries.values() if e.is_added and e.key in feeds and e not in read]:
        raise InputError(
            f"Faltan las lecturas de estos medidores, que --map suma a otros: {', '.join(absent)}."
        )
    return feeds


def _check_months(curves: Sequence["QuarterHours"], period: str | None, catalogs: Catalogs) -> None:
    from validators.meters.quarter_hours import days_of
    from validators.model.timeline import cycle

    months = set()
    for curve in curves:
        days = list(days_of(curve.ends))
        for day in days[:1] + days[-1:]:
            month = period_of(day)
            months.add(month if day in cycle(catalogs, curve.key.supply, month) else shift(month, 1))
    if not months:
        raise InputError(
            f"No hay ningún cuarto de hora completo{f' de {in_words(period)}' if period else ''}."
        )
    if len(months) > 1:
        _say(
            f"Atención: hay lecturas de {', '.join(sorted(months))}. Con --period AAAAMM queda solo un mes.",
            (),
        )


def _say(title: str, remarks: Iterable[str]) -> None:
    from validators.reading.wording import printable

    click.echo("\n  ".join(map(printable, (title, *remarks))), err=True)
