"""Reads the words of a line that is no row: a total, a count of rows, a signature or a database's error.

Tables and meters' exports share these words. Each then holds the line against its own rows.
"""

import re
from collections.abc import Sequence
from decimal import Decimal

from validators.reading import units
from validators.reading.text.lines import shown_line

TOTAL_WORD = r"(?:sub ?-?)?total(?:es)?|sum(?:as?)?"
_STATISTIC = r"prom(?:edios?)?|m[aá]xim(?:[oa]s?|um)|m[ií]nim(?:[oa]s?|um)|average|avg"
_SHORT_STATISTIC = "medi[ao]|m[aá]x|m[ií]n|mean"
SUMMARY_WORD = f"{TOTAL_WORD}|{_STATISTIC}|{_SHORT_STATISTIC}"

ANNULLED = (
    r"(?i)^(?:(?:factura|fila|lectura|registro|comprobante) |(?:\w+ ){0,2}(?:fue|est[aá]|qued[oó]) )?"
    r"(?:anulad|nul[ao]$|eliminad|extornad|void|annulled|no v[aá]lid|de baja)"
)
"""A cell that says of its own row that it does not count."""

_SUMMED = r"grand?|importe|monto|facturaci[oó]n|consumo|energ[ií]a|demanda|potencia|valor|\w*[0-9]\w*"
# «Media tensión» and «Max Industrias» are no statistics, so a short word must go on as a statistic does.
_OF_WHAT = (
    r"\W*$|\W+(?:del?|en|por|of|general|diari[ao]|mensual|horari[ao]|dem\w*|h?[hf]p|[km](?:w|var)h?"
    rf"|{_SUMMED})\b"
)
_SUMMARY = re.compile(
    rf"(?i)(?:(?:{_SUMMED}) )?(?:(?:{TOTAL_WORD}|{_STATISTIC}|igv|factor de (?:carga|potencia))\b"
    rf"|(?:{_SHORT_STATISTIC})(?={_OF_WHAT})|cuenta$)"
)
_CLOSING = re.compile(
    rf"(?i)(?:{SUMMARY_WORD})(?: general| de .*)?$|.*: "
    r"|(?:elaborad|revisad|aprobad|generad)o |fin del? |p[aá]g(?:ina\b|\.)"
)
_NUMBERED_THING = re.compile(
    r"(?i)(?:p[aá]g(?:ina|\.)?|page|hoja|de|of|anexo|dni|cip|(?:n(?:ro|[°º]|[uú]mero)\.?|cantidad) de .*):?"
)
_ROWS = r"(?:filas?|rows?|registros?|records?)\b"
_COUNT = "([0-9][0-9,.]*)"
_ROW_COUNT = re.compile(
    rf"(?i)(?:\(|se \w+ |(?:mostrando|showing) .* (?:de|of) )?{_COUNT} {_ROWS}(?! por ).*"
    rf"|(?:(?:total|cantidad|n\S+) (?:de )?)?{_ROWS}"
    rf"(?: (?:en )?(?:total|le[ií]d|export|proces|encontr|selec|afect|envi|report|count)\w*)?:? {_COUNT}"
)
_FAILURE = re.compile(
    r"(?:ORA|SP2|PLS|TNS)-[0-9]{4}|SQLSTATE|SQL[0-9]{4,5}N|^(?:Msg|Mens\.?|Mensaje) [0-9]+"
    r"|^(?:psql:\S* |SQL )?(?i:(?:error|fatal)(?: ?[:\[0-9]|$| (?:at|in|en|al|de(?! medi| preci)|code)\b))"
    r"|(?i:timeout expired|query was cancell?ed|lost connection"
    r"|data (?:may have been|was) (?:omitted|truncated)"
    r"|(?:datos|resultados?) truncados?|omitido algunos datos)"
)
_FIGURE = re.compile(
    rf"(?i)([-−(]?) ?(?:{units.SOLES}|{units.OTHER_CURRENCY})? ?([-+(]?)([0-9][0-9.,' \xa0]*)(?:\)|(-))?"
    r"(?:e[-+]?[0-9]+|[kmg]?(?:w|var)\S*|soles|usd|%)?"
)


def is_summary(cells: Sequence[str]) -> bool:
    """Whether the line calls itself a total, or another figure that is worked out from the rows."""
    return any(map(_SUMMARY.match, cells))


def is_total(cells: Sequence[str]) -> bool:
    return any(
        re.search(rf"(?i)\b(?:{TOTAL_WORD})\b", found[0]) for found in map(_SUMMARY.match, cells) if found
    )


def is_closing(text: str) -> bool:
    """Whether it is what closes a report: a total's label, a note, a signature or a page's number."""
    return _CLOSING.match(text) is not None


def is_failure(text: str) -> bool:
    """Whether a database or a program says there that the export failed or was cut short."""
    return _FAILURE.search(text) is not None


def row_count(cells: Sequence[str]) -> int | None:
    """The number of rows that the line says there are."""
    found = _ROW_COUNT.fullmatch(shown_line(" ".join(cells)))
    return found and int(re.sub("[,.]", "", found[1] or found[2]))


def without_numbering(cells: Sequence[str]) -> list[str]:
    """The cells, with a blank for each whole number that follows a caption such as «Página» or «DNI»."""
    kept, caption = [], ""
    for cell in cells:
        kept.append("" if cell.isdigit() and _NUMBERED_THING.fullmatch(caption) else cell)
        caption = cell or caption
    return kept


def values_of(cell: str) -> list[Decimal]:
    """What a figure is worth under either decimal mark. A total may not be spelled as the rows are."""
    if not (found := _FIGURE.fullmatch(cell)):
        return []
    sign, digits = (
        "-" * any(part not in (None, "", "+") for part in found.group(1, 2, 4)),
        re.sub("[' \xa0]", "", found[3]),
    )
    spelled = (digits.replace(",", ""), digits.replace(".", "").replace(",", "."))
    return [Decimal(sign + text) for text in spelled if re.fullmatch(r"[0-9]{1,40}\.?[0-9]{0,40}", text)]
