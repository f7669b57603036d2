"""The invented suppliers, free users and supply sites."""

import random
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate

from stdnum.pe.ruc import calc_check_digit

from catalogs.kinds import STAGES
from sicli.sample.activities import ACTIVITIES, Activity

MAX_SUPPLIERS, MAX_SUPPLIES = 999, 99_999

_FEATURES = ("Río", "Valle", "Cerro", "Monte", "Puerto", "Nevado", "Manantial", "Cañón", "Mirador", "Oasis")
_QUALITIES = ("Añil", "Sereno", "Dorado", "Escondido", "Austral", "Ámbar", "Claro", "Bermejo", "Lejano")
_LEGAL_FORMS = ("S.A.", "S.A.C.", "S.A.A.", "S.R.L.")
STAGES_TO = {"MAT": STAGES[:1], "AT": STAGES[:3], "MT": STAGES}


@dataclass(frozen=True, slots=True)
class Area:
    """A demand area, with its invented distributor and bars."""

    number: int
    place: str
    ubigeo: str

    @property
    def distributor(self) -> str:
        return f"Distribuidora ficticia de {self.place}"

    def bar(self, level: str | None = None) -> str:
        """The area's BRG, or its supply point at that level."""
        return f"B{self.number:02}{level}" if level else f"BARR{self.number:03}"


AREAS = (
    Area(1, "Sullana", "200601"),
    Area(2, "Chiclayo", "140101"),
    Area(3, "Chimbote", "021801"),
    Area(5, "Pasco", "190101"),
    Area(6, "Callao", "070101"),
    Area(7, "Lurín", "150119"),
    Area(8, "Pisco", "110501"),
    Area(9, "Arequipa", "040101"),
    Area(10, "Espinar", "080801"),
    Area(12, "Ilo", "180301"),
)


@dataclass(frozen=True, slots=True)
class User:
    """A free user."""

    ruc: str
    name: str


@dataclass(frozen=True, slots=True)
class Site:
    """A user's supply. `kw` is its full load, and `stages` are the grid stages between it and the BRG."""

    number: int
    user: User
    activity: Activity
    area: Area
    stages: tuple[str, ...]
    kw: int

    @property
    def code(self) -> str:
        return f"CL{self.number:04}" if self.number < 10_000 else f"C{self.number}"

    @property
    def name(self) -> str:
        return f"{self.activity.site} {self.area.place} (suministro ficticio)"

    @property
    def level(self) -> str:
        return self.activity.level

    @property
    def point(self) -> str:
        return self.area.bar(self.level if self.stages else None)

    @property
    def contracted_mw(self) -> Decimal:
        return Decimal(self.kw * 13 // 1000 + 1) / 10

    @property
    def prices(self) -> tuple[Decimal, Decimal, Decimal]:
        """Energy in and out of peak hours (ctm per kWh), and power (S/ per kW-month)."""
        off_peak = Decimal(1040 + self.kw % 310) / 100
        return off_peak + Decimal("1.85"), off_peak, Decimal(1690 + self.kw % 450) / 100


@dataclass(frozen=True, slots=True)
class Supplier:
    """A generator or distributor, with the sites that it supplies."""

    code: str
    name: str
    kind: str
    sites: tuple[Site, ...]


def invent_suppliers(suppliers: int, supplies: int, seed: int) -> tuple[Supplier, ...]:
    """Suppliers, largest first. No user buys from two, so each one's filing can be checked alone."""
    rng = random.Random(seed)
    weights = list(accumulate(1 / (rank + 3) for rank in range(suppliers)))
    ends = [rank + round((supplies - suppliers) * w / weights[-1]) for rank, w in enumerate(weights, 1)]
    return tuple(
        _supplier(rank, range(start + 1, end + 1), rng)
        for rank, (start, end) in enumerate(zip([0, *ends], ends, strict=False), 1)
    )


def _supplier(rank: int, numbers: range, rng: random.Random) -> Supplier:
    kind, trade = ("distributor", "Distribuidora") if rank % 3 == 0 else ("generator", "Generación")
    name = _company(trade, rng)
    sites: list[Site] = []
    for position, number in enumerate(numbers):
        lap, turn = divmod(position, len(ACTIVITIES))
        activity = ACTIVITIES[turn]
        is_second_site = lap % 3 == 1  # two plants in AT often make a large user between them
        user = sites[-len(ACTIVITIES)].user if is_second_site else invent_user(number, activity, rng)
        at_brg = activity.level == "MAT" and lap % 2 == 0
        stages = () if at_brg else STAGES_TO[activity.level]
        sites.append(Site(number, user, activity, rng.choice(AREAS), stages, rng.randint(*activity.kw)))
    return Supplier(f"{trade[0]}{rank:03}", name, kind, tuple(sites))


def invent_user(number: int, activity: Activity, rng: random.Random) -> User:
    digits = f"20999{number:05}"
    return User(digits + calc_check_digit(digits), _company(activity.company, rng))


def _company(trade: str, rng: random.Random) -> str:
    return " ".join([trade, *map(rng.choice, (_FEATURES, _QUALITIES, _LEGAL_FORMS)), "(ficticia)"])
