"""The built-in resolutions' rates over a billing period, as the recomputation of charges uses them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import TypeVar

from catalogs.periods import Days, in_words, period_of
from catalogs.resolutions import BarPriceResolution, DistributionResolution, Resolution, in_force
from catalogs.resolutions.bar_prices import UserClass
from catalogs.snapshot import Catalogs
from sicli.common.exact import plain, rounded
from sicli.common.trace import Basis, Step, Trace
from sicli.tariffs.distributors import Distributor
from sicli.tariffs.indices import INDICES_FILE, indices_of
from sicli.tariffs.months import Months
from sicli.tariffs.sein import CLASS_NAMES, Sein, updated_prices
from sicli.tariffs.updates import EFFECTIVE_DAY, PRICE_PLACES, AppliedFactors
from sicli.tariffs.vad import Distribution, company_named, sector_named
from sicli.tariffs.worksheet import Unavailable, Worksheet, legible

__all__ = [
    "DistributionRates",
    "MonthlyRate",
    "Unavailable",
    "distribution_rates",
    "main_toll",
    "power_price",
    "weighted_by_days",
]

R = TypeVar("R", bound=Resolution)


@dataclass(frozen=True)
class MonthlyRate:
    """A rate for a month's days, weighted by days if it changed."""

    value: Decimal
    basis: Basis
    trace: Trace
    draft: bool = False  # it rests on a draft resolution
    unindexed: bool = False  # some of the indices that should update it are missing
    varies: bool = False

    @property
    def provisional(self) -> bool:
        return self.draft or self.unindexed


@dataclass(frozen=True)
class DistributionRates:
    """A supply's distribution charges (S/ per kW-month, with the coincidence factor) and loss factors."""

    peak: MonthlyRate | Unavailable
    off_peak: MonthlyRate | Unavailable
    pemt: MonthlyRate | Unavailable
    ppmt: MonthlyRate | Unavailable


def weighted_by_days(spans: Iterable[tuple[int, Decimal]], places: int | None = None) -> Decimal:
    """The mean of (days, value) pairs, rounded to `places`. A value that never changes is left as it is."""
    spans = list(spans)
    if len({value for _, value in spans}) == 1:
        return spans[0][1]
    mean = sum((days * value for days, value in spans), Decimal(0)) / sum(days for days, _ in spans)
    return mean if places is None else rounded(mean, places)


def main_toll(catalogs: Catalogs, days: Days, user_class: UserClass) -> MonthlyRate | Unavailable:
    """PCSPT + PTSGT. The trace has the sums and the update in force; `sicli tariffs tolls` has each row."""

    def on(sheet: Worksheet, resolution: BarPriceResolution, day: date) -> tuple[Decimal, AppliedFactors]:
        sein, rows = Sein(resolution, indices_of(catalogs), day), Worksheet()
        totals = rows.finish(sein.tolls(rows, user_class))
        if isinstance(totals, Unavailable):
            return sheet.lack(*totals.missing), sein.applied
        connection, transmission = totals.value
        sheet.add(*sein.applied.decisions)
        step = f"PCSPT {plain(connection)} + PTSGT {plain(transmission)}, con los cargos en operación"
        source = resolution.cite("Cuadros 3 y 4")
        return sheet.note(step, connection + transmission, source, sein.applied.basis), sein.applied

    return _monthly(f"Peaje principal de {CLASS_NAMES[user_class]}", BarPriceResolution, days, on)


def power_price(catalogs: Catalogs, days: Days, bar: str, kv: Decimal) -> MonthlyRate | Unavailable:
    """PPM of a reference bar."""

    def on(sheet: Worksheet, resolution: BarPriceResolution, day: date) -> tuple[Decimal, AppliedFactors]:
        sein, base = Sein(resolution, indices_of(catalogs), day), resolution.bar(bar, kv)
        if base is None:
            return sheet.lack(f"la barra {bar} de {plain(kv)} kV en {resolution.name}"), sein.applied
        ppm, _, _ = updated_prices(base, *sein.price_factors(sheet))
        return sheet.note(f"PPM = {plain(base.ppm)} × FAPPM × FMR", ppm, base.source), sein.applied

    return _monthly("PPM", BarPriceResolution, days, on)


