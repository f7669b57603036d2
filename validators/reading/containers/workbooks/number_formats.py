"""What a number or date cell shows under its format, as Excel shows it in Peru.

It matters only where such a cell stands for a text or a code: 3842 under `00000000` is 00003842.
"""

import operator
import re
from datetime import datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from itertools import takewhile

BUILT_IN = {
    1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 14: "dd/mm/yyyy", 15: "d-mmm-yy",
    16: "d-mmm", 17: "mmm-yy", 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "hh:mm", 21: "hh:mm:ss",
    22: "dd/mm/yyyy hh:mm", 37: "#,##0", 38: "#,##0", 39: "#,##0.00", 40: "#,##0.00",
}  # fmt: skip

NUMBER_CELL = r"-?[0-9]{1,15}(?:\.[0-9]{1,20})?"
MOMENT_CELL = r"(?:[0-9]{4}-[0-9]{2}-[0-9]{2} )?[0-9]{2}:[0-9]{2}:[0-9]{2}"

_LONGEST_CODE = 255
_TOKEN = re.compile(r'(?is)"[^"]*"|\[[^\]]*\]|[\\_*].|general|am/pm|e[+-]|y+|m+|d+|h+|s+|.')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne,
}  # fmt: skip
_DIGITS = ("0", "#", "?")
_EXACT = Context(prec=2 * _LONGEST_CODE, rounding=ROUND_HALF_UP)
_MONTHS = (
    "enero", "febrero", "marzo", "abril", "mayo", "junio", "julio", "agosto", "setiembre", "octubre",
    "noviembre", "diciembre",
)  # fmt: skip
_WEEKDAYS = ("lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo")

_Tokens = list[str]


def literal(text: str) -> str:
    """The code that shows this text for any value."""
    return '"' + text.replace('"', '"\\""') + '"'


def shown(value: str, code: str) -> str:
    """`value` is spelled as `cell_values` spells it. A format that would hide its digits is not applied."""
    sections: list[_Tokens] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_CODE]):
        sections.append([]) if token == ";" else sections[-1].append(token)
    if re.fullmatch(NUMBER_CELL, value):
        text = _number(Decimal(value), sections) or f"{Decimal(value).normalize():f}"
        return text if not re.search("[0-9]E[+-][0-9]|##", text) else value
    try:
        moment = datetime.fromisoformat(value if " " in value else f"1900-01-01 {value}")
    except ValueError:
        return value
    return _moment(moment, sections[0]) or value


@lru_cache(maxsize=1024)
def symbols(code: str) -> str:
    """What the format writes beside a positive number, such as a currency or a unit."""
    tokens = takewhile(lambda token: token != ";", _TOKEN.findall(code[:_LONGEST_CODE]))
    return " ".join(re.sub("(?i)general|[-#?%0-9.,()]", " ", "".join(map(_literal, tokens))).split())


def _literal(token: str) -> str:
    if currency := re.fullmatch(r"\[\$([^-\]]*).*", token):
        return currency[1]
    return {'"': token[1:-1], "\\": token[1:], "_": "", "*": "", "[": ""}.get(token[0], token)


def _number(value: Decimal, sections: list[_Tokens]) -> str:
    tokens, sign = _section(value, sections)
    lowered = [token.lower() for token in tokens]
    if {"e+", "e-"} & set(lowered) or {"/", "?"} <= set(tokens):
        return ""
    value = abs(value) * 100 ** min(tokens.count("%"), 1)
    if not set(_DIGITS) & set(tokens):
        plain = f"{value.normalize():f}"
        text = "".join(plain if t.lower() in ("general", "@") else _literal(t) for t in tokens).strip()
        return sign * bool({"general", "@"} & set(lowered)) + text
    point = tokens.index(".") if "." in tokens else len(tokens)
    places = sum(token in _DIGITS for token in tokens[point:])
    whole, _, fraction = f"{value.quantize(Decimal(1).scaleb(-places), context=_EXACT):f}".partition(".")
    text = _whole_part(whole.lstrip("0"), tokens[:point]) + _fraction(fraction.rstrip("0"), tokens[point:])
    return sign + text.strip()


def _section(value: Decimal, sections: list[_Tokens]) -> tuple[_Tokens, str]:
    """The section that applies, and the sign to put before it."""
    sign = "-" * (value < 0)
    conditions = [next(filter(None, map(_CONDITION.fullmatch, tokens)), None) for tokens in sections]
    if any(conditions):
        holds = (not found or _COMPARISONS[found[1]](value, Decimal(found[2])) for found in conditions)
        return next((tokens for tokens, applies in zip(sections, holds, strict=True) if applies), []), sign
    index = 1 if value < 0 else 2 if value == 0 else 0
    return (sections[index], "") if 0 < index < len(sections) else (sections[0], sign)


def _whole_part(digits: str, tokens: _Tokens) -> str:
    """Placeholders take the digits from the right, and the first takes all that are left."""
    slots = [n for n, token in enumerate(tokens) if token in _DIGITS]
    if not slots:
        return "".join(map(_literal, tokens)) + digits
    digits = digits.zfill(sum(slot >= tokens.index("0") for slot in slots)) if "0" in tokens else digits
    pieces = ["" if token in _DIGITS else _literal(token) for token in tokens]
    if "," in tokens[slots[0] : slots[-1]]:
        pieces[slots[0] : slots[-1] + 1] = [re.sub("(?<=.)(?=(?:...)+$)", ",", digits)]
        return "".join(pieces)
    for slot in reversed(slots[1:]):
        digits, pieces[slot] = digits[:-1], digits[-1:]
    pieces[slots[0]] = digits
    return "".join(pieces)


def _fraction(digits: str, tokens: _Tokens) -> str:
    left = iter(digits)
    return "".join(next(left, "0" * (t == "0")) if t in _DIGITS else _literal(t) for t in tokens)


def _moment(moment: datetime, tokens: _Tokens) -> str:
    lowered = [token.lower() for token in tokens]
    if {"general", "@"} & set(lowered):
        return ""
    parts = [n for n, token in enumerate(lowered) if token[0] in "ymdhs"]
    letters = " " + "".join(lowered[n][0] for n in parts) + " "
    hour = (moment.hour % 12 or 12) if "am/pm" in lowered else moment.hour
    numbers = {"d": moment.day, "m": moment.month, "h": hour, "s": moment.second}
    names = {"d": _WEEKDAYS[moment.weekday()], "m": _MONTHS[moment.month - 1]}
    half = "a. m." if moment.hour < 12 else "p. m."
    pieces = [half if token.lower() == "am/pm" else _literal(token) for token in tokens]
    for order, n in enumerate(parts, 1):
        letter, size = letters[order], len(tokens[n])
        is_minute = letter == "m" and (letters[order - 1] == "h" or letters[order + 1] == "s")
        if letter == "y":
            pieces[n] = str(moment.year)[-2 if size <= 2 else 0 :]
        elif size > 2 and letter in names:
            pieces[n] = names[letter][: 3 if size == 3 else None]
        else:
            pieces[n] = str(moment.minute if is_minute else numbers[letter]).zfill(size)
    return "".join(pieces).strip()
