"""The ways to group the market, and the name of each group."""

from enum import StrEnum
from functools import lru_cache

from catalogs.periods import in_words
from catalogs.snapshot import Catalogs

UNKNOWN = "unknown"

LEVELS = {"MAT": "Muy alta tensión", "AT": "Alta tensión", "MT": "Media tensión"}
ACTIVITIES = {  # the sections of CIIU Rev. 4, with abridged titles
    "A": "Agricultura, ganadería y pesca",
    "B": "Minas y canteras",
    "C": "Manufactura",
    "D": "Electricidad y gas",
    "E": "Agua y saneamiento",
    "F": "Construcción",
    "G": "Comercio",
    "H": "Transporte y almacenamiento",
    "I": "Alojamiento y comidas",
    "J": "Información y comunicaciones",
    "K": "Finanzas y seguros",
    "L": "Actividades inmobiliarias",
    "M": "Actividades profesionales y técnicas",
    "N": "Servicios administrativos",
    "O": "Administración pública y defensa",
    "P": "Enseñanza",
    "Q": "Salud y asistencia social",
    "R": "Arte y entretenimiento",
    "S": "Otros servicios",
    "T": "Hogares como empleadores",
    "U": "Organismos extraterritoriales",
}


class Grouping(StrEnum):
    """A way to group the market. Each value names a column of the sales."""

    MONTH = "month"
    SUPPLIER = "supplier"
    LEVEL = "level"
    ACTIVITY = "activity"
    DEPARTMENT = "department"
    AREA = "area"
    BRG = "brg"

    @property
    def label(self) -> str:
        return {
            Grouping.MONTH: "mes",
            Grouping.SUPPLIER: "empresa",
            Grouping.LEVEL: "nivel de tensión",
            Grouping.ACTIVITY: "actividad",
            Grouping.DEPARTMENT: "departamento",
            Grouping.AREA: "área de demanda",
            Grouping.BRG: "barra de referencia",
        }[self]

    def name_of(self, key: str, catalogs: Catalogs) -> str:
        """The name of a group. A code that the catalogs lack stands for its own name."""
        if key == UNKNOWN:
            return "Sin dato"
        match self:
            case Grouping.MONTH:
                return in_words(key).capitalize()
            case Grouping.AREA:
                return f"Área {key}"
            case Grouping.LEVEL:
                return LEVELS[key]
            case Grouping.ACTIVITY:
                return ACTIVITIES[key]
            case Grouping.DEPARTMENT:
                return departments(catalogs)[key]
        entry = (catalogs.suppliers if self is Grouping.SUPPLIER else catalogs.bars).latest(key)
        return entry.name if entry else key


def activity_of(ciiu: str) -> str:
    """A CIIU code starts with the letter of its section."""
    return ciiu[:1]


def department_of(ubigeo: str) -> str:
    """A ubigeo starts with the two digits of its department."""
    return ubigeo[:2]


@lru_cache(maxsize=2)
def departments(catalogs: Catalogs) -> dict[str, str]:
    """Each department's name by its code. A district's name ends in its department's."""
    districts = reversed([*catalogs.ubigeo])
    return {department_of(entry.code): entry.name.rpartition(",")[2].strip() for entry in districts}
