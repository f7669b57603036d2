"""Opens the files that a user gives: the exports in each, and the list that says whose each meter is."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from catalogs.errors import InputError
from validators.meters.choices import NONE, ExportError, NoReadingsError, same_meter
from validators.meters.exports import Heading
from validators.meters.quarter_hours import CurveKey, parse_multiplier
from validators.model.layouts import Kind
from validators.reading.containers.sources import Source, Unpacker
from validators.reading.generic_table import NamedColumn, read_named
from validators.reading.notes import UnreadableError

_MAP_COLUMNS = (
    NamedColumn("meter", Kind.CODE, aliases=("medidor", "serie", "file", "archivo")),
    NamedColumn("supplier", Kind.CODE, required=False, aliases=("empresa", "COD_EMPRESA")),
    NamedColumn("supply", Kind.CODE, aliases=("suministro", "COD_SUMINISTRO_USUARIO")),
    NamedColumn("point", Kind.CODE, aliases=("punto", "COD_PUNTO_SUMINISTRO")),
    NamedColumn("multiplier", required=False, aliases=("multiplicador", "factor")),
    NamedColumn("combine", Kind.CODE, required=False, aliases=("combinar",)),
)


class Mapped(NamedTuple):
    """A row of the map: whose a meter is, and whether it `is_added` to the others at its point."""

    meter: str
    key: CurveKey
    multiplier: Fraction | None = None
    is_added: bool = False


def sources_in(unpacker: Unpacker, name: str, file: Path) -> Iterator[tuple[str, Source]]:
    """The file itself, or each member or visible sheet, with its name. Raises UnreadableError."""
    found = [source for source in unpacker.sources(file) if not source.is_hidden]
    for source in found:
        is_only_sheet = source.is_sheet and sum(other.path[:-1] == source.path[:-1] for other in found) == 1
        yield "/".join((name, *(source.path[:-1] if is_only_sheet else source.path))), source


def is_passed_over(error: InputError, source: Source, sources: Sequence[tuple[str, Source]]) -> bool:
    """Whether it is a workbook's cover or list of codes, beside other sheets that may have the readings."""
    beside = sum(other.path[:-1] == source.path[:-1] for _, other in sources)
    return isinstance(error, NoReadingsError) and source.is_sheet and beside > 1


def read_map(path: Path, supplier: str | None) -> dict[str, Mapped]:
    """Each meter's row. `supplier` stands for a column that the file lacks."""
    try:
        table = read_named(path, _MAP_COLUMNS)
    except UnreadableError as error:
        raise ExportError(f"{path.name}: {error}") from error
    found: dict[str, Mapped] = {}
    for row in table:
        try:
            entry = _mapped(row.values, supplier)
            if found.setdefault(entry.meter, entry) != entry:
                raise ExportError(f"el medidor {row.values['meter']} ya tiene otros códigos.")
        except ExportError as error:
            raise ExportError(f"{path.name}, línea {row.line}: {error}") from error
    for key in {entry.key for entry in found.values() if entry.is_added}:
        if not all(entry.is_added for entry in found.values() if entry.key == key):
            raise ExportError(
                f"{path.name}: ponga sum en combine a todos los medidores de {key.supply}, o a ninguno."
            )
    return found


def _mapped(row: Mapping[str, str], supplier: str | None) -> Mapped:
    key = CurveKey(row.get("supplier") or supplier or "", row["supply"], row["point"])
    if not (row["meter"] and (all(key) or key.supply == NONE.upper())):
        raise ExportError(
            "se esperan el medidor (meter), el suministro (supply), el punto (point) y la empresa "
            "(supplier, o la opción --supplier)."
        )
    if (combine := row.get("combine", "")) not in ("", "SUM", "SUMA", "SUMAR"):
        raise ExportError(f"combine dice «{combine}», y solo admite sum.")
    multiplier = parse_multiplier(row["multiplier"]) if row.get("multiplier") else None
    return Mapped(same_meter(row["meter"]), key, multiplier, bool(combine))


def mapped(heading: Heading, entries: Mapping[str, Mapped]) -> Mapped | None:
    """A meter's row of the map, by its serial number or else its file's name, with or without extension."""
    file = PurePosixPath(heading.name)
    names = (heading.known_as, heading.name, file.name, file.stem)
    return next(filter(None, (entries.get(same_meter(name)) for name in names)), None)
