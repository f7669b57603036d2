"""The one parser of what a file says of its units: quantities, scales, currencies and time zones.

`unit_in` reads a name, a cell or a cell's format, and `stated_in` a line of prose. Tables refuse another unit
than the norm's, with `why_wrong` and `why_line_is_wrong`. Meters convert it, with `in_kilo` and `Unit.scale`.
"""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from validators.model.layouts import Field, Kind, Layout
from validators.report import Severity
from validators.report.rule import Rule

UNIT = Rule(
    id="unit",
    severity=Severity.ERROR,
    clause="1.3",
    title="Unidad distinta de la que pide la norma",
    explanation="El encabezado, un título o un valor indica otra unidad o moneda: kW en lugar de kWh, kWh en "
    "lugar de MWh, o dólares en lugar de soles.",
    remedy="Convierta los valores a la unidad de la norma y corrija el encabezado. Si ya están en ella, "
    "corrija solo el encabezado.",
)

NUMERIC_KINDS = (Kind.DECIMAL, Kind.FIGURE, Kind.PRICE)
SOLES = r"s\s?/\.?"
OTHER_CURRENCY = r"us\s?\$|u\$s|usd|\$|eur|€"
LIMA_MINUTES = -5 * 60

_IN_WORDS = {
    r"(?:(k)ilo|(m)ega|(g)iga)-?(?=[wv])": r"\1\2\3",
    r"(?:watt?|vati)(?:ios?|os?|s)?": "w",
    r"(?<=w)[_ -]?(?=hp)": " ",  # KW_HP is power in peak hours
}
_HOURS = r"(?: ?[ .*_/·⋅∙•×x–-]? ?(h)(?:rs?|oras?|ours?)?(?![. ]*(?:f?\.?p\b|punta)))?"
_QUANTITY = re.compile(
    rf"(?<![a-z])(?:(?:([kmg]) ?)?(w|var|va){_HOURS}(?:(?![a-z])|(?=h?[fh]p\b))|([kmg])(w|var)(h))"
)
_SOLES = re.compile(rf"(?<![a-z])(?:{SOLES}(?![nh]\b)|s\./|(?:sol|soles|pen)(?![a-z]))")
_OTHER_CURRENCY = re.compile(
    r"[$€£]|(?<![a-z])(?:usd|eur|euros|doll?ar(?:es|s)?|moneda\W+(?:extranjera|m\.?e))(?![a-z])"
)
_CENTS = re.compile(r"¢|(?<![a-z])(?:ctms?|ctvs?|cts?|cents?|centimos?|centavos?)(?![a-z])")
_SCALES = {
    r"(?<![a-z])(?<!los )miles(?! (?!de |s/|us|sol|dol|[km]?[wv]))": 3,  # and not «Av. Los Miles»
    r"(?<![a-z])(?:mil(?= ?(?:s|k|mw|us))|thousands?|k(?= ?(?:s/|us\$|usd)))|[('\u2019]000s?\b": 3,
    r"(?<![a-z])(?:millones|millions?|mm(?= ?(?:s/|us\$|usd)))": 6,
}
_TIMES = r"(?:(?<![a-gi-vyz])[x×*] ?|\((?=1[,. ]?000)|(?=10\^))"
_FACTOR = re.compile(rf"{_TIMES}(?:10\^(-?[0-9])|1e\+?(-?0?[0-9])|(1[0,. ]*0|0[.,]0*1))(?![0-9])")
_DIVISOR = re.compile(r"(?<![0-9])(?<!\bs)[/÷] ?1(?:[,. ]?00+|0\^)(?![1-9])")
_OFFSET = r"(?:([-+−–]) ?([01]?[0-9]):?([0-5][05])?)?"
_UTC = re.compile(rf"(?<![a-z])(?:utc|gmt|zulu|(?:hora|tiempo) universal)(?![a-z]) ?{_OFFSET}")
_LIMA = re.compile(r"(?:hora|time|zone|horaria|america)\W*(?:local |oficial )?(?:del? )?(?:lima|peru|pet\b)")
_NAMED_ZONE = re.compile(
    r"(?:zona horaria|huso(?: horario)?|time ?zone)\W+(?!local|sa pacific)\w|\b(?:cest|cet|[cmp][sd]t|edt)\b"
)
_FIGURE = r"[0-9][0-9.,]*"
_MEASURE = re.compile(
    rf"(?i)(?<![\^x×*0-9.,])(?!1[0.,]*0 |(?:19|20)[0-9]{{2}} ){_FIGURE} ?(?:[kmg]?(?:w|va)|sol|d[oó]l|usd)\S*"
    rf"|(?:{SOLES}|{OTHER_CURRENCY}) ?{_FIGURE}"
)
_OF_ONE_FIGURE = re.compile(
    rf"(?i)%|\b(?:cambio|t\.?/?c)\b|[:=] ?(?:{SOLES}|{OTHER_CURRENCY})? ?{_FIGURE}(?![-/:0-9])"
)
_STATEMENT = re.compile(
    r"(?i)\b(?:unidad(?:es)?(?: de medida)?|units?|moneda|(?:valores|cifras|importes|montos|expresad\w+) en)"
    r"\b[:=]?(?: ?(?!t\.?/?c\b|cambio)[^\s0-9%:]+){0,3}"
)
_WHEN_PRINTED = re.compile(
    r"(?:generad|impres|exportad|emitid|cread|generated|printed|exported|created)\w*\W+"
    r"(?:(?!desde|from|entre)\w+\W+){0,8}?[0-9]{1,2}:[0-9]{2}\S* ?(?:[ap]\.? ?m\.? )?\(?(?:utc|gmt|\w+t)\b"
)
_CLAUSE_END = re.compile(r"[;|\t\x1f]|(?<![0-9]),|,(?![0-9])| y | and ")
_SPELLED = {"w": "W", "var": "VAR", "va": "VA"}
_PREFIXES = {"k": 0, "M": 3, "G": 6}


