"""The types that describe a table: `Layout`, its `Field`s and their `Kind`s."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import ClassVar, Self

PLACES = 4

Row = tuple[str, ...]
"""A row's canonical values in the norm's order. An empty field is the empty string."""


class Kind(StrEnum):
    """A field's data type, which selects its parser."""

    TEXT = auto()
    CODE = auto()
    CHOICE = auto()
    RUC = auto()
    UBIGEO = auto()
    CIIU = auto()
    ADDENDUM = auto()
    DURATION = auto()
    INTEGER = auto()
    DECIMAL = auto()  # four places at most
    FIGURE = auto()  # a decimal of any precision
    PRICE = auto()  # a number or a formula
    DATE = auto()
    PERIOD = auto()
    STAMP = auto()


class Sign(Enum):
    """Whether a negative value is an error, a warning or normal."""

    WRONG = auto()
    UNUSUAL = auto()
    FREE = auto()


class CodeList(StrEnum):
    """The catalog that a code must be in, by its title in the norm."""

    SUPPLIERS = "Empresas Suministradoras"
    SUPPLIES = "Suministro Usuarios Libres"
    BARS = "Barra"
    RENEWALS = "Renovación"
    UBIGEO = "Ubigeo"


_FORMATS = {
    Kind.TEXT: "texto de hasta {length} caracteres",
    Kind.CODE: "código del cuadro {code_list}",
    Kind.CHOICE: "{choices}",
    Kind.RUC: "RUC de 11 dígitos",
    Kind.UBIGEO: "ubigeo del INEI, de 6 dígitos",
    Kind.CIIU: "letra de la sección del CIIU Rev. 4 y 6 dígitos",
    Kind.ADDENDUM: "número de 2 dígitos (00 es el contrato; 01, su primera adenda)",
    Kind.DURATION: "plazo en años, meses y días (AAMMDD)",
    Kind.INTEGER: "número entero",
    Kind.DECIMAL: "número de hasta {length} enteros y 4 decimales",
    Kind.FIGURE: "número",
    Kind.PRICE: "número o fórmula de hasta {length} caracteres",
    Kind.DATE: "fecha AAAAMMDD",
    Kind.PERIOD: "mes AAAAMM",
    Kind.STAMP: "fecha y hora AAAAMMDDHHMM",
}


@dataclass(frozen=True, slots=True, eq=False)
class Field:
    """A column of a table. `length` counts characters, or a decimal's integer digits.

    `label` is the norm's description and `header` the templates' name. A header may also use the `aliases`.
    The label gives the unit; `units` has any other that the norm prints for the field. A text that
    `is_verbatim` keeps a leading apostrophe.
    """

    number: int
    label: str
    header: str
    kind: Kind
    example: str = ""
    length: int = 0
    required: bool = False
    may_be_empty: bool = False
    code_list: CodeList | None = None
    choices: tuple[str, ...] = ()
    sign: Sign = Sign.WRONG
    aliases: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    is_verbatim: bool = False
    is_money: bool = False

    def __index__(self) -> int:
        """The field's place in a row, so that `row[field]` is its value."""
        return self.number - 1

    @property
    def format(self) -> str:
        choices = " o ".join(filter(None, (", ".join(self.choices[:-1]), *self.choices[-1:])))
        return _FORMATS[self.kind].format(length=self.length, code_list=self.code_list, choices=choices)


@dataclass(frozen=True, slots=True, eq=False)
class Layout:
    """A table's columns. `key` has the numbers of the fields that identify a row.

    Each of the norm's tables is a subclass, which names its fields as attributes and lists its `KEY`.
    """

    KEY: ClassVar[tuple[Field, ...]]

    number: int
    title: str
    clause: str
    fields: tuple[Field, ...]
    key: tuple[int, ...]

    @classmethod
    def declared(cls, number: int, title: str, clause: str) -> Self:
        fields = tuple(value for value in vars(cls).values() if isinstance(value, Field))
        return cls(number, title, clause, fields, tuple(field.number for field in cls.KEY))

    def field(self, number: int) -> Field:
        return self.fields[number - 1]

    def key_of(self, row: Row) -> tuple[str, ...]:
        return tuple(row[number - 1] for number in self.key)
