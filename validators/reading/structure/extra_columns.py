"""Makes sure that the columns beside one of the norm's tables hold no data, and say nothing against it."""

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np
import polars as pl

from validators.model.layouts.fields import Kind
from validators.reading import units
from validators.reading.arrays import Positions, to_mask
from validators.reading.conventions import AMBIGUOUS
from validators.reading.notes import Note, UnreadableError
from validators.reading.structure import column_names, footers
from validators.reading.structure.resemblance import Cells, could_hold
from validators.reading.structure.shape import LINE_UNEXPLAINED, DoubtfulColumnsError, Shape
from validators.reading.text.lines import PADDING, shown_line

_YES = r"(?i)^(?:s[ií]?|x|1|y|yes|true|verdadero)$"
_NO = r"(?i)^(?:no?|0|false|falso)$"
_CURRENCY_COLUMN = re.compile(r"moneda|divisa|currency|^mon$")
_OF_THE_CONTRACT = re.compile(r"contrat|origen|original")  # its currency is not the invoice's
_UNIT_COLUMN = re.compile(
    r"^(?:(?:unid\w*|units?)\W*(?:$|(?:de |of )?(?:med|meas|ener|act|reac|pot))"
    r"|u\.? ?m\b|uom|escala|zona hor|huso|time ?zone|tz\b)"
)
_STATES_UNIT = r"(?i)^(?:(?:\w+ )?en )?(?:[kmg]?(?:w|var).?h|us\$|usd|d[oó]lares|utc|gmt)$"
_SOLES_CODES = ("S", "MN", "M.N.", "604", "NACIONAL", "-")
_CORRECTION = re.compile(r"correg|. correct[oa]|correccion|rectific")


def marked_rows(frame: pl.DataFrame, lines: Positions, shape: Shape) -> Iterator[Note]:
    """Notes the rows that an extra column annuls. Raises UnreadableError where one gives another unit."""
    for position, name in shape.extra_columns.items():
        texts, plain = frame.to_series(position).str.strip_chars(PADDING), column_names.plain_text(name)
        if not _OF_THE_CONTRACT.search(plain):
            _check_unit(name, texts, lines, shape)
        for row in np.flatnonzero(to_mask(texts.str.contains(_annulling(plain)))).tolist():
            shown = shown_line(" ".join(filter(None, frame.row(row))))
            message = (
                f"La fila «{shown}» dice «{texts[row][:40]}» en la columna «{name}». Quítela si no vale."
            )
            yield Note(LINE_UNEXPLAINED, message, int(lines[row]), shown)


def _annulling(name: str) -> str:
    """The pattern of the cells that annul their row, in a column of that name."""
    if re.match(r"(?:(?:es|flag|ind) )?(?:anul|eliminad|void)", name):
        return _YES
    return _NO if re.fullmatch(r"(?:(?:es|flag|ind) )?(?:vigente|valid[oa]?)", name) else footers.ANNULLED


def _check_unit(name: str, texts: pl.Series, lines: Positions, shape: Shape) -> None:
    plain = column_names.plain_text(name)
    is_currency = _CURRENCY_COLUMN.search(plain)
    must_be_soles = is_currency and any(map(units.is_amount, shape.layout.fields))
    is_named = is_currency or _UNIT_COLUMN.search(plain)
    stating = texts if is_named else texts.filter(texts.str.contains(_STATES_UNIT))
    for value in filter(None, stating.unique(maintain_order=True)):
        message = units.why_line_is_wrong(value, shape.layout) if len(value) > 1 else None
        if must_be_soles and not (units.unit_in(value).in_soles or value.upper() in _SOLES_CODES):
            message = f"La columna «{name}» dice «{value}», y los importes van en soles. Conviértalos."
        if message:
            raise UnreadableError(Note(units.UNIT, message, int(lines[to_mask(texts == value)][0]), value))


def check_extra_columns(shape: Shape, rows: Sequence[Cells], hidden: Collection[int]) -> None:
    """Raises DoubtfulColumnsError where the extra columns may be more rows, or a field's right values."""
    extra = {p: name for p, name in shape.extra_columns.items() if not column_names.is_remark(name)}
    doubted, message = [], ""
    for position, field in shape.places.items():
        rivals = [
            p
            for p, name in extra.items()
            if (position in hidden and p not in hidden and not column_names.is_extra(name))
            or _CORRECTION.search(column_names.plain_text(name))
            if _look_alike(rows, p, position, field.kind in units.NUMERIC_KINDS)
            and could_hold(field, rows, p)
        ]
        if rivals:
            doubted.append(position)
            message = (
                f"La columna «{extra[rivals[0]]}» puede ser la corrección de «{shape.names[position]}»"
                f"{', que está oculta' * (position in hidden)}. Deje solo la que vale."
            )
    keys = {p: field for p, field in shape.places.items() if field.number in shape.layout.key}
    twins = {p: [e for e in extra if _look_alike(rows, e, p, False)] for p in keys}
    others = [
        e
        for p in keys
        if keys[p].kind in (Kind.CODE, Kind.RUC, Kind.STAMP)
        for e in twins[p]
        if _differ(rows, e, p)
    ]
    if others and len({e for found in twins.values() for e in found}) > 1:
        message = (
            f"Las columnas de «{extra[others[0]]}» parecen otro bloque de filas, al lado de la tabla. Ponga "
            "todas las filas una debajo de otra."
        )
    if message:
        note = Note(
            AMBIGUOUS if doubted else LINE_UNEXPLAINED, message, shape.header_line, ", ".join(shape.names)
        )
        settled = {p: field for p, field in shape.places.items() if p not in doubted}
        raise DoubtfulColumnsError(note, shape.layout, shape.names, rows, settled, [*doubted, *extra])


def _pairs(rows: Sequence[Cells], one: int, other: int) -> list[tuple[str, str]]:
    return [(row[one], row[other]) for row in rows if len(row) > max(one, other) and row[one] and row[other]]


def _differ(rows: Sequence[Cells], one: int, other: int) -> bool:
    return any(a != b for a, b in _pairs(rows, one, other))


def _look_alike(rows: Sequence[Cells], one: int, other: int, as_figures: bool) -> bool:
    """Whether in most rows the two cells are figures, or else differ only in their digits."""
    pairs = _pairs(rows, one, other)
    if as_figures:
        return sum(bool(footers.values_of(a) and footers.values_of(b)) for a, b in pairs) * 2 > len(pairs)
    return sum(re.sub("[0-9]", "9", a) == re.sub("[0-9]", "9", b) for a, b in pairs) * 2 > len(pairs)
