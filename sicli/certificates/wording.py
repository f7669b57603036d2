"""The Spanish text of a certificate's fields, shared by the PDF, the pages and the command line."""

from collections.abc import Iterator, Sequence

from catalogs.formats import listed
from catalogs.periods import in_words
from sicli.certificates.envelope import Payload

_TIMELINESS = {True: "Fuera de plazo", False: "Dentro del plazo", None: "No evaluado"}
_MONTHLY = (4, 5)
_RESERVATIONS = {
    "waivers": "dispensas",
    "warnings": "advertencias",
    "not_run": "verificaciones no realizadas",
}


def filer(payload: Payload) -> str:
    name = payload["supplier_name"]
    return f"{name} ({payload['supplier']})" if name else str(payload["supplier"])


def issuer(payload: Payload) -> list[tuple[str, str]]:
    """Labelled facts on who ran the portal. Certificates of release 1.0.0 have none."""
    labels = {"operator_name": "Emitida por", "support_email": "Consultas"}
    return [(label, payload[name]) for name, label in labels.items() if payload.get(name)]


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


def deadline_tables(numbers: Sequence[int], late: bool | None, *, has_effective_on: bool) -> list[int]:
    """The tables whose deadline was judged. Tables 1 to 3 have one only with the date of their change."""
    return [] if late is None else [n for n in numbers if has_effective_on or n in _MONTHLY]


def timeliness(late: bool | None, numbers: Sequence[int], *, has_effective_on: bool, correction: bool) -> str:
    judged = deadline_tables(numbers, late, has_effective_on=has_effective_on)
    if correction:
        verdict = "Corrección: cuenta la fecha de la primera presentación"
    else:
        verdict = _TIMELINESS[late] + (f" ({tables(judged)})" if late is False else "")
    if judged and (others := [n for n in numbers if n not in judged]):
        return f"{verdict}. {tables(others)}: no evaluado, porque no se indicó la fecha del cambio"
    return verdict


def verdicts(payload: Payload, *, correction: bool) -> Iterator[tuple[str, str]]:
    """Labelled facts on how the submission fared."""
    if payload["kind"] != "withdrawal":
        late, numbers, dated = payload["late"], payload["tables"], bool(payload["effective_on"])
        yield "Plazo", timeliness(late, numbers, has_effective_on=dated, correction=correction)
    if payload["replace"]:
        yield "Alcance", "Reemplaza el mes completo"
    yield "Resultado", outcome(payload)


def outcome(payload: Payload) -> str:
    if reservations := [words for name, words in _RESERVATIONS.items() if payload[name]]:
        return f"Conforme, con {listed(reservations)}"
    return "Conforme, sin advertencias ni verificaciones pendientes"
