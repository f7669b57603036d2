"""The worksheet on which a calculation records its steps and its missing inputs."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeVar

from catalogs import formats
from catalogs.resolutions import Cited, Resolution, in_force, of_kind
from sicli.common.errors import FieldInputError
from sicli.common.exact import plain, rounded
from sicli.common.trace import Basis, Step, Trace, Traced

T = TypeVar("T")
R = TypeVar("R", bound=Resolution)

ONE = Decimal(1)
GIVEN = "Dato ingresado"
_MOST_DECIMALS_PRINTED = 6
_MOST_DECIMALS_SHOWN = 10


@dataclass(frozen=True)
class Unavailable:
    """A result that cannot be computed, with the Spanish name of each missing input."""

    missing: tuple[str, ...]


Outcome = Traced[T] | Unavailable


class MissingIndex(str):
    """The name of a missing input that loading the indices would supply."""


class MissingInputsError(FieldInputError):
    """A calculation lacks some inputs. `field` is blank if no field of the form would supply them."""

    def __init__(self, field: str, missing: tuple[str, ...]) -> None:
        super().__init__(field, f"No se puede calcular. Falta: {'; '.join(missing)}.")
        self.lacks_indices = any(isinstance(name, MissingIndex) for name in missing)


class Worksheet:
    """Collects a calculation's trace and missing inputs.

    The calculation continues after a missing input, so that one run names them all. `finish` then returns
    `Unavailable`, and `require` raises.
    """

    def __init__(self) -> None:
        self._steps: dict[Step, None] = {}
        self._missing: dict[str, None] = {}
        self._missing_field = ""

    @property
    def trace(self) -> Trace:
        return tuple(self._steps)

    def note(self, step: str, value: Decimal, source: str, basis: Basis | None = None) -> Decimal:
        """Returns the value whole, although the trace may show fewer of its digits."""
        self.add(Step(step, legible(value), source, basis))
        return value

    def cite(self, step: str, cited: Cited) -> Decimal:
        return self.note(step, cited.value, cited.source, Basis.RESOLUTION)

    def given(self, step: str, value: Decimal) -> Decimal:
        return self.note(step, value, GIVEN)

    def add(self, *steps: Step) -> None:
        self._steps |= dict.fromkeys(steps)

    def lack(self, *names: str, field: str | None = None) -> Decimal:
        """Records missing inputs, and returns a placeholder so that the calculation can continue.

        `field` is the calculator's input that would supply them, if there is one.
        """
        self._missing_field = self._missing_field or field or ""
        self._missing |= dict.fromkeys(names)
        return ONE

    def take(self, outcome: Outcome[Decimal]) -> Decimal:
        """The value of another calculation, whose trace or missing inputs are added to this one's."""
        if isinstance(outcome, Unavailable):
            return self.lack(*outcome.missing)
        self.add(*outcome.trace)
        return outcome.value

    def finish(self, value: T) -> Outcome[T]:
        return Unavailable(tuple(self._missing)) if self._missing else Traced(value, self.trace)

    def require(self, value: T) -> Traced[T]:
        if self._missing:
            raise MissingInputsError(self._missing_field, tuple(self._missing))
        return Traced(value, self.trace)


def legible(value: Decimal) -> Decimal:
    """A value as a trace shows it: at most 10 decimals, and no trailing zeros beyond a printed figure's."""
    decimals = len(plain(value).partition(".")[2])
    if decimals > _MOST_DECIMALS_SHOWN:
        value = rounded(value, _MOST_DECIMALS_SHOWN)
    return value.normalize() if decimals > _MOST_DECIMALS_PRINTED else value


def resolution_on(kind: type[R], day: date, field: str = "date") -> R:
    """The resolution in force. `field` is the input to blame if there is none."""
    if resolution := in_force(kind, day):
        return resolution
    message = f"Ninguna resolución de {kind.subject} incorporada rige el {formats.day(day)}."
    raise FieldInputError(field, f"{message} {available_dates(kind)}")


def available_dates(kind: type[Resolution]) -> str:
    """A sentence with the dates that each built-in resolution of that kind covers."""
    known = "; ".join(
        f"{r.name}, del {formats.day(r.valid_from)} al {formats.day(r.valid_to)}" for r in of_kind(kind)
    )
    return f"Se dispone de: {known}."