@dataclass(frozen=True, slots=True)
class Unit:
    """What a text says of a unit. `quantities` are symbols such as kWh, MW or VARh: for a price, its measure.

    A value times `scale` is in that unit. The scale is None where it has two readings, as «kWh/1000» has.
    """

    text: str
    quantities: frozenset[str]
    in_soles: bool
    in_other_currency: bool
    in_cents: bool
    scale: Decimal | None

    @property
    def is_money(self) -> bool:
        return self.in_soles or self.in_other_currency or self.in_cents

    @property
    def is_scaled(self) -> bool:
        return self.scale != 1

    def __bool__(self) -> bool:
        return bool(self.quantities) or self.is_money or self.is_scaled


@dataclass(frozen=True, slots=True)
class Zone:
    """A time zone, by its `minutes` ahead of UTC. They are None where it is given by a name alone."""

    minutes: int | None

    @property
    def is_lima(self) -> bool:
        return self.minutes == LIMA_MINUTES


@lru_cache(maxsize=1024)
def unit_in(name: str) -> Unit:
    text = _plain(name)
    for words, symbol in _IN_WORDS.items():
        text = re.sub(words, symbol, text)
    found = (parts[:3] if parts[1] else parts[3:] for parts in _QUANTITY.findall(text))
    quantities = frozenset(
        (prefix if prefix == "k" else prefix.upper()) + _SPELLED[base] + hours
        for prefix, base, hours in found
        if prefix or hours or re.search(rf"(?:^|[(\[]|: ?|\ben ){base}(?:[)\]]|$)", text)
    )
    is_said = (bool(pattern.search(text)) for pattern in (_SOLES, _OTHER_CURRENCY, _CENTS))
    return Unit(name, quantities, next(is_said), next(is_said), next(is_said), _scale(text))


def stated_in(line: str) -> list[Unit]:
    """The units that a title, a note or a line of a preamble gives for the values, one for each clause."""
    clauses = map(about_the_values, _CLAUSE_END.split(line))
    return [unit for clause in clauses if (unit := unit_in(clause.strip(" .")))]


def is_statement(text: str) -> bool:
    """Whether it says outright that it gives the values' unit, as «Valores en MWh» does."""
    return _STATEMENT.search(text) is not None


def about_the_values(clause: str) -> str:
    """A figure with its own unit, such as «Potencia contratada: 5 MW», says nothing of the table's values."""
    if _OF_ONE_FIGURE.search(clause) or (is_statement(clause) and _MEASURE.search(clause)):
        return " ".join(_STATEMENT.findall(clause))
    return _MEASURE.sub(" ", clause)


def zone_in(name: str) -> Zone | None:
    """The time zone that a name, a cell or a line gives, other than that of a report's own time."""
    text = _WHEN_PRINTED.sub(" ", _plain(name))
    if found := _UTC.search(text):
        sign, hours, minutes = found.groups("0")
        return Zone((int(hours) * 60 + int(minutes)) * (1 if sign == "+" else -1))
    return Zone(LIMA_MINUTES) if _LIMA.search(text) else Zone(None) if _NAMED_ZONE.search(text) else None