def distribution_rates(
    catalogs: Catalogs, days: Days, distributor: str, sector: str | None
) -> DistributionRates:
    supplier = catalogs.suppliers.on(distributor, days.last)

    def of_sector(sheet: Worksheet, tariffs: Distribution, name: str) -> Decimal:
        resolution = tariffs.resolution
        known = resolution.sectors_with(name) + resolution.sectors_with("VADMT")
        if found := sector_named(sector or "", known):
            return tariffs.parameter(sheet, name, found)
        return sheet.lack(f"un sector típico de {resolution.name} para el suministro (supplies.csv)")

    def loss(name: str) -> MonthlyRate | Unavailable:
        def on(sheet: Worksheet, resolution: DistributionResolution, day: date) -> tuple[Decimal, None]:
            return of_sector(sheet, Distribution(resolution, indices_of(catalogs), day), name), None

        return _monthly(name, DistributionResolution, days, on, places=None)

    def charge(vad: str, coincidence: str) -> MonthlyRate | Unavailable:
        def on(
            sheet: Worksheet, resolution: DistributionResolution, day: date
        ) -> tuple[Decimal, AppliedFactors]:
            tariffs = Distribution(resolution, indices_of(catalogs), day)
            company = company_named(resolution, supplier.name if supplier else distributor)
            peak, off_peak = Distributor(tariffs, distributor, company).medium_voltage(sheet)
            value = (peak if vad == "VMTPP" else off_peak) * of_sector(sheet, tariffs, coincidence)
            return sheet.note(f"{vad} × {coincidence}", value, resolution.cite("Art. 1")), tariffs.applied

        return _monthly(f"{vad} × {coincidence}", DistributionResolution, days, on)

    return DistributionRates(charge("VMTPP", "FCPPMT"), charge("VMTFP", "FCFPMT"), loss("PEMT"), loss("PPMT"))


def _monthly(
    name: str,
    kind: type[R],
    days: Days,
    rate_on: Callable[[Worksheet, R, date], tuple[Decimal, AppliedFactors | None]],
    places: int | None = PRICE_PLACES,
) -> MonthlyRate | Unavailable:
    """`rate_on` gives the value on a day and the factors behind it, or None for a value that has no index."""
    sheet, spans, updates, draft = Worksheet(), [], [], False
    for resolution, first, length in _constant_spans(kind, days):
        if resolution is None:
            return Unavailable(
                (f"una resolución de {kind.subject} que rija en {in_words(period_of(first))}",)
            )
        value, applied = rate_on(sheet, resolution, first)
        spans.append((length, value))
        draft |= resolution.draft
        if applied:
            updates.append(applied)
    basis = Basis.INDEXED if any(applied.reviewed for applied in updates) else Basis.RESOLUTION
    gaps = Months(month for applied in updates for month in applied.gaps)
    value = weighted_by_days(spans, places)
    if varies := len({rate for _, rate in spans}) > 1:
        terms = " + ".join(f"{plain(legible(rate))} × {length}" for length, rate in spans)
        sheet.note(f"{name} del mes = ({terms}) / {len(days)} días", value, "Ponderación por días", basis)
    result = sheet.finish(value)
    if isinstance(result, Unavailable):
        return result
    warning = (
        [Step(f"{name}: provisional, por los meses sin índices", str(gaps), INDICES_FILE)] if gaps else []
    )
    return MonthlyRate(value, basis, (*warning, *result.trace), draft, unindexed=bool(gaps), varies=varies)


def _constant_spans(kind: type[R], days: Days) -> list[tuple[R | None, date, int]]:
    """The runs of days over which no rate can change: resolution, first day and length."""
    runs = groupby(days, lambda day: (in_force(kind, day), (day.month, day.day >= EFFECTIVE_DAY)))
    spans = ((resolution, list(run)) for (resolution, _), run in runs)
    return [(resolution, run[0], len(run)) for resolution, run in spans]
