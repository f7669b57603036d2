"""The update factors of distribution charges (Arts. 2 and 5), and their history under the loaded indices."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from catalogs.periods import first_day, period_of
from catalogs.resolutions import BarPriceResolution, Cited, DistributionResolution, in_force
from catalogs.resolutions.distribution import LEVELS, MONTHLY_INDICES, Level
from sicli.common.exact import plain, rounded
from sicli.common.trace import Basis
from sicli.tariffs.bar_factors import BAR_UPDATE_ROW, sein_history, untriggered_change
from sicli.tariffs.indices import INDICES_FILE, Indices, index_value
from sicli.tariffs.months import Months
from sicli.tariffs.updates import FACTOR_PLACES, CandidateFactors, FactorHistory, effective_day, replay
from sicli.tariffs.worksheet import Outcome, Unavailable, Worksheet

_BAR_PRICES_CHANGED = "variaron los precios en barra"


def vad_factor_name(level: Level, sector: str) -> str:
    return f"FAVAD{level} del sector {sector}"


def import_duty(values: Mapping[str, Cited], level: Level, duties: Mapping[str, Decimal]) -> Decimal:
    """TA of a sector's imported products, in percent: each heading's duty by its share, rounded as TA0 is."""
    shared = (values[f"B{level}_{heading}"].value * duty for heading, duty in duties.items())
    return rounded(sum(shared, Decimal(0)) / 100, 2)


@dataclass(frozen=True)
class VadFactors:
    """The update factors computed from one month's indices, whether or not they are applied."""

    resolution: DistributionResolution
    indices: Indices
    period: str

    def of_index(self, name: str, index: str) -> Outcome[Decimal]:
        sheet = Worksheet()
        value = rounded(self._ratio(sheet, index), FACTOR_PLACES)
        return sheet.finish(sheet.note(f"{name} = {index}/{index}0", value, self._source, Basis.INDEXED))

    def of_vad(self, level: Level, sector: str, values: Mapping[str, Cited]) -> Outcome[Decimal]:
        """The resolution writes one D/D0, but each term has its own duty."""
        sheet, bases = Worksheet(), self.resolution.base_indices
        headings = self.resolution.heading_duties
        duties = {heading: self._duty(sheet, f"TA_{heading}", base) for heading, base in headings.items()}
        terms = {
            "IPM/IPM0": self._ratio(sheet, "IPM"),
            "D/D0": self._dollar(
                sheet, "D/D0", import_duty(values, level, duties), values[f"TA0_VAD{level}"]
            ),
        }
        for metal in ("Cu", "Al"):
            base = bases[f"TA_{metal}"]
            dollar = self._dollar(sheet, f"D/D0 de {metal}", self._duty(sheet, f"TA_{metal}", base), base)
            terms[f"IP{metal}/IP{metal}0 × D/D0 de {metal}"] = self._ratio(sheet, f"IP{metal}") * dollar
        weights = dict(zip(terms, (values[f"{letter}{level}"].value for letter in "ABCD"), strict=True))
        value = rounded(sum((weights[term] * terms[term] for term in terms), Decimal(0)), FACTOR_PLACES)
        written = " + ".join(f"{plain(weight)} × {term}" for term, weight in weights.items())
        step = f"{vad_factor_name(level, sector)} = {written}"
        return sheet.finish(sheet.note(step, value, values[f"A{level}"].source, Basis.INDEXED))

    @property
    def _source(self) -> str:
        return self.resolution.cite("Art. 2")

    def _ratio(self, sheet: Worksheet, name: str) -> Decimal:
        base = self.resolution.base_indices[name]
        value = self.indices.read(sheet, name, self.period) / base.value
        return sheet.note(f"{name}/{name}0 = {name} / {plain(base.value)}", value, base.source)

    def _duty(self, sheet: Worksheet, name: str, base: Cited) -> Decimal:
        """A duty that is zero and was never loaded adds nothing, so it stays out of the trace."""
        row = self.indices.latest(name, period_of(self.resolution.valid_from), self.period)
        return index_value(sheet, row, name, self.period, base) if row or base.value else base.value

    def _dollar(self, sheet: Worksheet, name: str, duty: Decimal, base: Cited) -> Decimal:
        value = self._ratio(sheet, "TC") * (100 + duty) / (100 + base.value)
        step = f"{name} = TC/TC0 × (1 + {plain(duty)} %) / (1 + {plain(base.value)} %)"
        return sheet.note(step, value, base.source)


@lru_cache(maxsize=8)
def distribution_history(resolution: DistributionResolution, indices: Indices) -> FactorHistory:
    def candidate_of(period: str) -> CandidateFactors | None:
        if not indices.any_in(period, MONTHLY_INDICES):
            return None
        month = VadFactors(resolution, indices, period)
        triggering = {"FACF": month.of_index("FACF", "IPM")}
        for sector in resolution.sectors_with("VADMT"):
            values = resolution.of_sector(sector, max(first_day(period), resolution.valid_from))
            triggering |= {
                vad_factor_name(level, sector): month.of_vad(level, sector, values) for level in LEVELS
            }
        return CandidateFactors(
            triggering, {"FACER": month.of_index("FACER", "TC")}, *_bar_price_change(indices, period)
        )

    return replay(resolution, resolution.trigger, candidate_of)


def _bar_price_change(indices: Indices, period: str) -> tuple[str | Unavailable | None, Months]:
    """Whether bar prices changed that month, and the months without indices that the answer depends on.

    Any change updates the distribution charges, however little their own factors moved (Art. 5).
    """
    if declared := indices.of_month(BAR_UPDATE_ROW, period):
        return f"lo indica {BAR_UPDATE_ROW} en {INDICES_FILE}" if declared.value else None, Months()
    bars = in_force(BarPriceResolution, effective_day(period))
    if bars is None:
        return None, Months()
    if period == period_of(bars.valid_from):
        return _BAR_PRICES_CHANGED, Months()
    if change := untriggered_change(bars, indices, period):
        return f"{_BAR_PRICES_CHANGED}: {change}", Months()
    applied = sein_history(bars, indices).on(effective_day(period))
    return _BAR_PRICES_CHANGED if applied.updated == period else applied.undecided, applied.gaps