def in_kilo(quantity: str) -> tuple[str, Decimal]:
    """The same quantity in thousands, and the factor that converts to it: MWh gives kWh and 1000."""
    return "k" + quantity.lstrip("kMG"), Decimal(10) ** _PREFIXES.get(quantity[0], -3)


def _plain(name: str) -> str:
    decomposed = unicodedata.normalize("NFKD", re.sub("(?<=10)(?=[³⁶])", "^", name.lower()))
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def _scale(text: str) -> Decimal | None:
    if "%" in text or _DIVISOR.search(text):
        return None
    if found := _FACTOR.search(text):
        power, digits = found[1] or found[2], found[3]
        if power:
            return Decimal(10) ** int(power)
        return Decimal(digits.replace(",", ".") if digits[0] == "0" else re.sub("[,. ]", "", digits))
    return Decimal(10) ** sum({power for words, power in _SCALES.items() if re.search(words, text)})


def _units_of(field: Field) -> list[Unit]:
    return [unit for unit in map(unit_in, (field.label, *field.units)) if unit]


def is_money(field: Field) -> bool:
    return any(unit.is_money for unit in _units_of(field))


def is_amount(field: Field) -> bool:
    """Whether it is a sum of money, and not a price."""
    return any(unit.is_money and not unit.quantities for unit in _units_of(field))


def _fits(given: Unit, own: Unit, field: Field) -> bool:
    if given.is_scaled or (
        given.quantities and own.quantities and given.quantities.isdisjoint(own.quantities)
    ):
        return False
    if not given.is_money:
        return True
    if field.kind is Kind.PRICE:  # a contract names its own currency
        return given.in_cents == own.in_cents or not (given.quantities or given.in_cents)
    return own.is_money and given.in_cents == own.in_cents and not given.in_other_currency


def why_wrong(name: str, field: Field) -> str | None:
    """The message for a column whose name gives another unit than its field's."""
    if field.kind is Kind.STAMP and (zone := zone_in(name)) and not zone.is_lima:
        return f"La columna «{name}» {_not_lima(zone)}"
    if field.kind not in NUMERIC_KINDS:
        return None
    given, own = unit_in(name), _units_of(field)
    if any(_fits(given, unit, field) for unit in own) or not (own or "%" in name):
        return None
    expected = field.label
    if field.units and (field.label == field.header or not unit_in(field.label)):
        expected = f"{field.label}, {field.units[0]}"
    return (
        f"La columna «{name}» indica otra unidad, y se espera: {expected}. Convierta sus valores"
        f"{_how_to_convert(given, own)} y corrija el encabezado."
    )


def why_line_is_wrong(text: str, layout: Layout) -> str | None:
    """The message for a text such as «Valores en MWh», if no field of the table takes that unit."""
    has_stamps = any(field.kind is Kind.STAMP for field in layout.fields)
    if has_stamps and (zone := zone_in(text)) and not zone.is_lima:
        return f"Según «{text}», la tabla {_not_lima(zone)}"
    own = [(unit, f) for f in layout.fields if f.kind in NUMERIC_KINDS for unit in _units_of(f)]
    for given in stated_in(text):
        alike = [(unit, field) for unit, field in own if unit.is_money == given.is_money]
        if alike and not any(_fits(given, unit, field) for unit, field in alike):
            return (
                f"El archivo dice «{given.text}», y la tabla no usa esa unidad. Convierta los valores y "
                "quite esa indicación."
            )
    return None


def _not_lima(zone: Zone) -> str:
    if zone.minutes == 0:
        return "está en hora UTC y se espera la hora de Lima. Réstele 5 horas."
    return "está en otra zona horaria y se espera la hora de Lima (UTC-5). Convierta sus horas."


def _how_to_convert(given: Unit, own: list[Unit]) -> str:
    if len(given.quantities) != 1 or not own or own[0].is_money or given.is_scaled:
        return ""
    (source, factor), (target, own_factor) = in_kilo(min(given.quantities)), in_kilo(min(own[0].quantities))
    is_mean_power = target == f"{source}h" and own_factor == 1
    ratio = factor / own_factor / (4 if is_mean_power else 1)
    if source != target and not is_mean_power:
        return ""
    how = f"multiplique por {ratio:f}" if ratio > 1 else f"divida entre {1 / ratio:f}"
    return f" ({how} {'la potencia media de cada 15 minutos' if is_mean_power else 'cada uno'})"
