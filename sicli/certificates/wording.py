"""How a certificate's facts read, on paper, on a page and in the terminal."""

from collections.abc import Sequence

from catalogs.periods import in_words
from sicli.certificates.envelope import Payload


def filer(payload: Payload) -> str:
    name = payload["supplier_name"]
    return f"{name} ({payload['supplier']})" if name else str(payload["supplier"])


def tables(numbers: Sequence[int]) -> str:
    if len(numbers) == 1:
        return f"Tabla {numbers[0]}"
    return f"Tablas {', '.join(map(str, numbers[:-1]))} y {numbers[-1]}" if numbers else "Archivos"


def contents(kind: str, numbers: Sequence[int], period: str | None) -> str:
    what = {
        "tables": tables(numbers),
        "nil": "Declaración de mes sin usuarios libres",
        "withdrawal": f"Retiro de filas de la {tables(numbers)}" if numbers else "Retiro de filas",
    }[kind]
    return f"{what}, {in_words(period)}" if period else what
