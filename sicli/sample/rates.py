"""The invented rates, and the catalogs that publish them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from catalogs.building import builtin_rows
from catalogs.kinds import LEVELS, NO_STAGES, STAGES
from catalogs.periods import first_day
from catalogs.tables import TABLES, CatalogRows
from sicli.sample.parties import AREAS, Area, Site, Supplier

NATIONAL_AREA = 15
LARGE_USER_MW = 10
_SOURCE = "Valor ficticio"
_KV = {"MAT": 138, "AT": 60, "MT": 10}


@dataclass(frozen=True, slots=True)
class Tariff:
    """The invented rates of a range of years: the earliest rates multiplied by `scale`."""

    valid_from: date
    valid_to: date | None
    scale: Decimal

    def main_toll(self, large: bool) -> Decimal:
        return Decimal("15.8" if large else "12.6") * self.scale

    def secondary_toll(self, area: int, level: str) -> Decimal:
        """In céntimos per kWh."""
        cents = 4 if area == NATIONAL_AREA else 10 + 40 * LEVELS.index(level) + 2 * area
        return cents * self.scale / 100

    def vad(self, area: Area) -> tuple[Decimal, Decimal]:
        return (88 + 2 * area.number) * self.scale / 10, (102 + 2 * area.number) * self.scale / 10


TARIFFS = (
    Tariff(date(2000, 1, 1), date(2019, 4, 30), Decimal(1)),
    # No step doubles the rates, or loading them would question every value.
    Tariff(date(2019, 5, 1), date(2021, 4, 30), Decimal("1.6")),
    Tariff(date(2021, 5, 1), None, Decimal("2.5")),
)


def tariff_of(period: str) -> Tariff:
    return [tariff for tariff in TARIFFS if tariff.valid_from <= first_day(period)][-1]


def stage_losses(area: Area, stage: str) -> tuple[Decimal, Decimal]:
    """A stage's loss factors of energy and of power."""
    energy = 1 + Decimal((31, 52, 104, 66)[STAGES.index(stage)] + 3 * area.number) / 10_000
    return energy, energy + Decimal("0.0011")


def distribution_losses(area: Area) -> tuple[Decimal, Decimal]:
    """PEMT and PPMT."""
    energy = 1 + Decimal(115 + 7 * area.number) / 10_000
    return energy, energy + Decimal("0.0034")


def system_peak(period: str) -> datetime:
    """The invented time of the SEIN's monthly peak, on a Wednesday evening."""
    day = first_day(period) + timedelta(days=7 + int(period) % 13)
    wednesday = day + timedelta(days=2 - day.weekday())
    return datetime.combine(wednesday, time(19, 15 * (int(period) % 4)))


def uit(year: int) -> Decimal:
    """The year's real UIT if it is built in, or else an invented one."""
    return Decimal(_real_uits().get(year, 3550 + 120 * (year - 2009)))


def _real_uits() -> dict[int, str]:
    return {int(row["year"]): row["soles"] for row in builtin_rows("uit")}


def catalog_rows(
    suppliers: Sequence[Supplier], periods: Sequence[str], tariffs: Sequence[Tariff] = TARIFFS
) -> CatalogRows:
    years = {int(period[:4]) for period in periods} - set(_real_uits())
    rows: dict[str, Iterable[Sequence[object]]] = {
        "suppliers": [(supplier.code, supplier.name, supplier.kind) for supplier in suppliers],
        "bars": _bars(),
        "supplies": [tuple(supply_cells(site).values()) for each in suppliers for site in each.sites],
        "renewals": [("AUT", "Renovación automática", "yes"), ("NO", "Sin renovación", "no")],
        "main_tolls": [
            (t.valid_from, t.valid_to, user_class, t.main_toll(user_class == "large"), _SOURCE)
            for t in tariffs
            for user_class in ("free", "large")
        ],
        "secondary_tolls": [
            (t.valid_from, t.valid_to, area, level, t.secondary_toll(area, level), _SOURCE)
            for t in tariffs
            for area in (*(area.number for area in AREAS), NATIONAL_AREA)
            for level in LEVELS
        ],
        "loss_factors": [
            (tariffs[0].valid_from, None, area.number, stage, *stage_losses(area, stage), _SOURCE)
            for area in AREAS
            for stage in STAGES
        ],
        "vad": [
            (
                t.valid_from,
                t.valid_to,
                area.distributor,
                *t.vad(area),
                *distribution_losses(area),
                None,
                _SOURCE,
            )
            for t in tariffs
            for area in AREAS
        ],
        "system_peaks": [(period, f"{system_peak(period):%Y%m%d%H%M}") for period in periods],
        "uit": [(year, uit(year)) for year in sorted(years)],
    }
    return {name: [catalog_row(name, row) for row in given] for name, given in rows.items() if given}


def catalog_row(catalog: str, values: Sequence[object]) -> dict[str, str]:
    """A row with the values in the catalog's first columns and the others empty."""
    cells = iter("" if value is None else str(value) for value in values)
    return {column.name: next(cells, "") for column in TABLES[catalog].columns}


def _bars() -> Iterator[Sequence[object]]:
    for area in AREAS:
        yield area.bar(), f"{area.place} 220 kV (barra ficticia)", 220, "yes"
        for level, kv in _KV.items():
            yield area.bar(level), f"{area.place} {kv} kV (barra ficticia)", kv, "no"


def supply_cells(site: Site) -> dict[str, str]:
    """What the catalog of supplies says of a site."""
    return {
        "code": site.code,
        "name": site.name,
        "demand_area": str(site.area.number),
        "level": site.level,
        "stages": "+".join(site.stages) or NO_STAGES,
        "distributor": site.area.distributor if site.level == "MT" else "",
    }
