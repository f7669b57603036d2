"""What a user may say about an export, and the error that asks for it."""

from collections.abc import Mapping
from dataclasses import dataclass

from catalogs.errors import InputError

NONE, EACH = "none", "each"
UNITS = {"kwh": "kWh", "kw": "kW", "mwh": "MWh", "mw": "MW", "wh": "Wh", "w": "W"}


@dataclass(frozen=True, slots=True)
class Choices:
    """Answers to what a file leaves open, as the options of `sicli meters` give them.

    `meters` are names that are known to be meters', so that a column with such a name is that meter's.
    """

    unit: str | None = None
    stamps: str | None = None
    active: str | None = None
    reactive: str | None = None
    decimal: str | None = None
    dates: str | None = None
    values: str | None = None
    meters: frozenset[str] = frozenset()


class ExportError(InputError):
    """An export cannot be turned into Table 4. The message is Spanish."""


class NoReadingsError(ExportError):
    """The text is no load profile at all, as a workbook's cover or its list of codes is not."""


class QuestionError(ExportError):
    """The export has several readings. `choice` names the option that settles it."""

    def __init__(self, message: str, choice: str, options: Mapping[str, str]) -> None:
        super().__init__(message)
        self.choice = choice
        self.options = options


def same_meter(name: str) -> str:
    """One spelling for a meter, since a spreadsheet drops a serial number's leading zeros."""
    return name.upper().lstrip("0") or name
