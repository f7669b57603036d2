"""Reads a line that is no row: a total, a count of rows, a signature or a database's error."""

import re
from decimal import Decimal

from validators.reading import units

SUMMARY_WORD = (
    r"(?:sub ?-?)?tota(?:l|les)|sum(?:as?)?|prom(?:edios?)?|medi[ao]|m[aá]x(?:im[oa]s?|imum)?"
    r"|m[ií]n(?:im[oa]s?|imum)?|average|avg|mean"
)
_ROWS = r"(?:filas?|rows?|registros?|records?)\b"
_COUNT = "([0-9][0-9,.]*)"
ROW_COUNT = re.compile(
    rf"(?i)\(?{_COUNT} {_ROWS}.*|(?:(?:total|cantidad|n\S+) (?:de )?)?{_ROWS}[a-zí ]*:? {_COUNT}"
)

_SUMMED_THING = r"grand?|importe|monto|facturaci[oó]n|consumo|energ[ií]a|demanda|potencia|valor|\w*[0-9]\w*"
SUMMARY = re.compile(rf"(?i)(?:(?:{_SUMMED_THING}) )?(?:({SUMMARY_WORD})\b.*|cuenta)")
FOOTER = re.compile(
    rf"(?i)(?:{SUMMARY_WORD})(?: general| de .*)?$|.*: "
    r"|(?:elaborad|revisad|aprobad|generad)o |fin del? |p[aá]gina "
)
DATABASE_ERROR = re.compile(
    r"(?:ORA|SP2|PLS|TNS)-[0-9]{4}|SQLSTATE|SQL[0-9]{4,5}N|^(?:Msg|Mens\.?|Mensaje) [0-9]+"
    r"|^(?:psql:\S* |SQL )?(?i:(?:error|fatal)(?: ?[:\[0-9]|$| (?:at|in|en|al|de|code)\b))"
    r"|(?i:timeout expired|query was cancell?ed|lost connection)"
)
_FIGURE = re.compile(
    rf"(?i)([-−(]?) ?(?:{units.SOLES}|{units.OTHER_CURRENCY})? ?([-+(]?)([0-9][0-9.,' \xa0]*)(?:\)|(-))?"
    r"(?:e[-+]?[0-9]+|[kmg]?(?:w|var)\S*|soles|usd|%)?"
)


def readings(cell: str) -> list[Decimal]:
    """What a figure is worth under either decimal mark. A total may not be spelled as the rows are."""
    if not (found := _FIGURE.fullmatch(cell)):
        return []
    sign, digits = (
        "-" * any(part not in (None, "", "+") for part in found.group(1, 2, 4)),
        re.sub("[' \xa0]", "", found[3]),
    )
    spelled = (digits.replace(",", ""), digits.replace(".", "").replace(",", "."))
    return [Decimal(sign + text) for text in spelled if re.fullmatch(r"[0-9]{1,40}\.?[0-9]{0,40}", text)]
