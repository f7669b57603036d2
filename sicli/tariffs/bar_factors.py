"""The update factors of bar prices and main tolls (Art. 2), and their history under the loaded indices."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache

from catalogs.periods import in_words, period_of, shift
from catalogs.resolutions import BarPriceResolution, Cited
from catalogs.resolutions.bar_prices import Formula, Ratio, Toll
from sicli.common.exact import plain, rounded
from sicli.common.trace import Basis
from sicli.tariffs.indices import INDICES_FILE, Indices, index_value
from sicli.tariffs.updates import (
    FACTOR_PLACES,
    CandidateFactors,
    FactorHistory,
    effective_day,
    effective_period,
    replay,
)
from sicli.tariffs.worksheet import ONE, MissingIndex, Outcome, Worksheet

BAR_UPDATE_ROW = "reajuste_barra"

_INDEX_OF = {"FTC": "TC", "FPM": "IPM", "FPGN": "PGN", "FPal": "Pal", "FPcu": "Pcu", "FCB": "PCB"}
_FUEL_AND_TAX_OF = {"FD2": ("PD2", "ISC_D2"), "FR6": ("PR6", "ISC_R6")}


@dataclass(frozen=True)
class BarFactors:
    """The update factors computed from one month's indices, whether or not they are applied."""

    resolution: BarPriceResolution
    indices: Indices
    period: str

    def factor(self, name: str, formula: Formula, charge: str = "") -> Outcome[Decimal]:
        sheet = Worksheet()
        weights = {ratio: weight for ratio, weight in formula.weights.items() if weight}
        terms = [
            weight * (self._p(sheet, formula, charge) if ratio == "p" else self._ratio(sheet, ratio, formula))
            for ratio, weight in weights.items()
        ]
        written = " + ".join(f"{plain(weight)} × {ratio}" for ratio, weight in weights.items())
        value = rounded(sum(terms, Decimal(0)), FACTOR_PLACES)
        return sheet.finish(sheet.note(f"{name} = {written}", value, formula.source, Basis.INDEXED))

    def power(self) -> Outcome[Decimal]:
        return self.factor("FAPPM", self.resolution.power_formula)

    def exchange(self) -> Outcome[Decimal]:
        return self.factor("FTC redondeado", Formula(weights={"FTC": ONE}, source=self._source))

    @property
    def _source(self) -> str:
        return self.resolution.cite("Art. 2")

    def _ratio(self, sheet: Worksheet, ratio: Ratio, formula: Formula) -> Decimal:
        if ratio in _FUEL_AND_TAX_OF:
            fuel, tax = (formula.local_indices.get(name, name) for name in _FUEL_AND_TAX_OF[ratio])
            base = self._base(sheet, fuel) + self._base(sheet, tax)
            now = self._read(sheet, fuel) + self._read(sheet, tax, self.resolution.base_indices.get(tax))
            return sheet.note(f"{ratio} = ({fuel} + {tax}) / {plain(base)}", now / base, self._source)
        name = _INDEX_OF[ratio]
        base = self._base(sheet, name)
        value, step = self._read(sheet, name) / base, f"{ratio} = {name} / {plain(base)}"
        if ratio == "FCB":  # Coal is priced in dollars; gas is already in soles.
            value, step = value * self._ratio(sheet, "FTC", formula), f"{step} × FTC"
        return sheet.note(step, value, self._source)

    def _p(self, sheet: Worksheet, formula: Formula, charge: str) -> Decimal:
        own = f"p_{charge}"
        if formula.p == "dual_units" and not self.indices.of_month(own, self.period):
            base = self._base(sheet, "DP")
            value = sheet.take(self.power()) * self._read(sheet, "DP") / base
            return sheet.note(f"p = FAPPM × DP / {plain(base)}", value, self._source)
        name = own if formula.p == "own" or self.indices.of_month(own, self.period) else "p"
        return self._read(sheet, name, Cited(ONE, formula.source))

    def _read(self, sheet: Worksheet, name: str, default: Cited | None = None) -> Decimal:
        return self.indices.read(sheet, name, self.period, default)

    def _base(self, sheet: Worksheet, name: str) -> Decimal:
        cited = self.resolution.base_indices.get(name)
        return cited.value if cited else sheet.lack(f"el valor inicial de {name} en {self.resolution.name}")


