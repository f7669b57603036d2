"""One month's regulated rates: loaded by an analyst, or else from a built-in resolution, or else adopted."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import groupby
from math import prod
from typing import TypeVar

from catalogs import entries, formats
from catalogs.kinds import folded
from catalogs.periods import days_of, first_day, in_words, last_day
from catalogs.rate_names import DISTRIBUTION, LOSSES, RateName
from catalogs.resolutions import BarPriceResolution, DistributionResolution, in_force
from catalogs.snapshot import Catalogs
from sicli.charges.doubts import Doubt, DoubtId, Lack, Place
from sicli.charges.figures import (
    PER_KW_PLACES,
    UNROUNDED_PLACES,
    Figure,
    Input,
    Missing,
    all_missing,
    combined,
    mean_by_days,
    missing,
    published,
    rate_figure,
)
from sicli.charges.rates.keys import RateKey
from sicli.common.exact import trimmed
from sicli.common.trace import Basis
from sicli.tariffs import monthly
from sicli.tariffs.monthly import MonthlyRate, Unavailable

R = TypeVar("R", bound=entries.Rate)

CONSENSUS_SOURCE = "Valor en que coinciden las facturas del mes, adoptado por un analista"
RES_056_FROM = "202007"  # the first month of Res. 056-2020-OS/CD, on the secondary toll
_CATALOG_SOURCE = "Catálogo de tarifas"
_NATIONAL_AREA = 15
_CENTIMO_PLACES = 4
_VAD_COLUMNS = dict(zip(DISTRIBUTION, ("peak", "off_peak", "ppmt", "pemt"), strict=True))
_DRAFT = Doubt(DoubtId.DRAFT_RATE, "La tarifa viene de un proyecto de resolución.")
_UNINDEXED = Doubt(DoubtId.UNINDEXED_RATE, "Faltan índices para actualizar la tarifa hasta este mes.")


class RateBook:
    """Thousands of supplies share a few dozen rates, so each is worked out once."""

    def __init__(self, catalogs: Catalogs, period: str) -> None:
        self._catalogs = catalogs
        self._period = period
        self._month = first_day(period), last_day(period)
        self._adopted = {
            (entry.rate, folded(entry.scope or "")): entry.value
            for entry in catalogs.adopted_rates
            if entry.period == period
        }
        self.rate = cache(self._rate)
        self.uit = cache(self._uit)
        self.distributor_scope = cache(self._distributor_scope)
        self._spellings: dict[str, str] = {}
        self._built_in_distribution = cache(
            lambda distributor, sector: monthly.distribution_rates(catalogs, period, distributor, sector)
        )
        for supply in catalogs.supplies:
            for name in filter(None, (supply.distributor, supply.sector)):
                if name not in self._spellings:
                    self._spellings[name] = self._spellings.setdefault(folded(name), name)

    def supply(self, code: str) -> entries.Supply | None:
        """The catalog's last entry for the supply within the month."""
        found = self._catalogs.supplies.during(code, *self._month)
        return found[-1] if found else None

    def _uit(self) -> Input:
        year = self._month[0].year
        if entry := self._catalogs.uit.latest(year):
            return published(f"UIT de {year} (S/)", entry.soles, "Catálogo de la UIT")
        return missing(f"la UIT de {year}", Place.RATES)

    def _distributor_scope(self, distributor: str, sector: str | None) -> tuple[str, ...]:
        """One spelling for names that differ only in case or accents, so that they make one rate."""
        return tuple(self._spellings[name] for name in (distributor, sector) if name)

    def _rate(self, key: RateKey) -> Input:
        official = self._official(key)
        adopted = self._adopted.get((key.name, folded(key.scope or "")))
        if isinstance(official, Figure) or adopted is None:
            return official
        doubt = Doubt(DoubtId.CONSENSUS_RATE, f"{key.label}: se usa el valor que factura la mayoría.")
        return rate_figure(key.heading, Decimal(adopted), CONSENSUS_SOURCE, Basis.CONSENSUS, doubt)

    def _official(self, key: RateKey) -> Input:
        if key.name is RateName.MAIN_TOLL:
            return self._main_toll(key)
        if key.name is RateName.SECONDARY_TOLL:
            return self._secondary_toll(key)
        if key.name in LOSSES:
            return self._losses(key)
        if key.name in DISTRIBUTION:
            return self._distribution(key)
        factors = self._catalogs.fose_factors.during((), *self._month)
        return self._loaded(key.heading, factors, lambda row: row.factor)

    def _main_toll(self, key: RateKey) -> Input:
        (user_class,) = key.parts
        rows = self._catalogs.main_tolls.during(user_class, *self._month)
        loaded = self._loaded(key.heading, rows, lambda row: row.soles_per_kw_month, PER_KW_PLACES)
        if isinstance(loaded, Figure) or not in_force(BarPriceResolution, self._month[0]):
            return loaded
        built_in = monthly.main_toll(
            self._catalogs, self._period, "large" if user_class == "large" else "free"
        )
        return _from_resolution(built_in, loaded)

    def _secondary_toll(self, key: RateKey) -> Input:
        area, level = int(key.parts[0]), key.parts[1]
        places = _CENTIMO_PLACES if self._period >= RES_056_FROM else UNROUNDED_PLACES

        def of_area(number: int, otherwise: Figure | None = None) -> Input:
            name = f"Peaje secundario del área {number} en {level} (ctm S/ por kWh)"
            rows = self._catalogs.secondary_tolls.during((number, level), *self._month)
            return self._loaded(name, rows, lambda row: row.ctm_per_kwh, places, otherwise)

        parts, formula = [of_area(area)], f"área {area}"
        if area != _NATIONAL_AREA and any(
            row.demand_area == _NATIONAL_AREA for row in self._catalogs.secondary_tolls
        ):
            cause = f"El peaje del área 15 en {level} falta en días de {in_words(self._period)}."
            doubt = Doubt(DoubtId.AREA_15_MISSING, f"{cause} Se calcula sin él en esos días.")
            name = f"Peaje secundario del área 15 en {level}, en los días sin valor cargado"
            left_out = rate_figure(name, Decimal(0), "No se suma", Basis.PUBLISHED, doubt)
            parts.append(of_area(_NATIONAL_AREA, left_out))
            formula = f"(área {area} + área {_NATIONAL_AREA})"
        return combined(f"{key.kind.heading} = {formula} / 100", parts, lambda v: sum(v, Decimal(0)) / 100)

    def _losses(self, key: RateKey) -> Input:
        area, stages, of_power = int(key.parts[0]), key.parts[1].split("+"), key.name is RateName.POWER_LOSSES
        factors = [
            self._loaded(
                f"{'FPMdP' if of_power else 'FPMdE'} de la etapa {stage} del área {area}",
                self._catalogs.loss_factors.during((area, stage), *self._month),
                lambda row: row.power if of_power else row.energy,
            )
            for stage in stages
        ]
        step = f"{key.kind.heading} = producto de las etapas"
        return combined(step, factors, lambda values: trimmed(prod(values, start=Decimal(1))))

    def _distribution(self, key: RateKey) -> Input:
        distributor, sector = (*key.parts, None)[:2]
        own = [row for row in self._catalogs.vad if folded(row.distributor) == folded(key.parts[0])]
        rows = [row for row in own if row.sector and folded(row.sector) == folded(sector or "")]
        rows += [row for row in own if not row.sector]
        column = _VAD_COLUMNS[key.name]
        places = UNROUNDED_PLACES if key.name in (RateName.PPMT, RateName.PEMT) else PER_KW_PLACES
        loaded = self._loaded(key.heading, rows, lambda row: getattr(row, column), places)
        if isinstance(loaded, Figure) or not in_force(DistributionResolution, self._month[0]):
            return loaded
        return _from_resolution(getattr(self._built_in_distribution(distributor, sector), column), loaded)

    def _loaded(
        self,
        name: str,
        rows: Sequence[R],
        value: Callable[[R], Decimal],
        places: int = UNROUNDED_PLACES,
        otherwise: Figure | None = None,
    ) -> Input:
        """Each day takes the first row that covers it, or else `otherwise`. One bare day leaves no rate."""

        def row_on(day: date) -> R | None:
            return next((row for row in rows if row.covers(day)), None)

        spans = []
        for row, run in groupby(days_of(self._period), row_on):
            days = list(run)
            when = f"del {formats.day(days[0])} al {formats.day(days[-1])}"
            if row:
                spans.append(
                    (len(days), published(f"{name}, {when}", value(row), row.source or _CATALOG_SOURCE))
                )
            elif otherwise:
                spans.append((len(days), otherwise))
            else:
                return missing(f"la tarifa «{name}», {when}", Place.RATES)
        return mean_by_days(name, spans, places)


def _from_resolution(built_in: MonthlyRate | Unavailable, not_loaded: Missing) -> Input:
    if isinstance(built_in, Unavailable):
        return all_missing(not_loaded, Missing(tuple(Lack(what, Place.RATES) for what in built_in.missing)))
    doubts = (_DRAFT,) * built_in.draft + (_UNINDEXED,) * built_in.unindexed
    return Figure(built_in.value, built_in.trace, doubts, built_in.basis)
