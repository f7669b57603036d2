"""One month's regulated rates: loaded by an analyst, or else from a built-in resolution, or else adopted."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache, cached_property, partial
from math import prod
from typing import TypeVar

from catalogs import entries, formats
from catalogs.kinds import folded
from catalogs.periods import DAY, Days, first_day, in_words, month_days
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
NATIONAL_AREA = 15  # its toll is added to every other area's
RES_056_FROM = "202007"  # the first month of Res. 056-2020-OS/CD, on the secondary toll
_CATALOG_SOURCE = "Catálogo de tarifas"
_CENTIMO_PLACES = 4
_VAD_COLUMNS = dict(zip(DISTRIBUTION, ("peak", "off_peak", "ppmt", "pemt"), strict=True))
_DRAFT = Doubt(DoubtId.DRAFT_RATE, "La tarifa viene de un proyecto de resolución.")
_UNINDEXED = Doubt(DoubtId.UNINDEXED_RATE, "Faltan índices para actualizar la tarifa hasta este mes.")


class RateBook:
    """A month's rates. Thousands of supplies share a few dozen, so each is worked out once."""

    def __init__(self, catalogs: Catalogs, period: str) -> None:
        self._catalogs, self.period = catalogs, period
        self._adopted = {
            (entry.rate, folded(entry.scope or "")): entry.value
            for entry in catalogs.adopted_rates
            if entry.period == period
        }
        self._rates: dict[tuple[RateKey, Days | None], Input] = {}
        self.uit = cache(self._uit)
        self._vad_rows = cache(self._rows_of_distributor)
        self._built_in_distribution = cache(partial(monthly.distribution_rates, catalogs))

    def rate(self, key: RateKey, days: Days | None = None) -> Input:
        """The rate weighted over a billing period, which by default is the month."""
        if (found := self._rates.get((key, days))) is None:
            found = self._rates[key, days] = (
                self._rate(key, days) if days else self.rate(key, month_days(self.period))
            )
        return found

    def distributor_scope(self, distributor: str, sector: str | None) -> tuple[str, ...]:
        """One spelling for names that differ only in case or accents, so that they make one rate."""
        return tuple(self._spellings[name] for name in (distributor, sector) if name)

    @cached_property
    def _spellings(self) -> dict[str, str]:
        spellings: dict[str, str] = {}
        for supply in self._catalogs.supplies:
            for name in filter(None, (supply.distributor, supply.sector)):
                if name not in spellings:
                    spellings[name] = spellings.setdefault(folded(name), name)
        return spellings

    def _uit(self, years_later: int = 0) -> Input:
        year = first_day(self.period).year + years_later
        if entry := self._catalogs.uit.latest(year):
            return published(f"UIT de {year} (S/)", entry.soles, "Catálogo de la UIT")
        return missing(f"la UIT de {year}", Place.RATES)

    def _rate(self, key: RateKey, days: Days) -> Input:
        official = self.official(key, days)
        adopted = self._adopted.get((key.name, folded(key.scope or "")))
        if isinstance(official, Figure) or adopted is None:
            return official
        doubt = Doubt(DoubtId.CONSENSUS_RATE, f"{key.label}: se usa el valor que factura la mayoría.")
        return rate_figure(key.heading, Decimal(adopted), CONSENSUS_SOURCE, Basis.CONSENSUS, doubt)

    def official(self, key: RateKey, days: Days) -> Input:
        """The rate as it was loaded or built in, whatever was adopted."""
        if key.name is RateName.MAIN_TOLL:
            return self._main_toll(key, days)
        if key.name is RateName.SECONDARY_TOLL:
            return self._secondary_toll(key, days)
        if key.name in LOSSES:
            return self._losses(key, days)
        if key.name in DISTRIBUTION:
            return self._distribution(key, days)
        factors = self._catalogs.fose_factors.during((), days.first, days.last)
        return _loaded(key.heading, factors, days, lambda row: row.factor)

    def _main_toll(self, key: RateKey, days: Days) -> Input:
        (user_class,) = key.parts
        rows = self._catalogs.main_tolls.during(user_class, days.first, days.last)
        loaded = _loaded(key.heading, rows, days, lambda row: row.soles_per_kw_month, PER_KW_PLACES)
        if isinstance(loaded, Figure) or not in_force(BarPriceResolution, first_day(self.period)):
            return loaded
        built_in = monthly.main_toll(self._catalogs, days, "large" if user_class == "large" else "free")
        return _from_resolution(built_in, loaded)

    def _secondary_toll(self, key: RateKey, days: Days) -> Input:
        area, level = int(key.parts[0]), key.parts[1]
        places = _CENTIMO_PLACES if self.period >= RES_056_FROM else UNROUNDED_PLACES

        def of_area(number: int, otherwise: Figure | None = None) -> Input:
            name = f"Peaje secundario del área {number} en {level} (ctm S/ por kWh)"
            rows = self._catalogs.secondary_tolls.during((number, level), days.first, days.last)
            return _loaded(name, rows, days, lambda row: row.ctm_per_kwh, places, otherwise)

        parts, formula = [of_area(area)], f"área {area}"
        if area != NATIONAL_AREA:
            cause = f"El peaje del área 15 en {level} falta en días de {in_words(self.period)}."
            doubt = Doubt(DoubtId.AREA_15_MISSING, f"{cause} Se calcula sin él en esos días.")
            name = f"Peaje secundario del área 15 en {level}, en los días sin valor cargado"
            left_out = rate_figure(name, Decimal(0), "No se suma", Basis.PUBLISHED, doubt)
            parts.append(of_area(NATIONAL_AREA, left_out))
            formula = f"(área {area} + área {NATIONAL_AREA})"
        return combined(f"{key.kind.heading} = {formula} / 100", parts, lambda v: sum(v, Decimal(0)) / 100)

    def _losses(self, key: RateKey, days: Days) -> Input:
        area, stages, of_power = int(key.parts[0]), key.parts[1].split("+"), key.name is RateName.POWER_LOSSES
        factors = [
            _loaded(
                f"{'FPMdP' if of_power else 'FPMdE'} de la etapa {stage} del área {area}",
                self._catalogs.loss_factors.during((area, stage), days.first, days.last),
                days,
                lambda row: row.power if of_power else row.energy,
            )
            for stage in stages
        ]
        step = f"{key.kind.heading} = producto de las etapas"
        return combined(step, factors, lambda values: trimmed(prod(values, start=Decimal(1))))

    def _distribution(self, key: RateKey, days: Days) -> Input:
        distributor, sector = key.parts[0], key.parts[1] if key.parts[1:] else None
        rows, column = self._vad_rows(distributor, sector), _VAD_COLUMNS[key.name]
        places = UNROUNDED_PLACES if key.name in (RateName.PPMT, RateName.PEMT) else PER_KW_PLACES
        loaded = _loaded(key.heading, rows, days, lambda row: getattr(row, column), places)
        if isinstance(loaded, Figure) or not in_force(DistributionResolution, first_day(self.period)):
            return loaded
        return _from_resolution(
            getattr(self._built_in_distribution(days, distributor, sector), column), loaded
        )

    def _rows_of_distributor(self, distributor: str, sector: str | None) -> list[entries.Vad]:
        """The sector's own rows first, and then those for any sector."""
        own = [row for row in self._catalogs.vad if folded(row.distributor) == folded(distributor)]
        of_sector = [row for row in own if row.sector and folded(row.sector) == folded(sector or "")]
        return of_sector + [row for row in own if not row.sector]