def toll_factor_name(resolution: BarPriceResolution, formula: str) -> str:
    of_connection = any(toll.formula == formula for toll in resolution.connection_tolls)
    return f"FAPCSPT de {formula}" if of_connection else f"Factor de {formula}"


def in_operation(toll: Toll, indices: Indices, period: str) -> bool:
    """Whether the toll is charged from day 4 of that month."""
    if toll.starts_with is None:
        return True
    row = indices.latest(toll.starts_with, "", period)
    return row is not None and row.value > 0


@lru_cache(maxsize=8)
def sein_history(resolution: BarPriceResolution, indices: Indices) -> FactorHistory:
    def candidate_of(period: str) -> CandidateFactors | None:
        charged = {
            toll.formula for toll in resolution.connection_tolls if in_operation(toll, indices, period)
        }
        names = [*resolution.base_indices, "p", *(f"p_{charge}" for charge in charged)]
        declared = indices.of_month(BAR_UPDATE_ROW, period)
        cause = f"lo indica {BAR_UPDATE_ROW} en {INDICES_FILE}" if declared and declared.value else None
        if not cause and not indices.any_in(period, names):
            return None
        month = BarFactors(resolution, indices, period)
        triggering = {"FAPPM": month.power(), "FAPEM": month.factor("FAPEM", resolution.energy_formula)}
        following = {"FTC": month.exchange()}
        for charge, formula in resolution.toll_formulas.items():
            name = toll_factor_name(resolution, charge)
            (triggering if charge in charged else following)[name] = month.factor(name, formula, charge)
        return CandidateFactors(triggering, following, cause)

    return replay(resolution, resolution.sein_trigger, candidate_of)


@lru_cache(maxsize=8)
def isolated_history(resolution: BarPriceResolution, indices: Indices) -> FactorHistory:
    def candidate_of(period: str) -> CandidateFactors | None:
        if not indices.any_in(period, resolution.base_indices):
            return None
        month = BarFactors(resolution, indices, period)
        formulas = {f"FAPEM de {system.name}": system.formula for system in resolution.isolated_systems}
        triggering = {name: month.factor(name, formula) for name, formula in formulas.items()}
        return CandidateFactors(triggering, {"FTC": month.exchange()})

    return replay(resolution, resolution.isolated_trigger, candidate_of)


def untriggered_change(resolution: BarPriceResolution, indices: Indices, period: str) -> str | None:
    """What changed the bar price of power on day 4 of that month, of the things that need no trigger."""
    previous = shift(period, -1)
    before, now = (
        reserve_factor(Worksheet(), resolution, indices, effective_day(month)) for month in (previous, period)
    )
    if now != before:
        return f"FMR pasó de {plain(before)} a {plain(now)}"
    for toll in resolution.connection_tolls + resolution.transmission_tolls:
        if (charged := in_operation(toll, indices, period)) != in_operation(toll, indices, previous):
            return f"{'empezó a' if charged else 'dejó de'} cobrarse el cargo «{toll.name}»"
    return None


def reserve_factor(sheet: Worksheet, resolution: BarPriceResolution, indices: Indices, day: date) -> Decimal:
    """FMR, which follows the most cold reserve that has entered operation and needs no trigger."""
    rows = indices.history("PfirmeRF", period_of(resolution.valid_from), effective_period(day))
    if not rows:
        return ONE
    most, base = max(rows, key=lambda row: row.value), resolution.reserve_base_mw
    if most.value >= base.value:
        return sheet.lack(
            MissingIndex(
                f"PfirmeRF de {in_words(most.period)} menor que {plain(base.value)} MW en {INDICES_FILE}"
            )
        )
    factor = rounded(1 - index_value(sheet, most, "PfirmeRF", most.period) / base.value, FACTOR_PLACES)
    return sheet.note(f"FMR = 1 − PfirmeRF / {plain(base.value)}", factor, base.source, Basis.INDEXED)
