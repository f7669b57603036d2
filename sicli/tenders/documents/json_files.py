"""Reads a JSON file in any common encoding, with its numbers as decimals."""

import json
from collections import Counter
from decimal import Decimal

from sicli.calculators.fields import quoted
from sicli.common.errors import InputError


def read_json(data: bytes) -> object:
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        text = _from_windows(data)
    if not text.strip():
        raise InputError("El archivo está vacío.")
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        there = text[error.pos :].partition("\n")[0].strip()
        raise InputError(
            f"Se esperaba JSON o un libro de Excel (.xlsx). Como JSON, falla en la línea {error.lineno}, "
            f"columna {error.colno}, donde dice {quoted(there)}. Revise comas, comillas y llaves."
        ) from error
    except (ValueError, ArithmeticError) as error:
        raise InputError("El JSON trae un número con demasiadas cifras.") from error
    except RecursionError as error:
        raise InputError("El JSON tiene demasiados niveles de listas u objetos.") from error


def _from_windows(data: bytes) -> str:
    """Notepad's «ANSI», on a computer set up for Spanish."""
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError as error:
        raise InputError(
            "El archivo no es JSON ni un libro de Excel (.xlsx). Si es JSON, guárdelo como UTF-8."
        ) from error


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        owner = f" en {quoted(members['id'])}" if "id" in members else ""
        raise InputError(f"El campo {quoted(name)} aparece más de una vez{owner}. Deje uno solo.")
    return members