def _loaded(
    name: str,
    rows: Sequence[R],
    days: Days,
    value: Callable[[R], Decimal],
    places: int = UNROUNDED_PLACES,
    otherwise: Figure | None = None,
) -> Input:
    """Each day takes the first row that covers it, or else `otherwise`. One bare day leaves no rate."""
    spans = []
    for row, run in _runs(rows, days):
        when = f"del {formats.day(run.first)} al {formats.day(run.last)}"
        figure = published(f"{name}, {when}", value(row), row.source or _CATALOG_SOURCE) if row else otherwise
        if figure is None:
            return missing(f"la tarifa «{name}», {when}", Place.RATES)
        spans.append((len(run), figure))
    return mean_by_days(name, spans, places)


def _runs(rows: Sequence[R], days: Days) -> Iterator[tuple[R | None, Days]]:
    """Each run of days with the first row that covers it."""
    first = days.first
    while first <= days.last:
        row = next((row for row in rows if row.covers(first)), None)
        preferred = rows[: rows.index(row)] if row else rows
        eves = [other.valid_from - DAY for other in preferred if other.valid_from > first]
        last = min(days.last, row.valid_to if row else days.last, *eves)
        yield row, Days(first, last)
        first = last + DAY


def _from_resolution(built_in: MonthlyRate | Unavailable, not_loaded: Missing) -> Input:
    if isinstance(built_in, Unavailable):
        return all_missing(not_loaded, Missing(tuple(Lack(what, Place.RATES) for what in built_in.missing)))
    doubts = (_DRAFT,) * built_in.draft + (_UNINDEXED,) * built_in.unindexed
    return Figure(built_in.value, built_in.trace, doubts, built_in.basis, built_in.varies)
