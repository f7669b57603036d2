"""Tells what each column of an export holds, and whose readings those of a channel are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from catalogs.kinds import folded
from validators.meters import channels
from validators.meters.cells import kind_of, mostly
from validators.meters.choices import EACH, Choices, ExportError, same_meter
from validators.meters.statements import METER, RATIO, SUMMARY, SUPPLY, TOTAL
from validators.meters.structure import Structure, name_of
from validators.reading import units

_LABELS = {
    "meter": METER,
    "supply": SUPPLY,
    "status": r"(?:estado|status|flags?|calidad|quality)(?: del? .+)?",
}
_CHANNEL = r"(?:(?:n\S*|cod\S*) (?:de )?)?(?:canal|channel|obis|magnitud|variable)(?: \w+)?"
_NO_CHANNEL = r"[0-9.,]+ ?[kKM]|(?i:(?:in)?activ[oe]$|generador)"  # a figure, a state, a kind of customer
_CODE = re.compile(r"(?i)(?<!\S)(?!ch|canal|[0-9]+k?v\b)(?=(?:\S*[0-9]){3})[A-Z0-9][A-Z0-9_-]+(?!\S)")


class Named(NamedTuple):
    """A channel's name and, where the header has a column for each meter, its meter."""

    channel: str
    meter: str | None = None


@dataclass(frozen=True, slots=True)
class Columns:
    """The positions of an export's columns, but for the stamps'.

    `labels` has those of the meter, the supply and the status. The `describing` ones say which channel a row
    is, or in which unit. Where each row is a day, all the `values` have one name, and there may be a `total`.
    """

    labels: dict[str, int | None]
    describing: Sequence[int]
    values: dict[int, Named]
    total: int | None


def columns_of(found: Structure, choices: Choices) -> Columns:
    labels = {
        label: next((p for p, name in enumerate(found.names) if re.fullmatch(pattern, folded(name))), None)
        for label, pattern in _LABELS.items()
    }
    if _starts_with_a_serial(found):
        labels["meter"] = 0
    left = [
        p for p in range(len(found.names)) if p not in (*labels.values(), *found.stamp_columns, *found.times)
    ]
    describing = [p for p in left if _describes_channels(found, p)]
    if found.times:
        above = (row[p] for row in found.header for p in found.times)
        named = Named(name_of([cell for cell in above if channels.is_telling(cell)]))
        total = next((p for p in left if re.search(TOTAL, found.names[p])), None)
        return Columns(labels, describing, dict.fromkeys(found.times, named), total)
    # A channel whose values are all unreadable must be refused, and not overlooked.
    values = {
        p: Named(found.names[p])
        for p in left
        if p not in describing
        and (mostly(found.rows, p, "figure") or channels.names_reactive(found.names[p]) is not None)
    }
    if not values:
        raise ExportError("El archivo no tiene ninguna columna con lecturas.")
    by_meter = _a_column_a_meter(found, list(values), choices) if labels["meter"] is None else None
    return Columns(labels, describing, by_meter or values, None)


def said_in_cells(found: Structure) -> list[str]:
    """The time zones and the ratios that columns of text give, as lines of a preamble."""
    cells = (pair for row in found.rows for pair in zip(found.names, row, strict=True))
    return [
        f"{name}: {cell}"
        for name, cell in dict.fromkeys(cells)
        if kind_of(cell) in ("word", "clock") and (RATIO.search(folded(name)) or re.search("UTC|GMT", cell))
    ]


def _starts_with_a_serial(found: Structure) -> bool:
    """Without a header, as in Elster's PRN, a serial number before the day is the meter's."""
    are_serials = all(re.fullmatch(r"[\w-]*[0-9]{5}[\w-]*", row[0]) for row in found.rows)
    repeats = len({row[0] for row in found.rows}) < len(found.rows)
    return are_serials and repeats and found.day > 0 and not found.header


def _describes_channels(found: Structure, position: int) -> bool:
    """Whether a column says of each row which channel it is, or in which unit."""
    words = {row[position] for row in found.rows if kind_of(row[position]) == "word"}
    telling = [word for word in words if channels.is_telling(word) and not re.match(_NO_CHANNEL, word)]
    return bool(re.fullmatch(_CHANNEL, folded(found.names[position]))) or len(telling) * 3 > len(words)


def _a_column_a_meter(
    found: Structure, positions: Sequence[int], choices: Choices
) -> dict[int, Named] | None:
    """None unless every column of readings names its meter, and every meter has an active energy."""
    named, parts = {}, [""] * len(found.header)
    for position in positions:
        own, name = [row[position] for row in found.header], found.names[position]
        is_empty = not any(row[position] for row in (*found.header, *found.rows))
        if is_empty or position < found.day or (re.search(SUMMARY, name) and not _CODE.search(name)):
            continue
        # A merged cell stands over its first column alone.
        parts = [cell or left for cell, left in zip(own[:-1], parts, strict=False)] + own[-1:]
        mapped = (part for part in (*parts, name) if same_meter(part) in choices.meters)
        meter = next(mapped, None) or next(iter(_CODE.findall(" ".join(parts))), None)
        if not meter and choices.active == EACH:
            meter = next((part for part in parts if part and not units.unit_in(part)), name)
        if not meter:
            return None
        telling = (part.replace(meter, "") for part in parts if channels.is_telling(part))
        named[position] = Named(name_of(list(telling)), meter.upper())
    meters = {str(each.meter) for each in named.values()}
    above = {cell.upper() for row in found.header[:-1] for cell in row}
    # A lone figure within a column's name may be anything.
    is_sure = len(meters) > 1 or any(
        meter in above or same_meter(meter) in choices.meters for meter in meters
    )
    with_active = {each.meter for each in named.values() if not channels.names_reactive(each.channel)}
    return named if is_sure and meters == with_active else None
