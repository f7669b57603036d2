"""What a user may say about an export, and the error that asks for it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from catalogs.errors import InputError

NO_COLUMN = "none"


class Unit(StrEnum):
    """That of the active channel. The reactive one has its counterpart: kVARh for kWh."""

    KWH = "kwh"
    KW = "kw"
    MWH = "mwh"
    MW = "mw"

    @property
    def is_power(self) -> bool:
        return self in (Unit.KW, Unit.MW)

    @property
    def thousands(self) -> int:
        return 1000 if self in (Unit.MWH, Unit.MW) else 1

    def symbol(self, *, reactive: bool = False) -> str:
        return (
            ("k" if self.thousands == 1 else "M") + ("VAR" if reactive else "W") + "h" * (not self.is_power)
        )


@dataclass(frozen=True, slots=True)
class Choices:
    """Answers to what a file leaves open. `active` and `reactive` are a column's name, or its number.

    `stamps` is end or start, `decimal` point or comma, `dates` dmy or mdy, and `values` is interval where
    readings that only rise are not a register.
    """

    unit: str | None = None
    stamps: str | None = None
    active: str | None = None
    reactive: str | None = None
    decimal: str | None = None
    dates: str | None = None
    values: str | None = None


class ExportError(InputError):
    """An export cannot be turned into Table 4. The message is Spanish."""


class QuestionError(ExportError):
    """The export has several readings. `choice` names the field of `Choices` that settles it."""

    def __init__(self, message: str, choice: str, options: Mapping[str, str]) -> None:
        super().__init__(message)
        self.choice = choice
        self.options = options
