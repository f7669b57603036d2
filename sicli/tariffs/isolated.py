"""Prices of the isolated systems on one day, and the limit that they set to the SEIN's (Arts. 2, 4 and 9)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from catalogs.resolutions import BarPriceResolution
from catalogs.resolutions.bar_prices import IsolatedSystem, TariffLimit
from sicli.common.exact import plain, rounded
from sicli.tariffs.bar_factors import isolated_history
from sicli.tariffs.indices import Indices
from sicli.tariffs.sein import updated_prices
from sicli.tariffs.updates import FACTOR_PLACES, PRICE_PLACES, AppliedFactors
from sicli.tariffs.worksheet import ONE, Worksheet


@dataclass(frozen=True)
class Isolated:
    """The isolated systems' prices in force on one day."""

    resolution: BarPriceResolution
    indices: Indices
    day: date

    @property
    def applied(self) -> AppliedFactors:
        return isolated_history(self.resolution, self.indices).on(self.day)

    def factor(self, sheet: Worksheet, system: IsolatedSystem) -> Decimal:
        """The system's update factor, FAPEM, which in an isolated system updates power too."""
        return self.applied.factor(sheet, f"FAPEM de {system.name}")

    def average_price(self, sheet: Worksheet, hours: Decimal) -> Decimal:
        """PMSA, the mean price of the average isolated system."""
        limit, total = self.resolution.tariff_limit, Decimal(0)
        for system in self.resolution.isolated_systems:
            if share := limit.systems.get(system.name):
                factor = self.factor(sheet, system)
                prices = updated_prices(system.reference, factor, factor)
                total += share * mean_price(sheet, f"Precio medio de {system.name}", limit, prices, hours)
        written = " + ".join(f"{plain(share)} × {name}" for name, share in limit.systems.items())
        return sheet.note(f"PMSA = {written}", total, limit.source)


def effective_prices(system: IsolatedSystem, factor: Decimal) -> tuple[Decimal, Decimal, Decimal]:
    """PPM, PEMP and PEMF. Users bear the whole change of the reference price, so it is added, not scaled."""
    effective, reference, change = system.effective, system.reference, factor - 1
    return (
        rounded(effective.ppm + reference.ppm * change, PRICE_PLACES),
        rounded(effective.pemp + reference.pemp * change, PRICE_PLACES),
        rounded(effective.pemf + reference.pemf * change, PRICE_PLACES),
    )


def mean_price(
    sheet: Worksheet, name: str, limit: TariffLimit, prices: tuple[Decimal, Decimal, Decimal], hours: Decimal
) -> Decimal:
    """The mean price in ctm per kWh, from the prices of power, peak energy and off-peak energy."""
    power, peak, off_peak = prices
    share, load = limit.peak_share, limit.load_factor
    step = (
        f"{name} = {plain(share)} × {plain(peak)} + {plain(1 - share)} × {plain(off_peak)}"
        f" + 100 × {plain(power)} / ({plain(hours)} h × {plain(load)})"
    )
    return sheet.note(
        step, share * peak + (1 - share) * off_peak + 100 * power / (hours * load), limit.source
    )


def limit_factor(isolated_price: Decimal, system_price: Decimal) -> Decimal:
    """The tariff limit factor, FLT."""
    return rounded(isolated_price / system_price if system_price > isolated_price else ONE, FACTOR_PLACES)
