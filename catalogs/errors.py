"""The two exceptions from which every layer derives its own, and why catalog files are refused.

They live in the lowest package so that an error reaches the user from any layer without being converted.
"""

from collections.abc import Iterable
from dataclasses import dataclass

MAX_PROBLEMS = 50


class SicliError(Exception):
    """A failure whose message, in Spanish, is shown to the user as it is."""


class InputError(SicliError):
    """The data given is wrong or incomplete."""


@dataclass(frozen=True, slots=True)
class Problem:
    """A fault in a catalog file. `line` is the one an editor shows, or None for the whole file."""

    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, línea {self.line}"
        return f"{place}: {self.message}"


class CatalogError(InputError):
    """Nothing was loaded. `problems` holds the first of the `count` that were found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        found = sorted(problems, key=lambda problem: (problem.file, problem.line or 0))
        super().__init__(found[:MAX_PROBLEMS])
        self.problems = tuple(found[:MAX_PROBLEMS])
        self.count = len(found)

    def __str__(self) -> str:
        lines = ["No se cargó ningún catálogo. Corrija lo siguiente:"]
        lines += [f"- {problem}" for problem in self.problems]
        if self.count > len(self.problems):
            lines.append(f"… y {self.count - len(self.problems)} más.")
        return "\n".join(lines)
