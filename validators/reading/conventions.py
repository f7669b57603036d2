"""The decimal mark and the order of day and month, settled once for a file from its own values."""

from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto

from validators.report import Severity
from validators.rule import Rule

AMBIGUOUS = Rule(
    id="ambiguous",
    severity=Severity.ERROR,
    clause="2.2",
    title="Valor con dos lecturas posibles",
    explanation="Nada en el archivo aclara si la coma es decimal o de miles, o si va primero el día o el "
    "mes; o sus valores se contradicen.",
    remedy="Escriba los números con punto decimal y sin separador de miles, y las fechas como AAAAMMDD.",
)


class Clue(Enum):
    """What a value shows about its file, or needs to know of it."""

    POINT = auto()
    COMMA = auto()
    NEEDS_MARK = auto()
    DAY_FIRST = auto()
    MONTH_FIRST = auto()
    NEEDS_ORDER = auto()


Evidence = Counter[Clue]


@dataclass(frozen=True, slots=True)
class Conventions:
    """None where the file does not settle it. Values that contradict the majority are ambiguous."""

    mark: Clue | None = Clue.POINT
    order: Clue | None = Clue.DAY_FIRST

    @classmethod
    def settled(cls, evidence: Evidence) -> "Conventions":
        return cls(
            _majority(evidence, Clue.POINT, Clue.COMMA, Clue.NEEDS_MARK),
            _majority(evidence, Clue.DAY_FIRST, Clue.MONTH_FIRST, Clue.NEEDS_ORDER),
        )

    @classmethod
    def guessed(cls, evidence: Evidence) -> "Conventions":
        """From the start of a file, hoping that the rest settles what is open in the usual way."""
        so_far = cls.settled(evidence)
        return cls(so_far.mark or Clue.POINT, so_far.order or Clue.DAY_FIRST)


def _majority(evidence: Evidence, usual: Clue, other: Clue, needed: Clue) -> Clue | None:
    if evidence[other] > evidence[usual]:
        return other
    return None if evidence[needed] and not evidence[usual] else usual
