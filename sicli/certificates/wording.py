"""How a certificate's facts read, on paper, on a page and in the terminal."""

from collections.abc import Iterable, Sequence

from catalogs.periods import in_words
from sicli.certificates.envelope import Payload

_TIMELINESS = {True: "Fuera de plazo", False: "Dentro del plazo", None: "No evaluado"}
_RESERVATIONS = {
    "waivers": "dispensas",
    "warnings": "advertencias",
    "not_run": "verificaciones no realizadas",
}


def filer(payload: Payload) -> str:
    name = payload["supplier_name"]
    return f"{name} ({payload['supplier']})" if name else str(payload["supplier"])


def listed(items: Iterable[str]) -> str:
    *rest, last = items
    return f"{', '.join(rest)} y {last}" if rest else last


def tables(numbers: Sequence[int]) -> str:
    if not numbers:
        return "Envío de archivos"
    return f"{'Tabla' if len(numbers) == 1 else 'Tablas'} {listed(map(str, numbers))}"


def units(table: int) -> str:
    return "curvas" if table == 4 else "filas"


def contents(kind: str, numbers: Sequence[int], period: str | None) -> str:
    what = {
        "tables": tables(numbers),
        "nil": "Declaración de mes sin usuarios libres",
        "withdrawal": f"Retiro de {units(numbers[0])} de la {tables(numbers)}" if numbers else "Retiro",
    }[kind]
    return f"{what}, {in_words(period)}" if period else what


def timeliness(late: bool | None, correction: bool) -> str:
    return "Corrección: cuenta la fecha de la primera presentación" if correction else _TIMELINESS[late]


def outcome(payload: Payload) -> str:
    if reservations := [words for name, words in _RESERVATIONS.items() if payload[name]]:
        return f"Conforme, con {listed(reservations)}"
    return "Conforme, sin advertencias ni verificaciones pendientes"
