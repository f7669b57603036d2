"""A calculator: a calculation, joined to the schemas of its input and its result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from catalogs.snapshot import Catalogs
from sicli.calculators.records import Record
from sicli.calculators.tables import Table, result_tables

R = TypeVar("R")


@dataclass(frozen=True, kw_only=True)
class Calculator(Generic[R]):
    """What a calculator's command, API route and page are generated from.

    `calculate` takes what `input_schema` loaded and then, if it `uses_catalogs`, the catalogs. `example` is
    an invented input.
    """

    name: str
    title: str
    summary: str
    details: str = ""
    input_schema: Record
    calculate: Callable[..., R]
    uses_catalogs: bool = False
    result_schema: Record
    example: Mapping[str, Any]

    @property
    def help(self) -> str:
        return f"{self.summary}\n\n{self.details}".strip()

    def run(self, loaded: object, catalogs: Catalogs | None = None) -> R:
        if self.uses_catalogs:
            return self.calculate(loaded, catalogs or Catalogs())
        return self.calculate(loaded)

    def to_json(self, result: R) -> dict[str, Any]:
        document: dict[str, Any] = self.result_schema.dump(result)
        # What every result inherits would otherwise come before what it is about.
        closing = {name: document.pop(name) for name in ("warnings", "trace") if name in document}
        return document | closing

    def tables(self, result: R, *, brief: bool = False) -> list[Table]:
        """The result as a workbook holds it, the trace last. `brief` keeps the columns that fit a screen."""
        return list(result_tables(self.result_schema, result, brief=brief).values())
