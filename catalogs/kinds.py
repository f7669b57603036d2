"""The types of a catalog's cells: how each is checked, spelled canonically and parsed."""

import re
import unicodedata
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache

from catalogs.periods import is_period

LEVELS = ("MAT", "AT", "MT")
STAGES = ("MAT", "MAT/AT", "AT", "AT/MT")
NO_STAGES, NO_STAGES_IN_SPANISH = "none", "Ninguna: está en la BRG"
SUPPLIER_KINDS = {"generator": "Generadora", "distributor": "Distribuidora", "large_user": "Gran usuario"}
USER_CLASSES = {"free": "Usuario libre", "large": "Gran usuario"}

_MAX_TEXT, _MAX_CODE = 200, 16
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_YES = {"yes", "y", "si", "s", "x", "1", "true", "verdadero"}
_NO = {"no", "n", "0", "false", "falso"}


@dataclass(frozen=True, slots=True)
class Kind:
    """A type of cell. `spell` gives its canonical text, or None where it is not what `expected` says."""

    expected: str
    spell: Callable[[str], str | None]
    parse: Callable[[str], Hashable] = str


def folded(text: str) -> str:
    """The text without case or accents, to match names that people type twice."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _text(text: str, limit: int = _MAX_TEXT) -> str | None:
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    return text if len(text) <= limit and not _CONTROL.search(text) else None


def _sector(text: str) -> str | None:
    """Most sectors are numbers, which one file may spell 1 and another 01 or 1.0."""
    number = re.fullmatch(r"0*([0-9]{1,2})(?:[.,]0+)?", text)
    return number[1] if number else _text(text)


def _matching(pattern: str, spell: Callable[[str], str] = str.upper) -> Callable[[str], str | None]:
    return lambda text: spell(text) if re.fullmatch(pattern, text, re.IGNORECASE | re.ASCII) else None


def _number(allows: Callable[[Decimal], bool]) -> Callable[[str], str | None]:
    def spell(text: str) -> str | None:
        if re.fullmatch(r"\+?(?:[0-9]{1,9}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})", text) and allows(Decimal(text)):
            return f"{Decimal(text):f}"
        return None

    return spell


def _date(text: str) -> str | None:
    try:
        shaped = re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{8}", text)
        return date.fromisoformat(text).isoformat() if shaped else None
    except ValueError:
        return None


def parse_stamp(text: str) -> datetime:
    return datetime.strptime(text, "%Y%m%d%H%M")


def _stamp(text: str) -> str | None:
    on_grid = re.fullmatch(r"[0-9]{8}(?:[01][0-9]|2[0-3])(?:00|15|30|45)", text)
    return text if on_grid and _date(text[:8]) else None


def _flag(text: str) -> str | None:
    word = folded(text)
    return "yes" if word in _YES else "no" if word in _NO else None


@lru_cache(maxsize=64)
def _stages(text: str) -> str | None:
    if folded(text) in (NO_STAGES, "ninguna", folded(NO_STAGES_IN_SPANISH)):
        return NO_STAGES
    given = text.upper().replace(" ", "").split("+")
    known = [stage for stage in STAGES if stage in given]
    return "+".join(known) if len(known) == len(given) else None


def choice(*options: str, **in_spanish: str) -> Kind:
    """An option that the pages show in Spanish may be written either way."""
    options = (*options, *in_spanish)
    by_word = {
        folded(word): str(option) for option in options for word in (option, in_spanish.get(option, option))
    }
    return Kind(f"{', '.join(options[:-1])} o {options[-1]}", lambda text: by_word.get(folded(text)))


TEXT = Kind(f"un texto de hasta {_MAX_TEXT} caracteres, sin caracteres de control", _text)
SECTOR = Kind(TEXT.expected, _sector)
CODE = Kind(f"un código de hasta {_MAX_CODE} caracteres", lambda text: _text(text.upper(), _MAX_CODE))
UBIGEO = Kind("un ubigeo de 6 dígitos", _matching(r"[0-9]{5,6}", lambda text: text.zfill(6)))
CIIU = Kind("una letra seguida de 2 a 6 dígitos", _matching(r"[A-Z][0-9]{2,6}"))
AREA = Kind("un área de demanda, de 1 a 15", _matching(r"0?[1-9]|1[0-5]", lambda text: text.lstrip("0")), int)
BILLING_DAY = Kind("un día de cierre, de 20 a 28", _matching(r"2[0-8]"), int)
YEAR = Kind("un año de 4 dígitos", _matching(r"(?:19|20)[0-9]{2}"), int)
NUMBER = Kind("un número no negativo", _number(lambda value: value >= 0), Decimal)
POSITIVE = Kind("un número mayor que 0", _number(lambda value: value > 0), Decimal)
UIT = Kind("un importe de 1000 o más, sin separador de miles", _number(lambda value: value >= 1000), Decimal)
FACTOR = Kind("un factor mayor que 0 y menor que 10", _number(lambda value: 0 < value < 10), Decimal)
DATE = Kind("una fecha AAAA-MM-DD", _date, date.fromisoformat)
PERIOD = Kind("un mes AAAAMM", lambda text: text if is_period(text) else None)
STAMP = Kind("una fecha y hora con minuto 00, 15, 30 o 45 (en un archivo, AAAAMMDDHHMM)", _stamp, parse_stamp)
FOSE_FACTOR = Kind("un factor de 1 a menos de 2, como 1.023", _number(lambda value: 1 <= value < 2), Decimal)
# No rate reaches a thousand, so a comma can only be the decimal mark.
RATE_VALUE = Kind(
    "un número, o un intervalo AAAAMMDDHHMM",
    _matching(r"[0-9]{1,3}(?:[.,][0-9]{1,20})?|[0-9]{12}", lambda text: text.replace(",", ".")),
)
FLAG = Kind("yes o no", _flag, lambda text: text == "yes")
LEVEL = choice(*LEVELS)
STAGE = choice(*STAGES)
STAGE_LIST = Kind(
    f"etapas de {'+'.join(STAGES)}, sin repetir, o {NO_STAGES} en la BRG",
    _stages,
    lambda text: () if text == NO_STAGES else tuple(text.split("+")),
)
