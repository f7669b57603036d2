"""Reads what an export says in words: its meter, its supply, its ratio, and which end its stamps mark."""

import re
from collections.abc import Iterable

from catalogs.kinds import folded
from validators.reading import units
from validators.reading.structure import footers
from validators.reading.text.lines import shown_line
from validators.report.message import Message, MessageKind, kind_of, of_kind

_NUMBER_OF = r"(?:(?:n(?:ro|um|umero|o|°|º)?|cod(?:igo)?|id|nombre)\.?[ _]?(?:del?[ _])?)?"
METER = (
    rf"{_NUMBER_OF}(?:serie(?: del? medidor)?|medidor|contador|meter|serial|device|recorder|"
    r"punto (?:de )?medi(?:cion|da))(?:[ _]?(?:id|name|number|serial|n[o°º]\.?))*"
)
SUPPLY = rf"{_NUMBER_OF}(?:suministro|supply)(?:[ _]usuario)?"
CUSTOMER = r"(?:cliente|empresa|usuario|razon social|titular|direccion|ubicacion|sector|tarifa|customer):?"
TOTAL = rf"(?i)\b(?:{footers.TOTAL_WORD})\b"
SUMMARY = rf"(?i)\b(?:{footers.SUMMARY_WORD}|notas?|notes?)\b"
RATIO = re.compile(
    r"multipli|constante|factor (?:de )?(?:medi|escala|conver|transf|factur)|escala|scal(?:e|ing)|"
    r"relacion (?:del? )?(?:transf|medi|corriente|tension)|"
    r"\b(?:r?t[cp]|ratio|kte|(?:[cpv]t|fm)(?= ?[:=]))\b|\bfactor\W*(?:[x0-9]|$)"
)
START = re.compile(r"inici|comienzo|start|desde|begin|\bfrom\b")
END = re.compile(r"(?<![a-z])(?:fin|end|hasta|termino|to$)")

_VALUE = r"""["\s]*[:=#;,|\t\x1f][\s";,|\x1f]*([^";,|\t\x1f]+)"""
_ONE = re.compile(r"1(?:[.,]0*)?,*|([0-9]+) ?[/:] ?\1,*")
_SECONDARY = re.compile(r"valor(?:es)? (?:del? |en )?secundari|secondary values")
_OF_STAMPS = re.compile(r"interval|marca|stamp|periodo de integ|cuarto de hora|(?:hora|time)s?\b.*period")


def caution(text: str) -> Message:
    """A remark that the user should act on, and that pages therefore highlight."""
    return of_kind(MessageKind.CAUTION, f"Atención: {text}")


def is_caution(remark: str) -> bool:
    return kind_of(remark) is MessageKind.CAUTION


def value_in(lines: Iterable[str], label: str) -> str | None:
    """The first value with that label, as in «Medidor: 0000123»."""
    found = (re.match(rf'["\s]*{label}{_VALUE}', folded(line)) for line in lines)
    return next((" ".join(each[1].upper().split()) for each in found if each and each[1].strip()), None)


def ratio_in(line: str) -> str | None:
    """The line, if it suggests that the values are still to be multiplied."""
    label = RATIO.search(text := folded(line))
    figures = re.findall(r"[0-9][0-9.,]*(?: ?[/:] ?[0-9.,]+)?", text[label.start() :]) if label else []
    is_scaled = any(unit.is_scaled and not unit.quantities for unit in units.stated_in(line))
    is_stated = is_scaled or _SECONDARY.search(text) or not all(map(_ONE.fullmatch, figures))
    return f"«{shown_line(line)}»" if is_stated else None


def is_multiplied(name: str) -> bool:
    """Whether a name has a multiplier, as «kWh x 40» has. A power of ten is part of the unit instead."""
    return (
        bool(re.search(r"(?<![a-gi-vyz])[x×*] ?(?!1\b)[0-9]", folded(name)))
        and not units.unit_in(name).is_scaled
    )


def marks_in(lines: Iterable[str]) -> str | None:
    """Gives start or end for a line such as «Marca de tiempo: inicio del intervalo»."""
    for line in map(folded, lines):
        is_dated = re.search("[0-9][-/:][0-9]|[0-9]{4}", line)
        if _OF_STAMPS.search(line) and not is_dated and bool(START.search(line)) != bool(END.search(line)):
            return "start" if START.search(line) else "end"
    return None


def is_another_zone(text: str) -> bool:
    return (zone := units.zone_in(text)) is not None and not zone.is_lima
