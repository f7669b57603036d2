"""Opens the files that a user gives: the exports in each, and the list that says whose each meter is."""

from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath

from validators.meters.choices import ExportError
from validators.meters.exports import Export
from validators.meters.quarter_hours import CurveKey
from validators.model.layouts import Kind
from validators.reading.containers.sources import Source, Unpacker
from validators.reading.generic_table import NamedColumn, read_named
from validators.reading.notes import UnreadableError

_MAP_COLUMNS = (
    NamedColumn("meter", Kind.CODE, aliases=("medidor", "serie", "file", "archivo")),
    NamedColumn("supplier", Kind.CODE, required=False, aliases=("empresa", "COD_EMPRESA")),
    NamedColumn("supply", Kind.CODE, aliases=("suministro", "COD_SUMINISTRO_USUARIO")),
    NamedColumn("point", Kind.CODE, aliases=("punto", "COD_PUNTO_SUMINISTRO")),
)


def sources_in(unpacker: Unpacker, name: str, file: Path) -> Iterator[tuple[str, Source]]:
    """The file itself, or each member or visible sheet, with its name. Raises UnreadableError."""
    found = [source for source in unpacker.sources(file) if not source.is_hidden]
    for source in found:
        is_only_sheet = source.is_sheet and sum(other.path[:-1] == source.path[:-1] for other in found) == 1
        yield "/".join((name, *(source.path[:-1] if is_only_sheet else source.path))), source


def same_meter(name: str) -> str:
    """One spelling for a meter, since a spreadsheet drops a serial number's leading zeros."""
    return name.upper().lstrip("0") or name


def read_map(path: Path, supplier: str | None) -> dict[str, CurveKey]:
    """Each meter's codes. `supplier` stands for a column that the file lacks."""
    try:
        rows = read_named(path, _MAP_COLUMNS)
    except UnreadableError as error:
        raise ExportError(f"{path.name}: {error}") from error
    keys: dict[str, CurveKey] = {}
    for row in rows:
        meter = row.values["meter"]
        key = CurveKey(
            row.values.get("supplier") or supplier or "", row.values["supply"], row.values["point"]
        )
        if not (meter and all(key)):
            raise ExportError(
                f"{path.name}, línea {row.line}: se esperan el medidor (meter), el suministro (supply), el "
                "punto (point) y la empresa (supplier, o la opción --supplier)."
            )
        if keys.setdefault(same_meter(meter), key) != key:
            raise ExportError(f"{path.name}, línea {row.line}: el medidor {meter} ya tiene otros códigos.")
    return keys


def mapped(export: Export, keys: Mapping[str, CurveKey]) -> CurveKey | None:
    """By its serial number or else by its file's name, with or without the extension."""
    file = PurePosixPath(export.name)
    names = (export.known_as, export.name, file.name, file.stem)
    return next(filter(None, (keys.get(same_meter(name)) for name in names)), None)
