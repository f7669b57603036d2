"""Distribution charges on one day. Nothing is rounded here: the resolution rounds only its factors."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from catalogs.resolutions import DistributionResolution
from catalogs.resolutions.common import name_key
from catalogs.resolutions.distribution import Level
from sicli.common.exact import plain
from sicli.tariffs.indices import Indices
from sicli.tariffs.updates import AppliedFactors
from sicli.tariffs.vad_factors import distribution_history, vad_factor_name
from sicli.tariffs.worksheet import Worksheet

WEIGHT_TOLERANCE = Decimal("0.0005")


@dataclass(frozen=True)
class Distribution:
    """The distribution charges in force on one day."""

    resolution: DistributionResolution
    indices: Indices
    day: date

    @property
    def applied(self) -> AppliedFactors:
        return distribution_history(self.resolution, self.indices).on(self.day)

    def parameter(self, sheet: Worksheet, name: str, sector: str) -> Decimal:
        if cited := self.resolution.of_sector(sector, self.day).get(name):
            return sheet.cite(f"{name} del sector {sector}", cited)
        return sheet.lack(f"{name} del sector {sector} en {self.resolution.name}")

    def sector_vad(self, sheet: Worksheet, level: Level, sector: str) -> Decimal:
        name = f"VAD{level}"
        return self._updated(sheet, name, sector, f"escala_{name}", vad_factor_name(level, sector))

    def fixed_charge(self, sheet: Worksheet, name: str, sector: str) -> Decimal:
        return self._updated(sheet, name, sector, "escala_CF", "FACF")

    def reactive_charge(self, sheet: Worksheet) -> Decimal:
        base = self.resolution.reactive_charge
        value = sheet.cite("CER base", base) * self.applied.factor(sheet, "FACER")
        return sheet.note("CER = CER base × FACER", value, base.source, self.applied.basis)

    def company_vad(
        self, sheet: Worksheet, level: Level, weights: Mapping[str, Decimal], field: str | None = None
    ) -> Decimal:
        """VADMTp, VADBTp or VADSEDp. Published weights are rounded, so their sum may miss 1 by a little."""
        total = sum(weights.values(), Decimal(0))
        if abs(total - 1) > WEIGHT_TOLERANCE:
            return sheet.lack(f"pesos del VAD{level} que sumen 1 (suman {plain(total)})", field=field)
        used = {sector: weight for sector, weight in weights.items() if weight}
        value = sum((w * self.sector_vad(sheet, level, sector) for sector, w in used.items()), Decimal(0))
        written = " + ".join(f"{plain(weight)} × sector {sector}" for sector, weight in used.items())
        return sheet.note(f"VAD{level}p = {written}", value, self._source)

    def by_hours(
        self, sheet: Worksheet, level: Level, company_vad: Decimal, balance: Decimal, correction: Decimal
    ) -> tuple[Decimal, Decimal]:
        """The value added at peak (× FBP × PTP) and off peak (× FBP)."""
        off_peak = sheet.note(f"V{level}FP = VAD{level}p × FBP", company_vad * balance, self._source)
        step = f"V{level}PP = V{level}FP × PTP{'MT' if level == 'MT' else 'BT'}"
        return sheet.note(step, off_peak * correction, self._source), off_peak

    def rural_tariff(self, sheet: Worksheet, level: Level, kind: str, company_share: Decimal) -> Decimal:
        """TER. `kind` is what follows the investor in a rural sector's name, such as `prepago-amazonia`."""
        company, state = (self.sector_vad(sheet, level, f"ser-{who}-{kind}") for who in ("empresa", "estado"))
        value = company_share * company + (1 - company_share) * state
        step = f"TER en {level} = fp × VAD empresa + (1 − fp) × VAD Estado"
        return sheet.note(step, value, self.resolution.cite("Art. 3"))

    @property
    def _source(self) -> str:
        return self.resolution.cite("Art. 1, numeral 2.1")

    def _updated(self, sheet: Worksheet, name: str, sector: str, scale: str, factor_name: str) -> Decimal:
        scaled = self.parameter(sheet, name, sector) * self.parameter(sheet, scale, sector)
        factor = self.applied.factor(sheet, factor_name)
        step = f"{name} vigente del sector {sector} = base × escala × {plain(factor)}"
        return sheet.note(step, scaled * factor, self.resolution.cite("Arts. 1 y 2"), self.applied.basis)


def sector_named(text: str, sectors: list[str]) -> str | None:
    """The sector that a text names, if any: `Sector 2 Amazonía` is `2-amazonia`."""
    sector = name_key(text).removeprefix("sector ").replace(" ", "-")
    return sector if sector in sectors else None


def company_named(resolution: DistributionResolution, text: str) -> str | None:
    """The listed company that a name starts with: `LUZ DEL SUR S.A.A.` is Luz del Sur."""
    words = f"{name_key(text)} "
    matches = [company for company in resolution.companies if words.startswith(f"{name_key(company)} ")]
    return max(matches, key=len, default=None)
